"""The graph of all runs: ``proof.symmetries`` and ``proof.states``.

A Schur complement depends only on which rows and columns are left, and not on the order in which the others went.
So those two sets are a *state*. A symmetry of the matrix carries the block of one state to that of its image, up to
the order and signs of lines. The two blocks then have the same runs, with the same magnitudes, and one state of the
graph stands for both.
"""

from typing import Any, NamedTuple

from ..basics import Json, index, listed, need, permutation
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.quotients import Number
from .blocks import Block
from .rules import Position, Rule
from .searches import first_largest


class Lines(NamedTuple):
    """Original indices of rows and of columns: those left in a state, rising, or their images under a symmetry."""

    rows: list[int]
    cols: list[int]


class State(NamedTuple):
    """The runs from a state are its valid pivots, each followed by any run from that pivot's target.

    ``pivots`` has the magnitude of each. A state with no targets is an end.
    """

    pivots: list[Number]
    peaks: list[Number]
    targets: list[int]


def check_symmetry(compare: Comparisons, A: Rows, rule: Rule, spec: Json) -> Lines:
    """A[rows[i]][cols[j]] = row_signs[i] · col_signs[j] · A[i][j], everywhere.

    Partial pivoting takes the columns in their order, so there a symmetry must leave them in place.
    """
    rows, cols = permutation(spec["rows"], len(A)), permutation(spec["cols"], len(A[0]))
    need(not rule.keeps_column_order or cols == sorted(cols), "a symmetry moves the columns under partial pivoting")
    row_signs, col_signs = spec["row_signs"], spec["col_signs"]
    need(set(row_signs) | set(col_signs) <= {"+", "-"}, "a sign is not + or -")
    for i, row in enumerate(A):
        for j, x in enumerate(row):
            image = A[rows[i]][cols[j]]
            difference = image - x if row_signs[i] == col_signs[j] else image + x
            need(not difference or compare.vanishes(difference), "a symmetry is wrong")
    return Lines(rows, cols)


def check_states(compare: Comparisons, A: Rows, rule: Rule, symmetries: list[Lines], graph: Any) -> list[State]:
    """Check each state in turn. State 0 is the whole matrix, and the first edge into a later state defines it.

    That state is what is left after the edge's pivot, unmoved. So the edge's own symmetry must fix those sets.
    """
    need(listed(graph), "a state is missing")
    waiting = {0: (Lines(list(range(len(A))), list(range(len(A[0])))), Block.of(compare, A))}
    states, scales = [], rule.scales(compare, A)
    for number in compare.ring.budget.steps(len(graph), "checking states"):
        need(number in waiting, f"no edge leads to state {number}")
        lines, block = waiting.pop(number)
        edges = listed(graph[number])
        if not edges:
            _check_end(block, number)
            states.append(State([], [], []))
            continue
        places = [(lines.rows.index(row), lines.cols.index(col)) for row, col, _, _ in edges]
        measured = rule.measured(block)
        if rule.is_a_rook:
            _check_edges_are_the_rook_pivots(measured, places, number)
        elif rule.threshold is not None:
            _check_edges_pass_the_threshold(measured, rule, places, number)
        else:  # a symmetry keeps each row's greatest magnitude, and so the scales too
            weighed = rule.weighed(measured, [scales[i] for i in lines.rows])
            _check_edges_are_the_valid_pivots(weighed, rule, places, number)
        for (i, j), (_, _, target, symmetry) in zip(places, edges):
            need(index(target, len(graph)) > number, f"state {number} has an edge that goes back")
            left = Lines(lines.rows[:i] + lines.rows[i + 1 :], lines.cols[:j] + lines.cols[j + 1 :])
            if target not in waiting:
                waiting[target] = left, block.after_pivot(i, j)
            _check_edge_meets_target(left, symmetries[index(symmetry, len(symmetries))], waiting[target][0], number)
        pivots = [block.entry(*(place if rule.has_unequal_pivots else places[0])) for place in places]
        states.append(State(pivots, rule.block_peaks(block, pivots[0]), [target for _, _, target, _ in edges]))
    return states


