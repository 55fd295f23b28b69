"""After some steps with no swap, an entry is larger than the pivot. With symbols, this is at one point."""

from .. import setting, words
from ..basics import Budget, Json, index, need, permutation
from ..blocks import Block
from ..comparisons import Comparisons
from ..elimination import RULES, check_growth, check_pivoted
from ..formulas import Formulas
from ..matrices import Rows, read_matrix

KEYS = ("pivot", "symbols", "where", "witness", "order", "growth")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    witness = claim["witness"]
    need(("growth" in claim) == ("order" in claim), "a growth and an order go together")
    if "where" in claim:
        need(set(witness) == {"step", "row", "col", "point"}, "a bad witness")
        need("growth" not in claim, "a refutation at a point has no growth")
        formulas = setting.at_point(claim, proof, witness["point"], budget)
    else:
        need(set(witness) == {"step", "row", "col"}, "a bad witness")
        formulas = setting.everywhere(claim, proof, budget)
    A = read_matrix(formulas, claim["matrix"])
    _check_witness(formulas.compare, A, claim["pivot"], witness)
    if "order" in claim:
        _check_order(formulas, A, claim, proof)


def _check_witness(compare: Comparisons, A: Rows, rule: str, witness: Json) -> None:
    """A pivoted matrix would come to this very block, and its pivot would then be valid. It is not.

    This is at one point: a claim with symbols has had them replaced by the witness's values.
    """
    step = index(witness["step"], min(len(A), len(A[0])))
    block = Block.of(compare, A)
    for k in compare.ring.budget.steps(step, "checking the witness"):
        need(compare.nonzero(block.entry(0, 0)), f"at step {k + 1} the pivot is zero")
        block = block.after_pivot(0, 0)
    i, j = index(witness["row"], len(A)) - step, index(witness["col"], len(A[0])) - step
    need(i >= 0 and j >= 0, "the witness is not in the block")
    entry, pivot = block.entry(i, j), block.entry(0, 0)
    # Under every rule, a zero pivot is valid only in a block that is all zero.
    need(_is_searched(rule, i, j) or compare.vanishes(pivot), "the rule does not look at the witness")
    need(
        compare.nonzero(entry) and compare.larger_where_nonzero(entry, pivot),
        "the witness is not larger than the pivot",
    )


def _is_searched(rule: str, i: int, j: int) -> bool:
    """Whether the rule compares entry (i, j) of a block with the pivot at (0, 0)."""
    need(rule in RULES, "an unknown pivot rule")
    if rule == "partial":
        return j == 0
    if rule == "rook":
        return i == 0 or j == 0
    return rule == "complete"


def _check_order(formulas: Formulas, A: Rows, claim: Json, proof: Json) -> None:
    """With its rows and columns in that order, the matrix is pivoted, with that growth."""
    order = claim["order"]
    need(set(order) == {"rows", "cols"}, "a bad order")
    rows, cols = permutation(order["rows"], len(A)), permutation(order["cols"], len(A[0]))
    reordered = [[A[i][j] for j in cols] for i in rows]
    run = check_pivoted(formulas.compare, reordered, claim["pivot"])
    check_growth(formulas, reordered, run, claim["growth"], proof["unit"])


def statement(claim: Json) -> str:
    w = claim["witness"]
    text = f"{words.matrix(claim)} is not {words.PIVOTED[claim['pivot']]}"
    text += f": at step {w['step'] + 1}, entry ({w['row'] + 1},{w['col'] + 1}) is larger than the pivot"
    if "where" in claim:
        return f"at the point {words.short(w['point'])}, one of the {words.region(claim)}, {text}"
    if "order" in claim:
        return f"{text}; with its rows and columns in the listed order, it is{words.growths(claim)}"
    return text
