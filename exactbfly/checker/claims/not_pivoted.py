"""After some steps with no swap, an entry is larger than the pivot. With symbols, this is at one point."""

from collections.abc import Callable
from functools import partial

from ..basics import Budget, Json, index, need, permutation
from ..elimination.kronecker import check_by_lemma, entries_at
from ..elimination.matrices import read_matrix, read_rotations
from ..elimination.rules import RULE_KEYS, Rule, rule_of
from ..elimination.unswapped import check_growth, check_pivoted, first_block
from ..numbers.comparisons import Comparisons, Rows
from . import setting, words

KEYS = (*RULE_KEYS, "symbols", "where", "witness", "order", "growth", "growth_between")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    witness, has_growth = claim["witness"], "growth" in claim or "growth_between" in claim
    need(has_growth == ("order" in claim), "a growth and an order go together")
    if "where" in claim:
        need(set(witness) == {"step", "row", "col", "point"}, "a bad witness")
        need(not has_growth, "a refutation at a point has no growth")
        formulas = setting.at_point(claim, proof, witness["point"], budget)
    else:
        need(set(witness) == {"step", "row", "col"}, "a bad witness")
        formulas = setting.of_one_matrix(claim, proof, budget)
    if "lemma" in proof:
        rotations = read_rotations(formulas, claim["matrix"])
        shape = (2 ** len(rotations),) * 2
        _check_witness(formulas.compare, shape, partial(entries_at, rotations), rule_of(claim), witness)
        check_by_lemma(formulas, rotations, *_order(claim, shape), claim, proof)
        return
    A = read_matrix(formulas, claim["matrix"], proof)
    shape = len(A), len(A[0])
    _check_witness(formulas.compare, shape, partial(_part, A), rule_of(claim), witness)
    if "order" in claim:
        reordered = _part(A, *_order(claim, shape))
        check_growth(formulas, reordered, check_pivoted(formulas.compare, reordered, rule_of(claim)), claim, proof)


def _part(A: Rows, rows: list[int], cols: list[int]) -> Rows:
    return [[A[i][j] for j in cols] for i in rows]


def _order(claim: Json, shape: tuple[int, ...]) -> tuple[list[int], list[int]]:
    order = claim["order"]
    need(set(order) == {"rows", "cols"}, "a bad order")
    return permutation(order["rows"], shape[0]), permutation(order["cols"], shape[1])


def _check_witness(
    compare: Comparisons,
    shape: tuple[int, ...],
    part: Callable[[list[int], list[int]], Rows],
    rule: Rule,
    witness: Json,
) -> None:
    """A pivoted matrix would come to this very block, and its pivot would then be valid. It is not.

    This is at one point: a claim with symbols has had them replaced by the witness's values. The pivot and the witness
    depend only on their own lines and those of the earlier pivots, so only that ``part`` of the matrix is eliminated.
    """
    step, i, j = index(witness["step"], min(shape)), index(witness["row"], shape[0]), index(witness["col"], shape[1])
    need(i >= step and j >= step, "the witness is not in the block")
    block = first_block(compare, part([*range(step + 1), i], [*range(step + 1), j]))
    for k in compare.ring.budget.steps(step, "checking the witness"):
        need(compare.nonzero(block.entry(0, 0)), f"at step {k + 1} the pivot is zero")
        block = block.after_pivot(0, 0)
    block = rule.measured(block, lambda i, j: i == j)
    pivot, entry = block.entry(0, 0), block.entry(1, 1)
    if rule.is_weighted:
        scales = rule.scales(compare, part([step, i], list(range(shape[1]))))
        need(i > step or compare.vanishes(pivot), "the witness is in the pivot's row")
        weighed = rule.weighed(block, scales)
        pivot, entry = weighed.entry(0, 0), weighed.entry(1, 1)
    # Under every rule, a zero pivot is valid only in a block that is all zero.
    need(rule.is_searched(i - step, j - step) or compare.vanishes(pivot), "the rule does not look at the witness")
    need(
        compare.nonzero(entry) and compare.larger_where_nonzero(entry, pivot),
        "the witness is not larger than the pivot",
    )


def statement(claim: Json) -> str:
    w = claim["witness"]
    text = f"{words.matrix(claim)} is not {words.pivoted(claim)}"
    text += f": at step {w['step'] + 1}, entry ({w['row'] + 1},{w['col'] + 1}) is larger than the pivot"
    if rule_of(claim).is_weighted:
        text += ", once the rule has weighed them"
    if "where" in claim:
        return f"at the point {words.short(w['point'])}, one of the {words.region(claim)}, {text}"
    if "order" in claim:
        return (
            f"{text}; with its rows and columns in the listed order, it is {words.pivoted(claim)}{words.growths(claim)}"
        )
    return text
