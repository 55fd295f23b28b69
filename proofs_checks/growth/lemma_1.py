"""Lemma 1: the intermediate matrices of a rotation times a matrix."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import box, tangents


@xb.claim(
    "lemma-1",
    r"Let $A$ have an $LU$ factorisation without pivoting, and let $B = R_\theta \otimes A$ with $\cos\theta \ne 0$. "
    r"Write $B^{(k)}$ for $B$ after $k - 1$ steps, and let $\Pi$ zero the first $k-1$ rows. For $k \le N/2$, "
    r"$$B^{(k)} = "
    r"\begin{bmatrix} "
    r"\cos\theta A^{(k)} & \sin\theta A^{(k)} \\ -\sin\theta\,\Pi A^{(k)} & \sec\theta (A - \sin^2\theta\,\Pi A^{(k)}) "
    r"\end{bmatrix},$$ and $B^{(N/2+j)}$ has the blocks $\cos\theta A^{(N/2)}$, $\sin\theta A^{(N/2)}$, $0$ and "
    r"$\sec\theta A^{(j)}$.",
    place="Lemma 1",
    method="Block identities in noncommuting symbols, and a comparison with the elimination engine.",
    title="the blocks of an elimination",
    kind="printed",
    basis=("machine", "written"),
    misprint=("s**2 * Ak", "c**2 * Ak"),
)
def lemma_1(n: int) -> xb.Finding:
    # First an example, with $\cos\theta = 3/5$ and $\sin\theta = 4/5$. One step turns the last entry of $A$ into 5/2.
    # In $B^{(2)}$, look for $\cos\theta \cdot 5/2$ and $\pm\sin\theta \cdot 5/2$, and for $\sec\theta \cdot 2$ at $(3,
    # 3)$.
    example = xb.factor(xb.kron(xb.butterfly(half_tan="1/2"), [[2, 1], [1, 3]]), "none")
    xb.show(example.matrix, r"R_\theta \otimes A")
    xb.show(example.intermediate(2), "B^{(2)}")
    # Now any $A$ whose first $k - 1$ steps succeed. It has this block form, where $P$ is its leading block, and $Z$ is
    # the block that those steps leave. The symbols stand for matrices of any size, and do not commute.
    P, L, U, Z = sp.symbols("P L U Z", commutative=False)
    theta = sp.Symbol("theta")
    c, s = sp.cos(theta), sp.sin(theta)
    A = sp.Matrix([[P, P * U], [L * P, L * P * U + Z]])
    B = (c * A).row_join(s * A).col_join((-s * A).row_join(c * A))
    xb.show(A, "A")
    xb.show(B, "B")
    # Those steps subtract from each later block row the multiple of the first that clears its first block.
    left = (B - sp.Matrix([1, L, -s / c, -s / c * L]) * B[0, :]).expand()
    # On the left is what that leaves, with the finished rows set to zero. On the right is the lemma's formula.
    Ak = sp.diag(0, Z)
    first = xb.identity(left, (c * Ak).row_join(s * Ak).col_join((-s * Ak).row_join((A - s**2 * Ak) / c)))
    # After $N/2$ steps $\sec\theta A$ is left, and a scalar does not change elimination.
    second = xb.identity(B[2:, :] + s / c * B[:2, :], sp.zeros(2).row_join(A / c))
    # The engine agrees at every step, for a butterfly with $\cos\theta$ and $\sin\theta$ from the half-angle tangent.
    m = max(2, xb.capped(n, 3))
    t, half, where = tangents(m), 2 ** (m - 1), box(m, "0 < t < 1/3")
    outer, inner = (xb.factor(half_tan=x, pivot="none", where=where) for x in (t, t[:-1]))
    cos, sin = xb.butterfly(half_tan=t[-1:], where=where).tolist()[0]

    def agrees(k: int) -> xb.Finding:
        top = inner.intermediate(min(k, half)).to_sympy()
        if k > half:
            bottom = sp.zeros(half).row_join(inner.intermediate(k - half).to_sympy() / cos)
        else:
            Pi = sp.diag(*(0 if i < k - 1 else 1 for i in range(half)))  # zeroes the first k - 1 rows
            block = Pi * top
            bottom = (-sin * block).row_join((inner.intermediate(1).to_sympy() - sin**2 * block) / cos)
        return xb.identity(outer.intermediate(k), (cos * top).row_join(sin * top).col_join(bottom))

    engine = xb.for_all(range(1, 2**m + 1), agrees)
    scope = "the rows not yet finished, up to step N/2 + 1, for all sizes; every row and step at {orders}"
    return xb.all_of(first, second, engine, scope=scope)
