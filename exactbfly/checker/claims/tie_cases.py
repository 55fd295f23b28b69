"""The region falls into cases, each with its own claim about all the ways to break the ties."""

from ..basics import Budget, Json
from ..elimination.rules import RULE_KEYS, rule_of
from . import ties, words
from .pieces import check_partition
from .setting import Setting

KEYS = (*RULE_KEYS, "symbols", "where", "cases")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    def check_case(piece: Setting, case: Json, own: Json) -> None:
        ties.check_runs(piece.formulas, claim | case, own)

    check_partition(claim, proof, budget, check_case)


def statement(claim: Json) -> str:
    return (
        f"{words.matrix_everywhere(claim)} is in exactly one of the {len(claim['cases'])} cases listed, and has that "
        f"case's runs of {rule_of(claim).strategy}, with its patterns and any growth that it states"
    )
