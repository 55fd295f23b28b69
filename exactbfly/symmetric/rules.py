"""The symmetric pivot rules. Each sees a block only through searches and tests, and so serves any numbers.

A step takes one *line*, which is a row together with its column, for a 1 x 1 pivot; or two, for a 2 x 2 pivot. The
tests and their order are those of LAPACK's ``dsytf2`` and ``dsytf2_rook`` on the lower triangle, with
α = (1 + √17)/8.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from exactbfly.errors import one_of
from exactbfly.pivot_rules import BY_ABS1, Position

Lines = tuple[int, ...]  # of the block, in the order in which they come to the front. There are none if a rule is stuck


class View(Protocol):
    """A symmetric block. Among ties, a search takes the first of its places."""

    order: int

    def largest(self, places: Sequence[Position]) -> Position | None:
        """Where the magnitude is greatest. None if all the entries are zero."""

    def greatest_positive(self, places: Sequence[Position]) -> Position | None:
        """Where the value is greatest. None if none is positive."""

    def passes(self, above: Sequence[Position], below: Sequence[Position]) -> bool:
        """Whether the product of the first entries is at least α times that of the second, in magnitude."""

    def is_no_larger(self, first: Position, second: Position) -> bool:
        """In magnitude."""

    def plainly_passes(self, place: Position, others: Sequence[Position]) -> bool:
        """True only if it passes against each. On a region that saves asking which of them is the largest."""


def _off_the_diagonal(block: View, line: int) -> list[Position]:
    return [(i, line) for i in range(block.order) if i != line]


def _challenger(block: View) -> Position | None:
    """The largest entry below the first, unless the first passes against it, and so is the pivot."""
    column = _off_the_diagonal(block, 0)
    if block.plainly_passes((0, 0), column):
        return None
    top = block.largest(column)
    return None if top is None or block.passes([(0, 0)], [top]) else top


def _bunch_kaufman(block: View) -> Lines:
    if (top := _challenger(block)) is None:
        return (0,)
    r = top[0]
    second = block.largest(_off_the_diagonal(block, r))
    assert second is not None  # that line holds ``top``
    if block.passes([(0, 0), second], [top, top]):
        return (0,)
    return (r,) if block.passes([(r, r)], [second]) else (0, r)


def _rook(block: View) -> Lines:
    """It moves to a strictly larger entry each time, and so it ends."""
    if (top := _challenger(block)) is None:
        return (0,)
    while True:
        r, previous = top
        second = block.largest(_off_the_diagonal(block, r))
        assert second is not None
        if block.passes([(r, r)], [second]):
            return (r,)
        if second[0] == previous or block.is_no_larger(second, top):
            return previous, r
        top = second


def _diagonal_places(block: View) -> list[Position]:
    return [(i, i) for i in range(block.order)]


def _below_the_diagonal(block: View) -> list[Position]:
    return [(i, j) for j in range(block.order) for i in range(j + 1, block.order)]


def _bunch_parlett(block: View) -> Lines:
    """Since α < 1, the largest diagonal entry passes against all the block just if it does against the rest."""
    best, others = block.largest(_diagonal_places(block)), _below_the_diagonal(block)
    if best is not None and block.plainly_passes(best, others):
        return (best[0],)
    top = block.largest(others)
    if top is None:
        return (0 if best is None else best[0],)
    return (best[0],) if best is not None and block.passes([best], [top]) else (top[1], top[0])


def _diagonal(block: View) -> Lines:
    """Pivoted Cholesky would stop once no diagonal entry is positive. We go on, with the most negative."""
    places = _diagonal_places(block)
    if best := block.greatest_positive(places) or block.largest(places):
        return (best[0],)
    return (0,) if block.largest(_below_the_diagonal(block)) is None else ()


@dataclass(frozen=True)
class SymmetricRule:
    """Where it takes two lines, its tests make the determinant of the pivot negative. By abs1 too, as 2α² < 1."""

    strategy: str
    choose: Callable[[View], Lines]
    by_abs1: bool = False


SYMMETRIC_RULES = {
    "bunch-kaufman": SymmetricRule("Bunch-Kaufman pivoting", _bunch_kaufman),
    "rook": SymmetricRule("symmetric rook pivoting", _rook),
    "bunch-parlett": SymmetricRule("Bunch-Parlett pivoting", _bunch_parlett),
    "diagonal": SymmetricRule("diagonal pivoting", _diagonal),
}


def symmetric_rule(name: str) -> SymmetricRule:
    if str(name).endswith(BY_ABS1):
        rule = symmetric_rule(name.removesuffix(BY_ABS1))
        return replace(rule, strategy=rule.strategy + BY_ABS1, by_abs1=True)
    return SYMMETRIC_RULES[one_of("symmetric pivot rule", name, tuple(SYMMETRIC_RULES))]


def moved_to_the_front(order: int, lines: Lines) -> list[int]:
    """The block's lines after the swaps, as LAPACK makes them: each in turn changes places with the next in front."""
    arrangement = list(range(order))
    for k, line in enumerate(lines):
        place = arrangement.index(line)
        arrangement[k], arrangement[place] = arrangement[place], arrangement[k]
    return arrangement
