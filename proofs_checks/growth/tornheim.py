"""Proposition 4, and the Kronecker products that stay completely pivoted."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import chain, kron, one_example, tangents


@xb.claim(
    "tornheim",
    r"If $A$ is completely pivoted, so is $A \otimes H$ with $H = \begin{bmatrix} 1 & 1 \\ -1 & 1 \end{bmatrix}$. "
    r"$H \otimes A$ need not be.",
    place="Proposition 4",
    method="A sign proof for the general 2 x 2 case, which is the induction step for every size.",
    title="A x H is completely pivoted if A is",
    kind="printed",
    basis=("machine", "written"),
    misprint=("|d| <= 1", "|d| <= 2"),
)
def tornheim(n: int) -> xb.Finding:
    # Scale the pivot of $A$ to 1. In two steps, an entry of $A \otimes H$ meets only one entry $d$ of $A$, and the
    # entries $b$ and $c$ in its pivot row and column. So the $2 \times 2$ case is the general one.
    b, c, d = sp.symbols("b c d")
    H, where = sp.Matrix([[1, 1], [-1, 1]]), "|b| <= 1, |c| <= 1, |d| <= 1"
    AH = xb.matrix(kron([H, sp.Matrix([[1, b], [c, d]])]), where=where)
    xb.show(AH, r"A \otimes H")
    pivoted = xb.certify(AH)
    # Those two steps leave the Schur complement of $A$, times $H$, and the induction goes on.
    left = xb.factor(AH, "none", where="0 < b < 1/2, 0 < c < 1/2, 1/2 < d < 1").intermediate(3).to_sympy()[2:, 2:]
    step = xb.identity(left, (d - b * c) * H)
    # The other order fails for the matrix of ones.
    other = xb.certify(xb.kron(H, [[1, 1], [1, 1]]))
    xb.show(other)
    return xb.all_of(pivoted, step, xb.holds(other.verdict == "refuted"), scope="all A, by the induction step")


@xb.claim(
    "kronecker-extension",
    r"For a sorted butterfly $B$, $B \otimes R_\varphi$ is completely pivoted if "
    r"$|\tan\varphi| \ge \max_j |\tan\theta_j|$. This leaves out $|\tan\varphi| \le 1$, which its context implies.",
    place="After Proposition 4",
    method="Exact elimination at one point.",
    expected="refuted",
    title="a further inner factor with a larger tangent",
    kind="printed",
)
def kronecker_extension(n: int) -> xb.Finding:
    # $R_\varphi$ is the innermost factor, so its tangent comes first.
    result = xb.certify(tan="2,1/2")
    xb.show(result)
    return one_example(xb.all_of(result, scope="tan phi = 2, tan theta = 1/2"))


@xb.claim(
    "kronecker-extension-corrected",
    r"For a sorted butterfly $B$, $B \otimes R_\varphi$ is completely pivoted if "
    r"$\max_j |\tan\theta_j| \le |\tan\varphi| \le 1$. "
    r"And $R_\varphi \otimes B$ is if $|\tan\varphi| \le \min_j |\tan\theta_j|$.",
    place="After Proposition 4",
    method="Sign proofs on the closed regions.",
    title="if that tangent is at most 1",
    kind="mended",
    misprint=("|s| <= 1", "|s| <= 2"),
)
def kronecker_extension_corrected(n: int) -> xb.Finding:
    # Let $s = \tan\varphi$.
    m = xb.capped(n, 3)
    inside = xb.certify(tan=["s", *tangents(m)], where=f"{chain(m, signed=True)}, |t1| <= |s| <= 1")
    outside = xb.certify(tan=[*tangents(m), "s"], where=f"{chain(m, signed=True)}, |s| <= |t{m}|")
    xb.show(inside)
    return xb.all_of(inside, outside, scope=f"all such angles, B of order {2**m}")
