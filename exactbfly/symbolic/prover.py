"""Proving, or refuting with a point, that a polynomial keeps to given signs on a region."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice, product

from flint import ctx, fmpq, fmpq_mpoly, fmpq_poly

from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.expression import HALF, ONE, ZERO
from exactbfly.numbers.formal import POSITIVE, Signs, times
from exactbfly.numbers.functions import coefficients_in
from exactbfly.numbers.roots import real_roots
from exactbfly.runtime import current_limits
from exactbfly.symbolic.bernstein import CellSigns
from exactbfly.symbolic.cells import Cell, Level, Piece, decompose, locate
from exactbfly.symbolic.region import Point, Region

# These bound or steer a search. Every point found is checked exactly, and a search that fails proves nothing, so
# they can change whether a question is decided and by which witness, but never make a verdict wrong.
_DEEPEST = 200  # bisections of one cell
_GRID = 200  # sample points in one cell
_LINES = 12  # lines in each direction of a cell on which the zeros of a polynomial are found
_LINE_INTERVAL = 50  # bisection tries lines once in so many parts, since each needs roots to be isolated
_ROOT_BITS = 128  # the precision at which that starts
_NEAR_START, _NEAR_END, _FAR_OUT = fmpq(1, 100), fmpq(99, 100), fmpq(100)  # values of a level's coordinate u


def monic(p: fmpq_mpoly) -> fmpq_mpoly:
    return p / p.leading_coefficient()


class SignProver:
    """``factors`` and ``splits`` record the help that proofs needed, for a certificate."""

    def __init__(
        self,
        region: Region,
        symbols: Mapping[str, int],
        gens: tuple[fmpq_mpoly, ...],
        constant_signs: Callable[[fmpq_mpoly], Signs],
    ) -> None:
        self.region, self.symbols, self.gens, self.constant_signs = region, symbols, gens, constant_signs
        self.order, self.pieces = decompose(region, symbols, gens)
        self.factors: dict[str, tuple[fmpq_mpoly, list[tuple[fmpq_mpoly, int]]]] = {}
        self.splits: dict[str, tuple[fmpq_mpoly, dict[str, int]]] = {}
        self._cells: dict[str, CellSigns] = {}
        self._roots = [self._on(piece.cell) for piece in self.pieces]

    def _on(self, cell: Cell) -> CellSigns:
        key = str(cell)
        if key not in self._cells:
            self._cells[key] = CellSigns(cell, self.gens, self.constant_signs)
        return self._cells[key]

    def _mirror(self, p: fmpq_mpoly, piece: Piece) -> fmpq_mpoly:
        if not piece.flipped:
            return p
        return p.compose(*(-x if k in piece.flipped else x for k, x in enumerate(self.gens)))

    def signs(self, factors: Sequence[fmpq_mpoly], wanted: Signs | None = None) -> Signs:
        """A set that holds every sign of a product. Given ``wanted``, work to fit the set inside it."""
        total = Signs()
        for piece, root in zip(self.pieces, self._roots):
            parts = [self._mirror(p, piece) for p in factors]
            result = POSITIVE
            for p in parts:
                result = times(result, root.signs(p))
            if wanted is not None and not result <= wanted:
                result = POSITIVE
                for p in parts:
                    result = times(result, self._refine(p, root, wanted))
            total |= result
        return total

    def _refine(self, p: fmpq_mpoly, root: CellSigns, wanted: Signs) -> Signs:
        """Factor, and bisect for each factor whose sign is still too vague."""
        rough = root.signs(p)
        if len(rough) == 1:
            return rough
        content, parts = p.factor()
        if len(parts) > 1 or parts[0][1] > 1:
            self.factors[str(monic(p))] = (monic(p), [(monic(f), int(e)) for f, e in parts])
        result = Signs({1 if content > 0 else -1})
        for f, e in parts:
            strict, any_sign = 0 not in wanted, e % 2 == 0 or {-1, 1} <= wanted
            signs = self._bisect(f, root.cell, strict, any_sign)
            result = times(result, Signs(s ** int(e) for s in signs))
        return rough & result

    def _bisect(self, p: fmpq_mpoly, cell: Cell, strict: bool, any_sign: bool) -> Signs:
        def vague(signs: Signs) -> bool:
            return (strict and 0 in signs) or (not any_sign and {-1, 1} <= signs)

        rough = self._on(cell).signs(p)
        if not vague(rough):
            return rough
        cuts = dict(self.splits.get(str(monic(p)), (p, {}))[1])
        total, queue = Signs(), deque([("", cell)])
        for _ in range(current_limits().subdivisions):
            path, part = queue.popleft()
            signs = CellSigns(part, self.gens, self.constant_signs).signs(p) & rough
            if not vague(signs):
                total |= signs
            elif len(path) < _DEEPEST and len(signs) > 1:
                relevant = _relevant(p, part)
                index = cuts.setdefault(path, relevant[len(path) % len(relevant)])
                queue.extend((path + str(side), half) for side, half in enumerate(_halves(part, index)))
            else:
                break
            if vague(total):
                break
            if not queue:
                self.splits[str(monic(p))] = (monic(p), cuts)
                return total
        return rough

    def _named(self, piece: Piece, point: Mapping[int, fmpq]) -> Point:
        return {name: -point[k] if k in piece.flipped else point[k] for name, k in self.symbols.items()}

    def centre(self) -> Point:
        """A point of the region, away from the symmetric places where accidental ties lie."""
        piece = self.pieces[0]
        return self._named(piece, locate(piece.cell, [fmpq(k + 2, k + 3) for k in range(len(piece.cell))]))

    def samples(self) -> Iterator[Point]:
        """Simple points of the region, inner ones first."""
        for inner in (True, False):
            for piece in self.pieces:
                for positions in _grid(piece.cell, inner):
                    yield self._named(piece, locate(piece.cell, positions))

    def hard_samples(self, p: fmpq_mpoly) -> Iterator[Point]:
        """Points at and between the zeros of ``p`` on lines, and then points where bisection is stuck."""
        for piece in self.pieces:
            q, cell = self._mirror(p, piece), piece.cell
            yield from (self._named(piece, point) for point in self._along_lines(q, cell))
            queue = deque([(0, cell)])
            for visited in range(current_limits().subdivisions):
                if not queue:
                    break
                depth, part = queue.popleft()
                relevant = _relevant(q, part)
                if relevant and len(CellSigns(part, self.gens, self.constant_signs).signs(q)) > 1:
                    yield self._named(piece, locate(part, [HALF] * len(part)))
                    if visited % _LINE_INTERVAL == 0:
                        yield from (self._named(piece, point) for point in self._along_lines(q, part, 1))
                    if depth < _DEEPEST:
                        queue.extend((depth + 1, h) for h in _halves(part, relevant[depth % len(relevant)]))

    def _along_lines(self, p: fmpq_mpoly, cell: Cell, lines: int = _LINES) -> Iterator[dict[int, fmpq]]:
        u = self.gens[cell[0].index] if cell else None
        for k in range(len(cell)):
            for positions in islice(_grid(cell, False), lines):
                values = list(self.gens)
                for j in reversed(range(len(cell))):
                    start, width = cell[j].start.compose(*values), cell[j].width.compose(*values)
                    values[cell[j].index] = start + width * (u if j == k else positions[j])
                terms = coefficients_in(p.compose(*values), u)
                if len(terms) > 1 and all(c.is_constant() for c in terms):
                    line = fmpq_poly([c.leading_coefficient() if c else 0 for c in terms])
                    ends = fmpq_poly([0, -1, 1])  # u² - u, which makes stops of u = 0 and u = 1
                    for stop in _stops(line * ends):
                        yield locate(cell, [*positions[:k], stop, *positions[k + 1 :]])


def _relevant(p: fmpq_mpoly, cell: Cell) -> list[int]:
    """The variables of ``p``, and those that their bounds use."""
    used, result = [p], []
    for level in cell:
        if any(q.degrees()[level.index] > 0 for q in used):
            used += [level.start, level.width]
            result.append(level.index)
    return result


def _halves(cell: Cell, index: int) -> list[Cell]:
    k = next(k for k, level in enumerate(cell) if level.index == index)
    return [(*cell[:k], half, *cell[k + 1 :]) for half in cell[k].halves()]


def _grid(cell: Cell, inner: bool) -> Iterator[tuple[fmpq, ...]]:
    axes = [_inner_positions(level) if inner else _outer_positions(level) for level in cell]
    return islice(product(*axes), _GRID)


def _inner_positions(level: Level) -> list[fmpq]:
    """Two short values of u, so that a counterexample is easy to read."""
    return [HALF, fmpq(2, 3) if level.bounded else fmpq(2)]


def _outer_positions(level: Level) -> list[fmpq]:
    """The middle, the ends that belong to the level, and a value towards each end."""
    positions = [HALF]
    if level.closed_start:
        positions.append(ZERO)
    if level.closed_end:
        positions.append(ONE)
    positions.append(_NEAR_END if level.bounded else _FAR_OUT)
    positions.append(_NEAR_START)
    return positions


def _stops(line: fmpq_poly) -> list[fmpq]:
    """The rational roots, and a short rational between each two neighbouring roots and beyond the last."""
    with ctx.workprec(_ROOT_BITS):
        roots = real_roots((line // line.gcd(line.derivative())).coeffs())
        radii = [(to_rational(r.mid()), to_rational(r.rad())) for r, _ in roots]
    stops = [-f[0] / f[1] for _, f in roots if f.degree() == 1]
    stops += [_simplest(a + r, b - s) for (a, r), (b, s) in zip(radii, radii[1:]) if a + r < b - s]
    stops.append(fmpq(radii[-1][0].floor() + 2))  # more than 1 beyond the midpoint of the last root's ball
    return [u for u in stops if u >= 0]


def _simplest(low: fmpq, high: fmpq) -> fmpq:
    """A decimal with few digits strictly between two rationals."""
    scale = ONE
    while ((low * scale).floor() + 1) / scale >= high:
        scale *= 10
    return ((low * scale).floor() + 1) / scale
