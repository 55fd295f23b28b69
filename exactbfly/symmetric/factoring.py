"""From a symmetric matrix to its exact factorisation."""

from exactbfly.errors import Breakdown, Undecided
from exactbfly.matrices.matrix import Matrix
from exactbfly.matrices.pieces import Piece, explore, with_walls
from exactbfly.numbers.display import brief
from exactbfly.proving.everywhere import why_unfinished
from exactbfly.results import listing
from exactbfly.symbolic.failures import PathVaries, Unproved
from exactbfly.symbolic.field import reals_on_the_region
from exactbfly.symbolic.region import NeedsWall, point_text
from exactbfly.symmetric.blocks import first_block
from exactbfly.symmetric.engine import by_rule, eliminate
from exactbfly.symmetric.result import LDL, direction_json
from exactbfly.symmetric.rules import symmetric_rule


class Stuck(Breakdown):
    """Diagonal pivoting has met a block whose diagonal is zero, and which is not. ``step`` lines are gone."""

    def __init__(self, step: int, advice: str = "", details: dict[str, object] | None = None) -> None:
        ArithmeticError.__init__(self, step, advice, details)
        self.step, self.advice, self.details = step, advice, details or {}

    def __str__(self) -> str:
        return (
            f"diagonal pivoting cannot go on at step {self.step + 1}: the block that is left has a zero diagonal, and "
            f"is not zero. So the matrix is indefinite{self.advice}. The other rules take a 2 x 2 pivot there"
        )


def _stuck(matrix: Matrix, step: int) -> Stuck:
    try:
        run = _ldl(matrix, "bunch-kaufman")
    except Undecided:
        return Stuck(step)
    details = {"inertia": list(run.inertia), "semidefinite": False} | direction_json(matrix, run._negative)
    if run._negative is None:
        return Stuck(step, "", details)
    x, value = run._negative
    vector = listing(len(x), lambda k: brief(matrix.true_value(x[k])))
    return Stuck(step, f": x = ({vector}) gives x'Ax = {brief(matrix.true_value(value))}", details)


def _ldl(matrix: Matrix, pivot: str) -> LDL:
    matrix.require_one_field()
    rule = symmetric_rule(pivot)
    result = LDL(matrix, pivot, eliminate(first_block(matrix, rule.by_abs1), by_rule(rule)))
    if len(result.rows) < matrix.shape[0]:
        raise _stuck(matrix, len(result.rows))
    result.inertia  # noqa: B018 (on a region, this proves that it is the same everywhere)
    return result


def _outcome(piece: Piece) -> object:
    run = piece.result
    return run.step if isinstance(run, Stuck) else (run.rows, run.blocks, run.inertia)


def _in_pieces(matrix: Matrix, pivot: str) -> LDL:
    """A search or a test may vary while the path does not. So cut the region until each is settled."""
    known: list[Piece] = []

    def job(piece: Matrix) -> LDL | Stuck:
        try:
            run = _ldl(piece, pivot)
        except Stuck as stuck:
            return stuck
        run.region_growth  # noqa: B018 (its proofs belong to this piece)
        return run

    def differs(piece: Piece) -> bool:
        if piece.result is not None and piece.point is not None:
            known.append(piece)
        return bool(known) and _outcome(known[-1]) != _outcome(known[0])

    whole = explore(matrix, with_walls(job), is_enough=differs)
    if known and _outcome(known[-1]) != _outcome(known[0]):
        raise OutcomeVaries(known[0].point or {}, known[-1].point or {})
    if reason := why_unfinished(whole):
        raise Undecided(reason)
    first = known[0].result
    if any(_outcome(piece) != _outcome(known[0]) for piece in whole.leaves()):
        raise Undecided("the path differs on a part of the region that may be empty")
    if isinstance(first, Stuck):
        raise Stuck(first.step)
    matrix.require_one_field()
    taken = (step.after[: step.size] for step in first.steps)
    steps = eliminate(first_block(matrix), lambda _, lines: (tuple(map(lines.index, next(taken))), []))
    return LDL(matrix, pivot, steps, whole)


def ldl(matrix: Matrix, pivot: str) -> LDL:
    """``matrix`` comes from ``symmetric_matrix``."""
    try:
        result = _ldl(matrix, pivot)
    except (Unproved, NeedsWall):
        return _in_pieces(matrix, pivot)
    if matrix.region and next(reals_on_the_region(matrix.field).points(), None) is None:
        raise Undecided(f"no point with {matrix.region} was found, so the region may be empty")
    return result


class OutcomeVaries(PathVaries):
    def __str__(self) -> str:
        first, second = map(point_text, self.points)
        return f"the pivot path or the inertia differs between ({first}) and ({second}): take a smaller region"