def _check_edges_are_the_valid_pivots(block: Block, rule: Rule, places: list[Position], number: int) -> None:
    """Rule 1. The first edge's pivot is nowhere zero, and each entry searched ties it everywhere or nowhere.

    So the valid pivots are the same at every point, and none is zero.
    """
    compare, pivot = block.compare, block.entry(*places[0])
    need(compare.nonzero(pivot), "a pivot may be zero")
    tied = []
    for j in _searched_columns(block, rule, places[0][1]):
        for i, x in enumerate(block.column(j)):
            if not x or compare.larger_where_nonzero(pivot, x) or compare.vanishes(x):
                continue
            need(compare.same_size(pivot, x), "a pivot is not shown to be largest, with constant ties")
            tied.append((i, j))
    need(sorted(places) == sorted(tied), f"state {number} does not list its ties")


def _check_edges_are_the_rook_pivots(block: Block, places: list[Position], number: int) -> None:
    """Rule 1, for a rook. An edge's entry is nowhere zero, and no smaller than any in its row and column.

    Every other entry is, at each point, zero or smaller than one of those.
    """
    compare, listed_places = block.compare, set(places)
    need(len(listed_places) == len(places), f"state {number} lists a pivot twice")
    of_columns = [block.column_peaks(j) for j in range(block.shape[1])]
    for i in range(block.shape[0]):
        of_row = block.row_peaks(i)
        for j, x in enumerate(block.row(i)):
            rivals = of_row + of_columns[j]
            if (i, j) in listed_places:
                is_valid = _is_largest(compare, x, of_row) and _is_largest(compare, x, of_columns[j])
                need(compare.nonzero(x) and is_valid, "a pivot is not shown to be largest in its lines")
            else:
                is_invalid = compare.vanishes(x) or any(compare.larger_where_nonzero(y, x) for y in rivals)
                need(is_invalid, f"state {number} does not list its ties")


def _check_edges_pass_the_threshold(block: Block, rule: Rule, places: list[Position], number: int) -> None:
    """Rule 1, for a threshold. Each entry of the column is everywhere at least the bar, or everywhere below it."""
    (j,) = _searched_columns(block, rule, places[0][1])
    column = block.column(j)
    top = first_largest(block.compare, column)
    need(top is not None, "a pivot is zero")
    bar = rule.threshold * column[top or 0]  # it is nowhere zero, so neither is an entry that reaches it
    passing = [(i, j) for i, x in enumerate(column) if first_largest(block.compare, [x, bar]) == 0]
    need(sorted(places) == passing, f"state {number} does not list its valid pivots")


def _is_largest(compare: Comparisons, x: Number, line: list[Number]) -> bool:
    """x covers the line, or else an entry of its magnitude does: the proof's hints may be for that one."""
    return compare.covers([x], line) or any(compare.same_size(x, y) and compare.covers([y], line) for y in line)


def _searched_columns(block: Block, rule: Rule, pivot_column: int) -> list[int]:
    """Complete pivoting searches them all, and partial pivoting the first that is not zero.

    Swapping that column forward moves only a zero column back. It stays zero, so the others keep their order.
    """
    if rule.searches_block:
        return list(range(block.shape[1]))
    for j in range(pivot_column):
        need(all(map(block.compare.vanishes, block.column(j))), "a column is skipped")
    return [pivot_column]


def _check_end(block: Block, number: int) -> None:
    """Rule 2. A state with no edges has a zero block, or none."""
    need(block.is_zero(), f"state {number} stops at a block that is not zero")


def _check_edge_meets_target(left: Lines, symmetry: Lines, target: Lines, number: int) -> None:
    """Rule 3. The edge's symmetry carries what is left after its pivot onto the target's sets."""
    image = Lines(sorted(symmetry.rows[i] for i in left.rows), sorted(symmetry.cols[j] for j in left.cols))
    need(image == target, f"state {number} has an edge whose symmetry misses its target")
