"""Symmetric elimination: swap one or two lines to the front, and eliminate them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from exactbfly.errors import Undecided
from exactbfly.numbers.fields import Element
from exactbfly.runtime import progress
from exactbfly.symmetric.blocks import Block, Pivot
from exactbfly.symmetric.rules import Lines, SymmetricRule, moved_to_the_front
from exactbfly.symmetric.views import Test, view_of

KEPT_UP_TO = 16  # the order up to which the blocks are kept, to be shown


@dataclass(frozen=True, eq=False)
class Ratio:
    """A test against α, with the original lines of its entries, and their values as the rule measures them."""

    above: tuple[tuple[int, int], ...]
    below: tuple[tuple[int, int], ...]
    values: tuple[Element, ...]
    passed: bool


@dataclass(frozen=True, eq=False)
class Step:
    """``before`` and ``after`` are the original lines of the block, before and after the swaps."""

    before: tuple[int, ...]
    after: tuple[int, ...]
    pivot: Pivot
    peaks: list[Element]
    ratios: tuple[Ratio, ...]
    block: list[list[Element]] | None

    @property
    def size(self) -> int:
        return len(self.pivot.D)


# choose(block, its original lines): the lines to take, and the tests that led to them.
Chooser = Callable[[Block, tuple[int, ...]], tuple[Lines, list[Test]]]


def by_rule(rule: SymmetricRule) -> Chooser:
    def choose(block: Block, _: tuple[int, ...]) -> tuple[Lines, list[Test]]:
        view = view_of(block)
        return rule.choose(view), view.tests

    return choose


def ratios_of(block: Block, lines: tuple[int, ...], tests: list[Test]) -> tuple[Ratio, ...]:
    ratios = []
    for above, below, passed in tests:
        named = [tuple((lines[i], lines[j]) for i, j in places) for places in (above, below)]
        ratios.append(Ratio(named[0], named[1], tuple(block.measured(*place) for place in (*above, *below)), passed))
    return tuple(ratios)


def _steps(block: Block, choose: Chooser, lines: tuple[int, ...]) -> Iterator[Step]:
    is_kept = block.order <= KEPT_UP_TO
    while block.order:
        if not block.is_finite():
            raise Undecided("the floats overflow")
        taken, tests = choose(block, lines)
        if not taken:
            return
        arrangement, places = moved_to_the_front(block.order, taken), range(block.order)
        kept = [[block.value(i, j) for j in places] for i in places] if is_kept else None
        after, (pivot, rest) = tuple(lines[k] for k in arrangement), block.after(arrangement, len(taken))
        yield Step(lines, after, pivot, block.peaks(), ratios_of(block, lines, tests), kept)
        block, lines = rest, after[len(taken) :]


def eliminate(block: Block, choose: Chooser, lines: Sequence[int] | None = None) -> tuple[Step, ...]:
    """It ends early if the chooser is stuck. ``lines`` are the block's original ones, if they are not in order."""
    return tuple(progress(_steps(block, choose, tuple(lines or range(block.order))), "eliminating"))
