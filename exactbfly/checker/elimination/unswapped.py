"""Elimination with no swap: that each pivot is valid, and what the growth is."""

from dataclasses import dataclass, field

from flint import fmpq

from ..basics import Json, listed, need, some
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.formulas import Formulas
from ..numbers.quotients import Number, Quotient
from ..numbers.syntax import rational
from ..regions.on_region import OnRegion
from .blocks import Block
from .enclosed import BySeparation, EnclosedBlock
from .growth import claimed_peaks, matrix_peaks
from .rules import Rule

_INTEGERS_FROM = 32  # the order from which machine integers are tried


@dataclass
class Run:
    """The peaks of the blocks of an elimination.

    On a region, elimination may end sooner at some points than at others. ``possible`` holds the peaks of every
    block that exists at some point, and ``certain`` those of the blocks that exist at every point.
    """

    possible: list[Number] = field(default_factory=list)
    certain: list[Number] = field(default_factory=list)


def first_block(compare: Comparisons, A: Rows) -> Block:
    """The whole matrix, in the form that suits its numbers, for elimination with no swap."""
    if isinstance(compare, BySeparation):
        return EnclosedBlock.of(compare, A)
    if len(A) >= _INTEGERS_FROM:
        from .integers import integer_block  # NumPy is loaded, and trusted, only here

        return integer_block(compare, A) or Block.of(compare, A)
    return Block.of(compare, A)


def check_pivoted(compare: Comparisons, A: Rows, rule: Rule) -> Run:
    """At every point and every step, entry (k, k) is a valid pivot under the rule, or the block is zero.

    Each step speaks only of the points at which all earlier pivots are nonzero. At the others, elimination has ended.
    """
    run, block = Run(), first_block(compare, A)
    scales, reached_everywhere = rule.scales(compare, A), True
    ceilings: dict[Number, Number] = {}
    for step in compare.ring.budget.steps(min(block.shape), "checking"):
        pivot = block.entry(0, 0)
        if compare.vanishes(pivot):
            _check_block_is_zero(block, step)
            break
        weighed = rule.weighed(rule.measured(block, rule.is_searched), scales[step:], width=1)
        _check_pivot_is_largest(weighed, rule, ceilings, step)
        peaks = rule.block_peaks(block, pivot)
        run.possible += peaks
        if reached_everywhere:
            run.certain += peaks
        if not reached_everywhere or not compare.nonzero(pivot):
            _check_zero_pivot_ends_elimination(block, rule, step)
            reached_everywhere = False
        block = block.after_pivot(0, 0)
    return run


def _check_block_is_zero(block: Block, step: int) -> None:
    """Under every rule, a zero pivot is valid only in a block that is all zero."""
    need(block.is_zero(), f"at step {step + 1} the pivot is zero and the block is not")


def _check_pivot_is_largest(block: Block, rule: Rule, ceilings: dict[Number, Number], step: int) -> None:
    """The pivot is no smaller than the peaks of what the rule searches, and hence than all of it."""
    for x in rule.searched_peaks(block):
        largest = _no_smaller(block.compare, block.entry(0, 0), x, ceilings)
        need(largest, f"at step {step + 1} the pivot is not shown to be largest")


def _no_smaller(compare: Comparisons, pivot: Number, x: Number, ceilings: dict[Number, Number]) -> bool:
    """|pivot| ≥ |x|.

    ``ceilings[x]`` is an earlier pivot that was shown to be no smaller than x, at points that include ours. If this
    pivot is no smaller than that one, transitivity saves comparing it with each x again.
    """
    if not (isinstance(x, Quotient) and isinstance(compare, OnRegion)):
        return compare.at_least(pivot, x)
    if x in ceilings and compare.at_least(pivot, ceilings[x]):
        return True
    if not compare.at_least(pivot, x):
        return False
    ceilings[x] = pivot
    return True


def _check_zero_pivot_ends_elimination(block: Block, rule: Rule, step: int) -> None:
    """For a pivot that is not shown to be nonzero: wherever it is zero, so is the whole block.

    That is so for a 1 x 1 block. It is so too if the block was searched, for then the pivot has been shown to dominate.
    """
    need(block.shape == (1, 1) or rule.searches_block, f"at step {step + 1} the pivot may be zero")


def check_growth(formulas: Formulas, A: Rows, run: Run, claim: Json, proof: Json) -> None:
    """Whichever of the two statements about the growth the claim makes."""
    if "growth" in claim:
        _check_growth_formula(formulas, A, run, claim["growth"], proof.get("unit", [0, 0]))
    if "growth_between" in claim:
        _check_growth_bounds(formulas.compare, A, run, *map(rational, listed(claim["growth_between"])))


def _check_growth_formula(formulas: Formulas, A: Rows, run: Run, growth: str, unit: object) -> None:
    """No block that may exist exceeds the claim, and blocks that exist everywhere attain it."""
    claimed = claimed_peaks(formulas, growth, A, unit, run.certain)
    need(
        formulas.compare.covers(claimed, run.possible) and formulas.compare.covers(run.certain, claimed),
        "the growth is not shown to be the one claimed",
    )


def _check_growth_bounds(compare: Comparisons, A: Rows, run: Run, low: fmpq, high: fmpq) -> None:
    """low·‖A‖ is attained in some block, and high·‖A‖ is exceeded in none. A has a nonzero entry."""
    norm = matrix_peaks(compare, A)
    need(0 <= low <= high and some(norm, compare.nonzero), "the growth has no such bounds")
    need(compare.covers(run.certain, [low * x for x in norm]), "the growth is not shown to reach its lower bound")
    need(compare.covers([high * x for x in norm], run.possible), "the growth is not shown to keep to its upper bound")
