"""The matrix is pivoted under the rule, with that growth."""

from ..basics import Budget, Json
from ..elimination.kronecker import check_by_lemma
from ..elimination.matrices import read_matrix, read_rotations
from ..elimination.rules import RULE_KEYS, rule_of
from ..elimination.unswapped import check_growth, check_pivoted
from ..numbers.formulas import Formulas
from . import boxes, words
from .pieces import check_everywhere

KEYS = (*RULE_KEYS, "symbols", "where", "growth", "growth_between")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    if "boxes" in proof:
        boxes.check(claim, proof, budget)
        return
    check_everywhere(claim, proof, budget, lambda piece, own: _check_piece(piece.formulas, claim, own))


def _check_piece(formulas: Formulas, claim: Json, proof: Json) -> None:
    if "lemma" in proof:
        rotations = read_rotations(formulas, claim["matrix"])
        in_place = list(range(2 ** len(rotations)))
        check_by_lemma(formulas, rotations, in_place, in_place, claim, proof)
        return
    A = read_matrix(formulas, claim["matrix"], proof)
    run = check_pivoted(formulas.compare, A, rule_of(claim))
    check_growth(formulas, A, run, claim, proof)


def statement(claim: Json) -> str:
    return f"{words.matrix_everywhere(claim)} is {words.pivoted(claim)}{words.growths(claim)}"
