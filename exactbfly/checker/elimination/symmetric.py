"""The symmetric pivot rules, as docs/definitions.md defines them. Each gives the lines that come to the front.

Every search and test must be shown to have one outcome everywhere.
"""

from collections.abc import Callable

from flint import fmpq

from ..basics import Rejected, need
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.complex import Complex, conjugate
from ..numbers.quotients import Number
from ..numbers.signs import NEGATIVE, POSITIVE
from .searches import first_largest

# α = (1 + √17)/8 is the positive root of 4r² - r - 1, which changes sign between these two.
_BELOW_ALPHA, _ABOVE_ALPHA = fmpq(16, 25), fmpq(641, 1000)


def _margins(x: Number, y: Number) -> list[Number]:
    """|x| ≥ α|y| just if 4|x|² - |y|² ≥ |xy|, that is, just if neither of these is negative."""
    if isinstance(x, Complex) or isinstance(y, Complex):
        X, Y = x * conjugate(x), y * conjugate(y)
        common = fmpq(4) * X - Y
        return [common, common * common - X * Y]
    common = fmpq(4) * x * x - y * y
    return [common - x * y, common + x * y]


def _is_shown_to_pass(compare: Comparisons, x: Number, y: Number) -> bool:
    return compare.at_least(x, _ABOVE_ALPHA * y) or all(-1 not in compare.signs(margin) for margin in _margins(x, y))


def _passes(compare: Comparisons, x: Number, y: Number) -> bool:
    """Whether |x| ≥ α|y|, for a y that is nowhere zero."""
    if compare.at_least(_BELOW_ALPHA * y, x):
        return False
    if _is_shown_to_pass(compare, x, y):
        return True
    if any(compare.signs(margin) == NEGATIVE for margin in _margins(x, y)):
        return False
    raise Rejected("a test against α is not shown to have one outcome")


def _passes_against_all(compare: Comparisons, x: Number, others: list[Number]) -> bool:
    """If so, x passes against the largest, whichever that is. False means only "not shown"."""
    return compare.nonzero(x) and all(_is_shown_to_pass(compare, x, y) for y in others)


def _largest_in_line(compare: Comparisons, S: Rows, line: int) -> int | None:
    """The first row, off the diagonal, at which that column is largest."""
    rows = [i for i in range(len(S)) if i != line]
    found = first_largest(compare, [S[i][line] for i in rows])
    return None if found is None else rows[found]


def _challenger(compare: Comparisons, S: Rows) -> int | None:
    """The row of the largest entry below the first. None if the first passes against it, or if it is zero."""
    if _passes_against_all(compare, S[0][0], [row[0] for row in S[1:]]):
        return None
    r = _largest_in_line(compare, S, 0)
    return None if r is None or _passes(compare, S[0][0], S[r][0]) else r


def _bunch_kaufman(compare: Comparisons, S: Rows) -> list[int]:
    if (r := _challenger(compare, S)) is None:
        return [0]
    s = _largest_in_line(compare, S, r)
    need(s is not None, "a line that holds a nonzero entry is zero")
    first, second = S[r][0], S[s or 0][r]
    if _passes(compare, S[0][0] * second, first * first):
        return [0]
    return [r] if _passes(compare, S[r][r], second) else [0, r]


def _rook(compare: Comparisons, S: Rows) -> list[int]:
    previous, r = 0, _challenger(compare, S)
    if r is None:
        return [0]
    for _ in S:  # each move is to a strictly larger entry, and so to a new line
        s = _largest_in_line(compare, S, r)
        if s is None:
            break
        if _passes(compare, S[r][r], S[s][r]):
            return [r]
        if s == previous or first_largest(compare, [S[r][previous], S[s][r]]) == 0:
            return [previous, r]
        previous, r = r, s
    raise Rejected("the rook does not come to rest")


def _diagonal_of(S: Rows) -> list[Number]:
    return [row[i] for i, row in enumerate(S)]


def _bunch_parlett(compare: Comparisons, S: Rows) -> list[int]:
    places = [(i, j) for j in range(len(S)) for i in range(j + 1, len(S))]
    best, others = first_largest(compare, _diagonal_of(S)), [S[i][j] for i, j in places]
    if best is not None and _passes_against_all(compare, S[best][best], others):
        return [best]
    top = first_largest(compare, others)
    if top is None or (best is not None and _passes(compare, S[best][best], others[top])):
        return [best or 0]
    return [places[top][1], places[top][0]]


def _diagonal(compare: Comparisons, S: Rows) -> list[int]:
    """The first greatest diagonal entry, if that is positive; or else the first of greatest magnitude."""
    values = _diagonal_of(S)
    for k, x in enumerate(values):
        beats_earlier = (compare.signs(x - y) == POSITIVE for y in values[:k])
        holds_later = (-1 not in compare.signs(x - y) for y in values[k + 1 :])
        if compare.signs(x) == POSITIVE and all(beats_earlier) and all(holds_later):
            return [k]
    need(all(1 not in compare.signs(x) for x in values), "no diagonal entry is shown to be the greatest")
    best = first_largest(compare, values)
    need(best is not None or all(compare.vanishes(x) for row in S for x in row), "diagonal pivoting cannot go on")
    return [best or 0]


SYMMETRIC_RULES: dict[str, Callable[[Comparisons, Rows], list[int]]] = {
    "bunch-kaufman": _bunch_kaufman,
    "rook": _rook,
    "bunch-parlett": _bunch_parlett,
    "diagonal": _diagonal,
}
