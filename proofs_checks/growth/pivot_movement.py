"""When a rotation needs a row swap."""

import exactbfly as xb


@xb.claim(
    "pivot-movement",
    r"Partial pivoting of $R_\theta$ needs no row swap when $|\tan\theta| \ge 1$.",
    place="Section 2.2, after the LU factors of a rotation",
    method="A counterexample from the region, re-checked by plain elimination.",
    expected="refuted",
    title="no swap if |tan| >= 1",
    kind="printed",
)
def pivot_movement(n: int) -> xb.Finding:
    # Ask for a proof on the whole region.
    result = xb.certify(tan="t", pivot="partial", where="|t| >= 1")
    xb.show(result)
    return xb.all_of(result, scope="|tan| >= 1")


@xb.claim(
    "pivot-movement-corrected",
    r"Partial pivoting of $R_\theta$ needs no row swap when $|\tan\theta| \le 1$, and needs one when "
    r"$|\tan\theta| > 1$.",
    place="Section 2.2",
    method="Sign proofs on both regions.",
    title="if |tan| <= 1",
    kind="mended",
    misprint=("|t| <= 1", "|t| <= 2"),
)
def pivot_movement_corrected(n: int) -> xb.Finding:
    # The path is the same on each of the two regions.
    stays = xb.certify(tan="t", pivot="partial", where="|t| <= 1")
    moves = xb.factor(tan="t", pivot="partial", where="|t| > 1")
    xb.show(moves)
    return xb.all_of(stays, xb.holds(moves.rows == (1, 0)), scope="all tangents")
