"""The direction of the shuffle in the diagonal factor."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import kron, rotation


@xb.claim(
    "shuffle-form",
    r"If $Q(A \otimes I)Q^T = I \otimes A$ for $2 \times 2$ matrices $A$, then a diagonal level is "
    r"$Q(\bigoplus_j R_{\theta_j})Q^T$. It does hold for the exchange of the first and last factors, "
    r"which the paper also calls a perfect shuffle.",
    place="Section 2.1, the displayed form of the diagonal butterflies",
    method="A polynomial identity at order 8, the first at which Q is not its own inverse.",
    expected="refuted",
    title="a diagonal level is Q D Q^T",
    kind="printed",
)
def shuffle_form(n: int) -> xb.Finding:
    # This $Q$ has the stated property.
    R = rotation(sp.Symbol("theta"))
    Q = sp.eye(8)[list(xb.perfect_shuffle([2, 0, 1])), :]
    assert xb.identity(Q * kron([sp.eye(4), R]) * Q.T, kron([R, sp.eye(4)])).verdict == "proved"
    xb.show(Q, "Q")
    # With equal angles, the direct sum is $I \otimes R$ and the level is $R \otimes I$.
    return xb.identity(Q * kron([R, sp.eye(4)]) * Q.T, kron([sp.eye(4), R]), "n = 3")


@xb.claim(
    "shuffle-form-corrected",
    r"If $Q(A \otimes I)Q^T = I \otimes A$ for $2 \times 2$ matrices $A$, "
    r"a diagonal level is $Q^T(\bigoplus_j R_{\theta_j})Q$. Section 2.3 defines $Q$ the other way round.",
    place="Section 2.1",
    method="A polynomial identity in the sines and cosines.",
    title="it is Q^T D Q",
    kind="mended",
    misprint=("map(rotation, angles)) * Q", "map(rotation, angles)).T * Q"),
)
def shuffle_form_corrected(n: int) -> xb.Finding:
    # Build the level and the shuffle for each order.
    def agrees(m: int) -> xb.Finding:
        angles = sp.symbols(f"theta1:{2 ** (m - 1) + 1}")
        C, S = sp.diag(*map(sp.cos, angles)), sp.diag(*map(sp.sin, angles))
        Q = sp.eye(2**m)[list(xb.perfect_shuffle([m - 1, *range(m - 1)])), :]
        return xb.identity(Q.T * sp.diag(*map(rotation, angles)) * Q, C.row_join(S).col_join((-S).row_join(C)))

    xb.show(xb.perfect_shuffle([2, 0, 1]), r"\text{the rows of } Q")
    return xb.for_all(range(1, xb.capped(n, 5) + 1), agrees, "all angles, {orders}")
