"""The region falls into cases, each with its own claim about all the ways to break the ties."""

from .. import words
from ..basics import Budget, Json, need
from ..pieces import check_partition
from ..setting import Setting
from . import ties

KEYS = ("pivot", "symbols", "where", "cases")
_CASE_KEYS = {"where", "point", "paths", "patterns", "growth", "growth_min", "growth_max"}


def check(claim: Json, proof: Json, budget: Budget) -> None:
    need(all(set(case) <= _CASE_KEYS for case in claim["cases"]), "a case has a part that nothing checks")

    def check_case(piece: Setting, case: Json, own: Json) -> None:
        ties.check_runs(piece.formulas, claim | case, own)

    check_partition(claim, proof, budget, check_case)


def statement(claim: Json) -> str:
    return (
        f"{words.matrix_everywhere(claim)} is in exactly one of the {len(claim['cases'])} cases listed, and has that "
        f"case's runs of {claim['pivot']} pivoting, with its patterns and any growth that it states"
    )
