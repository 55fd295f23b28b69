"""The matrix is pivoted under the rule, with that growth."""

from .. import setting, words
from ..basics import Budget, Json
from ..elimination import check_growth, check_pivoted
from ..matrices import read_matrix

KEYS = ("pivot", "symbols", "where", "growth")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    formulas = setting.everywhere(claim, proof, budget)
    A = read_matrix(formulas, claim["matrix"])
    run = check_pivoted(formulas.compare, A, claim["pivot"])
    if "growth" in claim:
        check_growth(formulas, A, run, claim["growth"], proof["unit"])


def statement(claim: Json) -> str:
    return f"{words.matrix_everywhere(claim)} is {words.PIVOTED[claim['pivot']]}{words.growths(claim)}"
