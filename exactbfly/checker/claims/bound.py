"""The growth is at most ``upper`` wherever it exists on the region, and is at least ``lower`` at ``point``."""

from ..basics import Budget, Json, need
from ..elimination.growth import matrix_peaks
from ..elimination.matrices import read_matrix
from ..elimination.paths import follow
from ..elimination.rules import RULE_KEYS, rule_of
from ..numbers.syntax import rational
from . import setting, words
from .pieces import check_each_piece
from .setting import Setting

KEYS = (*RULE_KEYS, "ties", "symbols", "where", "lower", "upper", "point")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    lower, upper = rational(claim["lower"]), rational(claim["upper"])
    need(0 < lower <= upper, "the bounds are not in order")

    def check_upper(piece: Setting, own: Json) -> None:
        compare = piece.formulas.compare
        path = follow(compare, read_matrix(piece.formulas, claim["matrix"], own), rule_of(claim), claim["ties"])
        ceiling = [upper * x for x in matrix_peaks(compare, path.norm)]
        need(path.breaks_down or compare.covers(ceiling, path.run.possible), "the upper bound is not shown to hold")

    formulas = setting.at_point(claim, proof["point"], claim["point"], budget)
    path = follow(formulas.compare, read_matrix(formulas, claim["matrix"], {}), rule_of(claim), claim["ties"])
    need(path.rank > 0 and not path.breaks_down, "there is no growth at the point")
    floor = [lower * x for x in matrix_peaks(formulas.compare, path.norm)]
    need(formulas.compare.covers(path.run.certain, floor), "the growth at the point is below the lower bound")
    check_each_piece(claim, proof, budget, check_upper)


def statement(claim: Json) -> str:
    return (
        f"{words.matrix_everywhere(claim)} has growth at most {words.short(claim['upper'])} under "
        f"{words.strategy(claim)}, if it has any; at {words.short(claim['point'])} it is at least "
        f"{words.short(claim['lower'])}"
    )
