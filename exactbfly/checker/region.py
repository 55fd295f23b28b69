"""Signs of a polynomial on a whole region: its cells, and the proof's hints."""

import math
from typing import NamedTuple

from flint import fmpq_mpoly as Poly

from .bernstein import Cell
from .signs import NEGATIVE, POSITIVE, Signs, raised, times


class Piece(NamedTuple):
    """The mirror image of a cell. ``mirror`` lists each variable or its negative, and is None if all stay."""

    mirror: list[Poly] | None
    cell: Cell


def _monic(p: Poly) -> Poly:
    return p / p.leading_coefficient()


class Region:
    """Pieces whose union is the region. Hints say only how to look at a polynomial, so a wrong one does no harm."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        self._factors: dict[str, list[tuple[Poly, int]]] = {}
        self._cuts: dict[str, dict[str, int]] = {}

    def add_factors(self, factors: list[tuple[Poly, int]]) -> None:
        """The multiplicities are positive. The product is computed here, so a factorisation cannot be wrong."""
        monic = [(_monic(f), multiplicity) for f, multiplicity in factors]
        self._factors[str(math.prod(f**multiplicity for f, multiplicity in monic))] = monic

    def add_cuts(self, p: Poly, cuts: dict[str, int]) -> None:
        """For each path of 0 and 1 through the halves, the number of the variable to cut next."""
        self._cuts[str(_monic(p))] = cuts

    def signs(self, factors: list[Poly]) -> Signs:
        """A bound for the signs of a product: the union of its bounds on the pieces."""
        total = Signs()
        for mirror, cell in self.pieces:
            on_piece = POSITIVE
            for p in factors:
                on_cell = p if mirror is None else p.compose(*mirror)
                on_piece = times(on_piece, self._signs_by_factors(on_cell, cell))
            total |= on_piece
        return total

    def _signs_by_factors(self, p: Poly, cell: Cell) -> Signs:
        """Judge p directly, and factor by factor. Both give bounds, and so their intersection is one."""
        direct = cell.signs(p)
        if len(direct) == 1 or not (self._factors or self._cuts):
            return direct
        by_factors = POSITIVE if p.leading_coefficient() > 0 else NEGATIVE
        for f, multiplicity in self._factors.get(str(_monic(p)), [(_monic(p), 1)]):
            of_factor = _signs_by_cuts(f, cell, self._cuts.get(str(f), {}), path="")
            by_factors = times(by_factors, raised(of_factor, multiplicity))
        return direct & by_factors


def _signs_by_cuts(p: Poly, cell: Cell, cuts: dict[str, int], path: str) -> Signs:
    """Judge p directly, and on the two halves of the cell, which cover it."""
    direct = cell.signs(p)
    if len(direct) == 1 or path not in cuts:
        return direct
    near, far = cell.cut(cuts[path])
    return direct & (_signs_by_cuts(p, near, cuts, path + "0") | _signs_by_cuts(p, far, cuts, path + "1"))
