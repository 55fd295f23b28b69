"""Proposition 2 and the appendix."""

from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import FAMILIES, capped, generic, rotation


def gram(B: Any, angles: list[Any]) -> Any:
    """The Gram matrix of the Jacobian, in the Frobenius inner product."""
    partials = [B.diff(theta).todok() for theta in angles]

    def inner(a: int, b: int) -> Any:  # left unevaluated: the identity check multiplies it out far faster
        shared = sorted(partials[a].keys() & partials[b].keys())
        return sp.Add(*(sp.Mul(partials[a][k], partials[b][k], evaluate=False) for k in shared), evaluate=False)

    return sp.Matrix(len(angles), len(angles), inner)


@xb.claim(
    "lipschitz",
    r"The maps $\theta \mapsto B(\theta)$ are Lipschitz with the constants $\sqrt N$, $\sqrt{2(N-1)}$, "
    r"$\sqrt{2(N-1)}$ and "
    r"$\sqrt{2n}$; the sharp ones are $\sqrt N$, $\sqrt N$, $\sqrt N$ and $\sqrt 2$. One level obeys the appendix's "
    r"bounds, and "
    r"a product of Givens rotations is $\sqrt{N(N-1)}$-Lipschitz.",
    place="Proposition 2, Lemmas 3 and 4, Proposition 7",
    method="The Jacobian's Gram matrix is computed exactly. Its largest eigenvalue is the square of the "
    "sharp constant.",
)
def lipschitz(n: int) -> xb.Finding:
    # The Gram matrix is constant and diagonal: an angle that turns $k$ pairs of coordinates has the entry $2k$. So it
    # gives the sharp constant. Its diagonal blocks, one a level, give the bounds $N/k$, $2k$ and $2$ of Lemma 4.
    m = capped(n, 4)
    N = 2**m
    diagonals = {
        "simple": [N] * m,
        "scalar": [2 ** (k + 1) for k in range(m) for _ in range(N >> (k + 1))],
        "simple-diagonal": [N >> k for k in range(m) for _ in range(2**k)],
        "diagonal": [2] * (m * N // 2),
    }
    xb.show(sp.diag(*diagonals["scalar"]), "J^TJ")
    grams = xb.for_all(FAMILIES, lambda family: xb.identity(gram(*generic(family, m)), sp.diag(*diagonals[family])))
    sharp, printed = [max(diagonals[family]) for family in FAMILIES], [N, 2 * (N - 1), 2 * (N - 1), 2 * m]
    constants = xb.holds(sharp == [N, N, N, 2] and all(a <= b for a, b in zip(sharp, printed)))
    # For Givens rotations the trace of the Gram matrix, $N(N - 1)$, bounds its largest eigenvalue.
    pairs = [(i, j) for j in range(4) for i in range(j)]
    angles, A = sp.symbols("theta1:7"), sp.eye(4)
    for pair, theta in zip(pairs, angles):
        E = sp.eye(4)[:, list(pair)]
        A = (A * (sp.eye(4) + E * (rotation(theta) - sp.eye(2)) * E.T)).expand()
    givens = xb.identity(gram(A, list(angles)).trace(), 4 * 3)
    # The appendix's bound on a product of cosines adds one factor at a time.
    step = xb.inequality("1 - x*y <= (1 - x) + (1 - y)", "|x| <= 1, |y| <= 1")
    return xb.all_of(grams, constants, givens, step, scope=f"all angles, n = {m}; Givens rotations of order 4")


@xb.claim(
    "appendix-identity",
    r"$B(\varepsilon) + B(\varepsilon)^* = 2 \prod_j \cos\varepsilon_j \cdot I$.",
    place="The proof of Lemma 3",
    method="A polynomial identity for n = 2.",
    expected="refuted",
)
def appendix_identity(n: int) -> xb.Finding:
    # A product of two sines is symmetric, and does not cancel.
    B, angles = generic("simple", 2)
    xb.show(B + B.T, "B + B^T")
    return xb.identity(B + B.T, 2 * sp.prod(map(sp.cos, angles)) * sp.eye(4), "n = 2")


@xb.claim(
    "appendix-identity-corrected",
    r"The traces agree, so $\|I - B(\varepsilon)\|_F^2 = 2N(1 - \prod_j \cos\varepsilon_j)$, which is all that the "
    r"proof needs.",
    place="The proof of Lemma 3",
    method="Polynomial identities in the sines and cosines.",
)
def appendix_identity_corrected(n: int) -> xb.Finding:
    # The trace, and the squared norm.
    m = capped(n, 5)
    B, angles = generic("simple", m)
    N, cosines = 2**m, sp.prod(map(sp.cos, angles))
    xb.show(B.trace(), r"\operatorname{tr} B")
    norm = xb.identity(sp.Add(*(x**2 for x in sp.eye(N) - B)), 2 * N * (1 - cosines))
    return xb.all_of(xb.identity((B + B.T).trace(), 2 * N * cosines), norm, scope=f"all angles, n = {m}")
