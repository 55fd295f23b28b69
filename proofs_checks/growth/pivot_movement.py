"""When a rotation needs a row swap."""

import exactbfly as xb


@xb.claim(
    "pivot-movement",
    r"Partial pivoting of $R_\theta$ needs no row swap when $|\tan\theta| \ge 1$.",
    place="Section 2.2, after the LU factors of a rotation",
    method="A counterexample from the region, re-checked by plain elimination.",
    expected="refuted",
)
def pivot_movement(n: int) -> xb.Finding:
    # Ask for a proof on the whole region.
    result = xb.certify(tan="t", pivot="partial", where="|t| >= 1")
    xb.show(result)
    return xb.all_of(result, scope="|tan| >= 1")


@xb.claim(
    "pivot-movement-corrected",
    r"It needs none when $|\tan\theta| \le 1$, and needs one when $|\tan\theta| > 1$.",
    place="Section 2.2",
    method="Sign proofs on both regions.",
)
def pivot_movement_corrected(n: int) -> xb.Finding:
    # The path is the same on each of the two regions.
    stays = xb.certify(tan="t", pivot="partial", where="|t| <= 1")
    moves = xb.factor(tan="t", pivot="partial", where="|t| > 1")
    xb.show(moves)
    return xb.all_of(stays, xb.holds(moves.rows == (1, 0)), scope="all tangents")
