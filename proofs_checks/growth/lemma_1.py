"""Lemma 1: the intermediate matrices of a rotation times a matrix."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import box, capped, tangents


@xb.claim(
    "lemma-1",
    r"Let $B = R_\theta \otimes A$, and let $\Pi$ zero the first $k-1$ rows. For $k \le N/2$, $$B^{(k)} = "
    r"\begin{bmatrix} "
    r"\cos\theta A^{(k)} & \sin\theta A^{(k)} \\ -\sin\theta\,\Pi A^{(k)} & \sec\theta (A - \sin^2\theta\,\Pi A^{(k)}) "
    r"\end{bmatrix},$$ and $B^{(N/2+j)}$ has the blocks $\cos\theta A^{(N/2)}$, $\sin\theta A^{(N/2)}$, $0$ and "
    r"$\sec\theta A^{(j)}$.",
    place="Lemma 1",
    method="Block identities in noncommuting symbols, and a comparison with the elimination engine.",
)
def lemma_1(n: int) -> xb.Finding:
    # Any $A$ whose first $k - 1$ steps succeed has this block form, with $Z$ the block that they leave.
    P, L, U, Z = sp.symbols("P L U Z", commutative=False)
    theta = sp.Symbol("theta")
    c, s = sp.cos(theta), sp.sin(theta)
    A = sp.Matrix([[P, P * U], [L * P, L * P * U + Z]])
    B = (c * A).row_join(s * A).col_join((-s * A).row_join(c * A))
    xb.show(B, "B")
    # Those steps subtract from each later block row the multiple of the first that clears its first block.
    left = (B - sp.Matrix([1, L, -s / c, -s / c * L]) * B[0, :]).expand()
    xb.show(left[1:, :])
    Ak = sp.diag(0, Z)
    first = xb.identity(left, (c * Ak).row_join(s * Ak).col_join((-s * Ak).row_join((A - s**2 * Ak) / c)))
    # After $N/2$ steps $\sec\theta A$ is left, and a scalar does not change elimination.
    second = xb.identity(B[2:, :] + s / c * B[:2, :], sp.zeros(2).row_join(A / c))
    # The engine agrees at every step, for a butterfly with $\cos\theta$ and $\sin\theta$ from the half-angle tangent.
    m = max(2, capped(n, 3))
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

    scope = f"all A, angles and sizes, as block identities; against the engine for n = {m}"
    return xb.all_of(first, second, xb.for_all(range(1, 2**m + 1), agrees), scope=scope)
