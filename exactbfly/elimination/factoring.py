"""From a matrix to its exact factorisation, by the quickest way that its entries allow."""

from itertools import islice

from exactbfly.elimination.bounded.result import by_error_bound
from exactbfly.elimination.factorization import Factorization
from exactbfly.elimination.kernels import by_structure, without_structure
from exactbfly.elimination.rules import Rule, Step
from exactbfly.errors import Breakdown, Undecided
from exactbfly.matrices.matrix import Matrix
from exactbfly.matrices.pieces import explore
from exactbfly.pivot_rules import PivotRule, Position
from exactbfly.symbolic.failures import Counterexample, PathVaries
from exactbfly.symbolic.region import NeedsWall, Point, point_text

_POINTS_TRIED = 4  # beyond the two at which a search differs


def fit_for(matrix: Matrix, rule: PivotRule) -> Matrix:
    """Balls prove ties between entries of a block, and not between weighed ones. Those need exact arithmetic."""
    return matrix.with_exact_arithmetic() if rule.is_weighted else matrix


def run_of(matrix: Matrix, rule: Rule, steps: list[Step]) -> Factorization:
    """Exact steps go into ``steps`` as they are taken, so that after an exception the caller still has them.

    Structure is sought first, except among doubles: they seldom have any, and the search needs them as fractions.
    """
    matrix = fit_for(matrix, rule.pivoting)
    is_of_doubles = matrix.doubles is not None
    if is_of_doubles and (run := by_error_bound(matrix, rule)):
        return run
    if not by_structure(steps, matrix.field, matrix.entries, rule):
        if not is_of_doubles and (run := by_error_bound(matrix, rule)):
            return run
        without_structure(steps, matrix.field, matrix.entries, rule)
    return Factorization(matrix, rule, tuple(steps))


def factor(matrix: Matrix, rule: Rule) -> Factorization:
    steps: list[Step] = []
    try:
        matrix.require_one_field()
        return run_of(matrix, rule, steps)
    except NeedsWall:
        _compare_paths(matrix, rule, [piece.point for piece in explore(matrix, bool).leaves()])
        raise
    except Counterexample as found:  # one search varies; only elimination at two points shows that the path does
        centre = found.field.original(found.field.prover.points.centre())
        _compare_paths(matrix, rule, [centre, found.point, *islice(found.field.points(), _POINTS_TRIED)])
        what = "a search, or the sign of a real or imaginary part," if rule.pivoting.by_abs1 else "a search"
        raise Undecided(
            f"at step {len(steps) + 1} {what} differs between ({point_text(found.point)}) and other points, and yet "
            "the path is the same at both: run exactbfly cases"
        ) from None


def _compare_paths(matrix: Matrix, rule: Rule, points: list[Point | None]) -> None:
    known = [point for point in points if point is not None]
    paths = (_path_at(matrix.specification().at(point), rule) for point in known)
    first = next(paths, None)
    for point, path in zip(known[1:], paths):
        if path != first:
            raise PathVaries(known[0], point) from None


def _path_at(matrix: Matrix, rule: Rule) -> tuple[Position, ...] | str:
    try:
        return factor(matrix, rule).swaps
    except Breakdown as error:
        return str(error)
