"""The region falls into cases, on each of which the pivot path is constant, with that growth."""

from ..basics import Budget, Json, need, permutation
from ..elimination.matrices import read_matrix
from ..elimination.paths import follow
from ..elimination.rules import RULE_KEYS, rule_of
from ..elimination.unswapped import check_growth
from . import words
from .pieces import check_partition
from .setting import Setting

KEYS = (*RULE_KEYS, "ties", "symbols", "where", "cases")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    def check_case(piece: Setting, case: Json, own: Json) -> None:
        A = read_matrix(piece.formulas, claim["matrix"], own)
        path = follow(piece.formulas.compare, A, rule_of(claim), claim["ties"])
        need(permutation(case["rows"], len(A)) == path.rows, "the rows of a case are wrong")
        need(permutation(case["cols"], len(A[0])) == path.cols, "the columns of a case are wrong")
        count = "breakdown" if path.breaks_down else "rank"  # the number of steps taken
        need({"breakdown", "rank"} & set(case) == {count}, "a case does not say how elimination ends")
        need(case[count] == path.rank, f"the {count} of a case is wrong")
        check_growth(piece.formulas, path.norm, path.run, case, own)

    check_partition(claim, proof, budget, check_case)


def statement(claim: Json) -> str:
    return (
        f"{words.matrix_everywhere(claim)} is in exactly one of the {len(claim['cases'])} cases listed, and "
        f"{words.strategy(claim)} takes that case's path, with its growth where one is stated"
    )
