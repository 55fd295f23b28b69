"""The pivot rules, as docs/definitions.md defines them. No other module of the checker tells them apart by name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from flint import fmpq

from ..basics import Json, need
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.complex import abs1
from ..numbers.quotients import Number
from ..numbers.syntax import rational
from .blocks import Block
from .searches import first_largest

Position = tuple[int, int]
RULE_KEYS = ("pivot", "threshold", "magnitude")  # of a claim


class Search(Protocol):
    def __call__(self, positions: list[Position], incumbent: Position | None = None) -> Position | None:
        """The preferred position of greatest magnitude: the incumbent, if that ties. None if all are zero."""


@dataclass(frozen=True)
class Rule:
    """A pivot is *valid* if it is no smaller than any entry that the rule searches: of its column, row or block.

    ``find(shape, search)`` is the pivot that a run takes in a block, or None if all that it looks at is zero.

    A rule that is ``by_abs1`` takes |Re z| + |Im z| for the magnitude of z, and looks at entries only once they have
    been ``measured``. A *weighted* rule looks at them only once they have then been ``weighed``.
    """

    strategy: str
    pivoted: str  # what a matrix is called whose diagonal pivots are all valid
    find: Callable[[tuple[int, int], Search], Position | None]
    searches_column: bool = False
    searches_row: bool = False
    searches_block: bool = False
    is_scaled: bool = False
    threshold: fmpq | None = None
    by_abs1: bool = False

    @property
    def pivot_is_the_peak(self) -> bool:
        """Whether a valid pivot has the greatest modulus in its block."""
        return self.searches_block and not self.by_abs1

    @property
    def is_weighted(self) -> bool:
        return self.is_scaled or self.threshold is not None

    @property
    def is_a_rook(self) -> bool:
        return self.searches_row and not self.searches_block

    def scales(self, compare: Comparisons, A: Rows) -> list[Number]:
        """Under scaled pivoting, an entry of each row that is its largest everywhere, and is nowhere zero.

        A zero row stays zero, so any scale serves for it. Under the other rules every scale is 1.
        """
        if not self.is_scaled:
            return [fmpq(1)] * len(A)
        rows = [[abs1(compare, x) for x in row] if self.by_abs1 else row for row in A]
        tops = [first_largest(compare, row) for row in rows]
        return [fmpq(1) if j is None else row[j] for row, j in zip(rows, tops)]

    def measured(self, block: Block, is_wanted: Callable[[int, int], bool] = lambda i, j: True) -> Block:
        """Under abs1, a block of real numbers with those magnitudes. An entry that is not wanted is left as it is."""
        if not self.by_abs1:
            return block
        rows = [enumerate(block.row(i)) for i in range(block.shape[0])]
        return Block.of(
            block.compare,
            [[abs1(block.compare, x) if is_wanted(i, j) else x for j, x in row] for i, row in enumerate(rows)],
        )

    def weighed(self, block: Block, scales: list[Number], width: int | None = None) -> Block:
        """Each row over its scale, and the pivot's row over the threshold. Only ``width`` columns are kept."""
        if not self.is_weighted:
            return block
        divisors = scales if self.threshold is None else [self.threshold, *scales[1:]]
        columns = range(block.shape[1] if width is None else width)
        rows = [[block.entry(i, j) * (fmpq(1) / divisor) for j in columns] for i, divisor in enumerate(divisors)]
        return Block.of(block.compare, rows)

    @property
    def keeps_column_order(self) -> bool:
        return not self.searches_row

    @property
    def has_unequal_pivots(self) -> bool:
        """Whether the valid pivots of one block can differ in modulus."""
        return self.is_a_rook or self.is_weighted or self.by_abs1

    def is_searched(self, i: int, j: int) -> bool:
        """Whether entry (i, j) of a block is compared with the pivot at (0, 0)."""
        return self.searches_block or (self.searches_column and j == 0) or (self.searches_row and i == 0)

    def searched_peaks(self, block: Block) -> list[Number]:
        """The peaks of the entries that are compared with the pivot at (0, 0)."""
        if self.searches_block:
            return block.peaks()
        in_column = block.column_peaks(0) if self.searches_column else []
        in_row = block.row_peaks(0) if self.searches_row else []
        return in_column + in_row

    def block_peaks(self, block: Block, pivot: Number) -> list[Number]:
        """Given a pivot that has been shown to be valid."""
        return [pivot] if self.pivot_is_the_peak else block.peaks()


def positions_in(shape: tuple[int, int]) -> list[Position]:
    return [(i, j) for i in range(shape[0]) for j in range(shape[1])]


def _in_the_corner(shape: tuple[int, int], search: Search) -> Position | None:
    return search([(0, 0)])


def _in_the_block(shape: tuple[int, int], search: Search) -> Position | None:
    return search(positions_in(shape))


def _in_the_first_column(shape: tuple[int, int], search: Search) -> Position | None:
    """A zero column is passed over."""
    for j in range(shape[1]):
        if place := search([(i, j) for i in range(shape[0])]):
            return place
    return None


def _on_the_diagonal_if_large(shape: tuple[int, int], search: Search) -> Position | None:
    """Over the threshold, the top entry is a largest one just if it is at least the threshold times the largest."""
    for j in range(shape[1]):
        if place := search([(i, j) for i in range(shape[0])], incumbent=(0, j)):
            return place
    return None


def _by_a_rooks_walk(shape: tuple[int, int], search: Search) -> Position | None:
    """The rook looks along its row and its column in turn, and moves only to a strictly larger entry."""
    place, axis = _in_the_first_column(shape, search), 0
    visited = []
    while place is not None:
        visited.append(place)
        line = [position for position in positions_in(shape) if position[axis] == place[axis]]
        best = search(line, incumbent=place)
        if best == place:
            break
        need(best is not None and best not in visited, "the rook goes round in a circle")
        place, axis = best, 1 - axis
    return place


RULES = {
    "none": Rule("elimination without pivoting", "eliminable without pivoting", _in_the_corner),
    "partial": Rule("partial pivoting", "partially pivoted", _in_the_first_column, searches_column=True),
    "rook": Rule("rook pivoting", "rook pivoted", _by_a_rooks_walk, searches_column=True, searches_row=True),
    "complete": Rule(
        "complete pivoting",
        "completely pivoted",
        _in_the_block,
        searches_column=True,
        searches_row=True,
        searches_block=True,
    ),
    "threshold": Rule("threshold pivoting", "threshold pivoted", _on_the_diagonal_if_large, searches_column=True),
    "scaled": Rule(
        "scaled partial pivoting",
        "scaled partially pivoted",
        _in_the_first_column,
        searches_column=True,
        is_scaled=True,
    ),
}


def rule_of(claim: Json) -> Rule:
    rule = RULES[claim["pivot"]]
    need(("threshold" in claim) == (claim["pivot"] == "threshold"), "a threshold goes with threshold pivoting")
    if "threshold" in claim:
        threshold = rational(claim["threshold"])
        need(0 < threshold <= 1, "the threshold is not in (0, 1]")
        rule = replace(_named(rule, f"at {threshold}"), threshold=threshold)
    return replace(_named(rule, "by abs1"), by_abs1=True) if "magnitude" in claim else rule


def _named(rule: Rule, ending: str) -> Rule:
    return replace(rule, strategy=f"{rule.strategy} {ending}", pivoted=f"{rule.pivoted} {ending}")
