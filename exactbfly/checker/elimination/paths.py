"""Elimination with swaps, under a pivot rule and a tie rule, where its path is the same everywhere."""

from dataclasses import dataclass, field
from functools import partial

from ..basics import need
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.quotients import Number
from .blocks import Block
from .rules import Position, Rule, positions_in
from .searches import first_largest
from .unswapped import Run

TIE_RULES = ("column-major", "row-major", "last-column-major", "last-row-major")


@dataclass
class Path:
    """The original index at each position. ``norm`` is a matrix with the greatest magnitude of the whole one."""

    rows: list[int]
    cols: list[int]
    norm: Rows
    rank: int = 0
    breaks_down: bool = False
    run: Run = field(default_factory=Run)


def follow(compare: Comparisons, A: Rows, rule: Rule, ties: str) -> Path:
    """Every pivot is shown to be nowhere zero, so every block exists at every point."""
    need(ties in TIE_RULES, "an unknown tie rule")
    block, scales = Block.of(compare, A), rule.scales(compare, A)
    path = Path(list(range(len(A))), list(range(len(A[0]))), A)
    for k in compare.ring.budget.steps(min(block.shape), "checking"):
        search = partial(_first_largest, block, rule, [scales[row] for row in path.rows[k:]], ties)
        place = rule.find(block.shape, search)
        if place is None:
            # A rule that searches columns finds no pivot only in a zero block.
            path.breaks_down = not rule.searches_column and search(positions_in(block.shape)) is not None
            break
        i, j = place
        path.rows[k], path.rows[k + i] = path.rows[k + i], path.rows[k]
        path.cols[k], path.cols[k + j] = path.cols[k + j], path.cols[k]
        if k == 0 and rule.pivot_is_the_peak:
            path.norm = [[block.entry(i, j)]]
        peaks = rule.block_peaks(block, block.entry(i, j))
        path.run.possible += peaks
        path.run.certain += peaks
        path.rank += 1
        block = _swapped(block, i, j).after_pivot(0, 0)
    return path


def _swapped(block: Block, i: int, j: int) -> Block:
    rows = [list(block.row(k)) for k in range(block.shape[0])]
    rows[0], rows[i] = rows[i], rows[0]
    for row in rows:
        row[0], row[j] = row[j], row[0]
    return Block.of(block.compare, rows)


def _first_largest(
    block: Block,
    rule: Rule,
    scales: list[Number],
    ties: str,
    positions: list[Position],
    incumbent: Position | None = None,
) -> Position | None:
    """The first position, in the order of preference, of the greatest magnitude. None if all are zero everywhere."""
    positions = sorted(positions, key=lambda p: p[::-1] if "column" in ties else p, reverse=ties.startswith("last"))
    positions.sort(key=lambda position: position != incumbent)
    wanted = set(positions)
    weighed = rule.weighed(rule.measured(block, lambda i, j: (i, j) in wanted), scales)
    found = first_largest(block.compare, [weighed.entry(*position) for position in positions])
    return None if found is None else positions[found]
