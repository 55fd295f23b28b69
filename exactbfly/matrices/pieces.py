"""Doing a job on a region, and where it fails for want of a wall, on each side of that wall in turn."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from exactbfly.deadlines import look, stoppable, unbroken
from exactbfly.errors import Undecided
from exactbfly.matrices.matrix import Matrix
from exactbfly.runtime import current_limits, how_to_raise, limits, progress
from exactbfly.symbolic.failures import EmptyRegion, Unproved
from exactbfly.symbolic.field import RegionField, reals_on_the_region
from exactbfly.symbolic.region import NeedsWall, Point, Region, Wall
from exactbfly.symbolic.signs import only_proofs
from exactbfly.symbolic.walls import own_wall, wall_for_a_doubtful_piece

_BRIEF_SHARE = 32


@dataclass(eq=False)
class Piece:
    """A part of the region. It is cut by a ``wall`` into ``sides``, or is empty, or has a ``result``, or is left.

    ``numbers`` holds the proofs that were made on it.
    """

    region: Region
    wall: Wall | None = None
    sides: list["Piece"] = field(default_factory=list)
    numbers: RegionField | None = None
    matrix: Matrix | None = None
    is_empty: bool = False
    result: Any = None
    reason: str | None = None

    def leaves(self) -> Iterator["Piece"]:
        """The pieces that are not cut, and not shown to be empty. Each point lies in just one."""
        if not self.sides and not self.is_empty:
            yield self
        for side in self.sides:
            yield from side.leaves()

    @cached_property
    def point(self) -> Point | None:
        with unbroken():  # the search for points was made when the piece was, and this only checks one
            return next(self.numbers.points(), None) if self.numbers else None


Job = Callable[[Matrix], Any]  # it raises NeedsWall to have its region cut, and Undecided to give up there


def explore(matrix: Matrix, job: Job, is_enough: Callable[[Piece], bool] | None = None) -> Piece:
    """Depth first. Once a budget is spent, or a finished piece ``is_enough``, the others are left with a reason."""
    assert matrix.region is not None
    whole = Piece(matrix.region)
    waiting = [whole]
    reason = "the search ended early"
    try:
        with stoppable():
            look()
            for count, piece in enumerate(progress(_last_of(waiting), "cases")):
                if count >= current_limits().cases:
                    raise Undecided(f"the search met {how_to_raise('cases')}")
                _work_on(piece, matrix if piece is whole else None, matrix, job)
                waiting[-1:] = reversed(piece.sides)
                if is_enough and not piece.sides and not piece.is_empty and is_enough(piece):
                    break
    except Undecided as error:
        reason = str(error)
    for piece in whole.leaves():
        if piece.result is None and piece.reason is None:
            piece.reason = reason
    return whole


@contextmanager
def briefly() -> Iterator[None]:
    """For proofs whose failure costs only one more wall. The budget is a share of the user's."""
    with limits(subdivisions=1 + current_limits().subdivisions // _BRIEF_SHARE), only_proofs():
        yield


@contextmanager
def or_a_wall() -> Iterator[None]:
    """A comparison that is open asks for a wall."""
    try:
        yield
    except Unproved as error:
        if wall := own_wall(error):
            raise NeedsWall(wall) from None
        raise


def with_walls(job: Job) -> Job:
    """The job, with a wall wherever one of its comparisons is open."""

    def walled(matrix: Matrix) -> Any:
        with or_a_wall(), briefly():
            return job(matrix)

    return walled


def _last_of(waiting: list[Piece]) -> Iterator[Piece]:
    while waiting:
        yield waiting[-1]


def _work_on(piece: Piece, ready: Matrix | None, source: Matrix, job: Job) -> None:
    try:
        matrix = ready or source.specification().on(piece.region)
        matrix.require_one_field()
        numbers = reals_on_the_region(matrix.field)
        if wall := wall_for_a_doubtful_piece(numbers):
            raise NeedsWall(wall)
        piece.matrix, piece.numbers = matrix, numbers
        piece.result = job(matrix)
    except EmptyRegion as empty:
        assert isinstance(empty.field, RegionField)
        piece.numbers, piece.is_empty = empty.field, True
    except NeedsWall as need:
        wall = need.wall
        if any(
            (left, right) == (wall.left, wall.right) and relation in wall.relations
            for left, relation, right in piece.region.walls
        ):
            piece.reason = f"on {piece.region}, a cut makes no progress"
            return
        piece.wall, piece.matrix, piece.numbers = wall, None, None
        piece.sides = [Piece(piece.region.side(wall, relation)) for relation in wall.relations]
    except Undecided as error:
        piece.reason = str(error)
