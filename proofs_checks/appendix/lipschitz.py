"""Proposition 2 and the appendix."""

from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import FAMILIES, defined, generic, kron, rotation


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
    r"$\sqrt{2n}$; the sharp ones are $\sqrt N$, $\sqrt N$, $\sqrt N$ and $\sqrt 2$. One level obeys Lemma 4's "
    r"bounds, whose squares are $N/k$, $2k$ and $2$, and "
    r"a product of Givens rotations is $\sqrt{N(N-1)}$-Lipschitz.",
    place="Proposition 2, Lemmas 3 and 4, Proposition 7",
    method="The Jacobian's Gram matrix is computed exactly. Its largest eigenvalue is the square of the "
    "sharp constant.",
    title="the Lipschitz constants",
    kind="printed",
    basis=("machine", "written"),
    misprint=('"simple": [N] * m', '"simple": [N - 1] * m'),
)
def lipschitz(n: int) -> xb.Finding:
    # The Gram matrix is constant and diagonal: an angle that turns $k$ pairs of coordinates has the entry $2k$. So it
    # gives the sharp constant.
    m = xb.capped(n, 4)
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

    # Lemma 4 is about one level: $k$ rotations, each times an identity; $k$ copies of one diagonal level; or $k$
    # different ones.
    def one_level(k: int) -> xb.Finding:
        half = N // (2 * k)
        scalar = [[sp.Symbol(f"a{block}")] * half for block in range(k)]
        repeated = [sp.symbols(f"a:{half}")] * k
        different = [sp.symbols(f"a{block}_:{half}") for block in range(k)]
        findings = []
        for blocks, bound in ((scalar, N // k), (repeated, 2 * k), (different, 2)):
            own = list(dict.fromkeys(theta for block in blocks for theta in block))
            level = sp.diag(*(rotation(theta) for block in blocks for theta in block))  # up to a shuffle
            findings.append(xb.identity(gram(level, own), bound * sp.eye(len(own))))
        return xb.all_of(*findings)

    levels = xb.for_all([2**j for j in range(m)], one_level)
    # For Givens rotations the trace of the Gram matrix, $N(N - 1)$, bounds its largest eigenvalue.
    pairs = [(i, j) for j in range(4) for i in range(j)]
    angles, A = sp.symbols("theta1:7"), sp.eye(4)
    for pair, theta in zip(pairs, angles):
        E = sp.eye(4)[:, list(pair)]
        A = (A * (sp.eye(4) + E * (rotation(theta) - sp.eye(2)) * E.T)).expand()
    givens = xb.identity(gram(A, list(angles)).trace(), 4 * 3)
    # The appendix's bound on a product of cosines adds one factor at a time.
    step = xb.inequality("1 - x*y <= (1 - x) + (1 - y)", "|x| <= 1, |y| <= 1")
    return xb.all_of(grams, constants, levels, givens, step, scope=f"all angles, n = {m}; Givens rotations of order 4")


@xb.claim(
    "appendix-identity",
    r"$B(\varepsilon) + B(\varepsilon)^* = 2 \prod_j \cos\varepsilon_j \cdot I$.",
    place="The proof of Lemma 3",
    method="A polynomial identity for n = 2.",
    expected="refuted",
    title="B + B^T is a multiple of I",
    kind="printed",
)
def appendix_identity(n: int) -> xb.Finding:
    # A product of two sines is symmetric, and does not cancel.
    B, angles = generic("simple", 2)
    xb.show(B + B.T, "B + B^T")
    return xb.identity(B + B.T, 2 * sp.prod(map(sp.cos, angles)) * sp.eye(4), "n = 2")


@xb.claim(
    "appendix-identity-corrected",
    r"$B(\varepsilon) + B(\varepsilon)^*$ has the trace $2N \prod_j \cos\varepsilon_j$, "
    r"so $\|I - B(\varepsilon)\|_F^2 = 2N(1 - \prod_j \cos\varepsilon_j)$, which is all that the "
    r"proof needs.",
    place="The proof of Lemma 3",
    method="Polynomial identities in the sines and cosines.",
    title="their traces agree, which is enough",
    kind="mended",
    misprint=("(1 - cosines)", "(1 + cosines)"),
)
def appendix_identity_corrected(n: int) -> xb.Finding:
    # The trace, and the squared norm.
    m = xb.capped(n, 5)
    B, angles = generic("simple", m)
    N, cosines = 2**m, sp.prod(map(sp.cos, angles))
    xb.show(B.trace(), r"\operatorname{tr} B")
    norm = xb.identity(sp.Add(*(x**2 for x in sp.eye(N) - B)), 2 * N * (1 - cosines))
    return xb.all_of(xb.identity((B + B.T).trace(), 2 * N * cosines), norm, scope=f"all angles, n = {m}")


def innermost_level(theta: Any) -> Any:
    """Of a simple diagonal butterfly of order 4: the whole of it, when the outer angles are zero."""
    return defined("simple-diagonal", 2, [theta, 0, 0])


@xb.claim(
    "appendix-level",
    r"A level of a simple diagonal butterfly is $D \otimes I_k$, for a diagonal factor $D$ of order $N/k$.",
    place="The display before Lemma 4",
    method="A polynomial identity at order 4.",
    expected="refuted",
    title="a level is D x I",
    kind="printed",
)
def appendix_level(n: int) -> xb.Finding:
    # At order 4 the inner level has $k = 2$, and $D$ is a rotation.
    theta = sp.Symbol("theta")
    xb.show(innermost_level(theta))
    return xb.identity(innermost_level(theta), kron([sp.eye(2), rotation(theta)]), "order 4")


@xb.claim(
    "appendix-level-corrected",
    r"A level of a simple diagonal butterfly is $I_k \otimes D$. The two differ by a shuffle, so no norm changes.",
    place="The display before Lemma 4",
    method="A polynomial identity at order 4.",
    title="it is I x D",
    kind="mended",
    misprint=("kron([rotation(theta), sp.eye(2)])", "kron([sp.eye(2), rotation(theta)])"),
)
def appendix_level_corrected(n: int) -> xb.Finding:
    # The first factor that `kron` takes is the innermost.
    theta = sp.Symbol("theta")
    xb.show(innermost_level(theta))
    return xb.identity(innermost_level(theta), kron([rotation(theta), sp.eye(2)]), "order 4")
