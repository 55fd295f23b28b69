"""From the claim's ``where`` to the pieces of its region."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

from flint import fmpq_mpoly as Poly

from .basics import listed, need
from .bernstein import Cell
from .cells import Condition, cells
from .comparisons import constant_signs
from .polynomials import polynomial
from .quotients import Ring
from .region import Piece, Region
from .syntax import Comparison, Formula, parse_chain

Case = dict[Formula, int]  # for each formula under an Abs: 1 if it is >= 0 in this case, and -1 if it is <= 0


def comparisons_in(where: Any) -> list[Comparison]:
    return [comparison for chain in listed(where) for comparison in parse_chain(chain)]


def read_region(ring: Ring, where: Any, order: Any) -> Region:
    """The union of the pieces is exactly the set of points that satisfy ``where``, and it is not empty."""
    need(sorted(listed(order)) == sorted(ring.symbols), "the order does not list the symbols")
    numbers = [ring.symbols[name] for name in order]
    comparisons = comparisons_in(where)
    pieces: list[Piece] = []
    shared: dict[str, Cell] = {}  # mirror images have one cell, and so share their work
    for case in _cases(ring, comparisons):
        mirror = _mirror(ring, case)
        conditions = _conditions(ring, comparisons, case)
        if mirror is not None:
            conditions = [Condition(form.compose(*mirror), strict) for form, strict in conditions]
        for levels in cells(conditions, numbers, ring.variables):
            if str(levels) not in shared:
                shared[str(levels)] = Cell(levels, ring.variables, partial(constant_signs, ring))
            pieces.append(Piece(mirror, shared[str(levels)]))
            ring.budget.allow("cells", len(pieces), "the number of cells")
    need(pieces, "the region is empty")
    return Region(pieces)


def _cases(ring: Ring, comparisons: list[Comparison]) -> Iterator[Case]:
    """One case for each sign under each Abs. Every point lies in at least one."""
    sides = [side for left, _, right in comparisons for side in (left, right)]
    under_bars = list(dict.fromkeys(part.parts[0] for side in sides for part in side.walk() if part.calls("Abs")))
    ring.budget.allow("cells", 2 ** len(under_bars), "the number of cases of the absolute values")
    for signs in product((1, -1), repeat=len(under_bars)):
        yield dict(zip(under_bars, signs))


def _mirror(ring: Ring, case: Case) -> list[Poly] | None:
    """Where a bare symbol under Abs is negative, replace it by its negative.

    This change of variables is its own inverse. It is made in the conditions and in each polynomial to be judged.
    """
    flipped = {ring.symbols[x.text] for x, sign in case.items() if x.kind == "name" and sign < 0}
    if not flipped:
        return None
    return [-x if number in flipped else x for number, x in enumerate(ring.variables)]


def _conditions(ring: Ring, comparisons: list[Comparison], case: Case) -> list[Condition]:
    """The conditions that define the case, and those of the region within it, where Abs(x) is x or -x."""

    def leaf(formula: Formula) -> Poly:
        if formula.kind == "name":
            need(formula.text in ring.symbols, "a condition holds a name that is no symbol")
            return ring.variables[ring.symbols[formula.text]]
        need(formula.calls("Abs"), "the region is not linear")
        (inside,) = formula.parts
        return case[inside] * value(inside)

    def value(formula: Formula) -> Poly:
        return polynomial(formula, leaf, ring.one, ring.budget)

    conditions = [Condition(sign * value(inside), False) for inside, sign in case.items()]
    for left, relation, right in comparisons:
        excess = value(right) - value(left)
        if relation in ("<", "<=", "=="):
            conditions.append(Condition(excess, relation == "<"))
        if relation in (">", ">=", "=="):
            conditions.append(Condition(-excess, relation == ">"))
    need(all(form.total_degree() <= 1 for form, _ in conditions), "the region is not linear")
    return conditions
