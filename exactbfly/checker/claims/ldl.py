"""The matrix is symmetric, and the rule gives P A Pᵀ = L D Lᵀ with these rows, this D and this inertia.

L is not listed, since elimination fixes it. It is invertible, so by Sylvester's law A has the inertia of D.
Among complex numbers the matrix is Hermitian, and each transpose here is a conjugate one.
"""

from flint import fmpq

from ..basics import Budget, Json, need, permutation
from ..elimination.matrices import read_entries
from ..elimination.symmetric import SYMMETRIC_RULES
from ..elimination.unswapped import Run, check_growth
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.complex import abs1, conjugate
from ..numbers.formulas import Formulas
from ..numbers.signs import NEGATIVE
from . import words
from .pieces import check_everywhere

KEYS = ("rule", "magnitude", "symbols", "where", "rows", "D", "inertia", "growth")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    need(set(claim["matrix"]) == {"entries"}, "a symmetric matrix is given by its entries")
    # The first is up to a scalar, whose sign matters here. The second speaks of 1 x 1 pivots alone.
    need(not {"scales", "separation"} & set(proof), "a symmetric factorisation takes no scales and no separation")
    check_everywhere(claim, proof, budget, lambda piece, own: _check_piece(piece.formulas, claim, own))


def _check_piece(formulas: Formulas, claim: Json, proof: Json) -> None:
    compare, A = formulas.compare, read_entries(formulas, claim["matrix"])
    n = len(A)
    need(len(A[0]) == n, "the matrix is not square")
    differences = (A[i][j] - conjugate(A[j][i]) for i in range(n) for j in range(i + 1))
    need(all(map(compare.vanishes, differences)), "the matrix is not symmetric")
    S, left, rows, signs, run = A, list(range(n)), list[int](), list[int](), Run()
    for k in compare.ring.budget.steps(len(claim["D"]), "checking"):
        need(bool(S), "D has too many blocks")
        peaks = compare.peaks(x for i, row in enumerate(S) for x in row[: i + 1])
        run.possible += peaks
        run.certain += peaks
        measured = _by_abs1(compare, S) if "magnitude" in claim else S
        taken = [left[i] for i in SYMMETRIC_RULES[claim["rule"]](compare, measured)]
        order = _with_those_in_front(left, taken)
        S, size = _rearranged(S, [left.index(line) for line in order]), len(taken)
        _check_block(formulas, [row[:size] for row in S[:size]], claim["D"][k], k)
        signs += _signs_of_the_pivot(compare, S, size)
        S, left, rows = _after_the_pivot(compare, S, size), order[size:], rows + taken
    need(not S, "D has too few blocks")
    need(permutation(claim["rows"], n) == rows, "the rows are wrong")
    need(claim["inertia"] == [signs.count(sign) for sign in (1, -1, 0)], "the inertia is wrong")
    check_growth(formulas, A, run, claim, proof)


def _by_abs1(compare: Comparisons, S: Rows) -> Rows:
    """The diagonal is real, and keeps its signs."""
    return [[x if i == j else abs1(compare, x) for j, x in enumerate(row)] for i, row in enumerate(S)]


def _with_those_in_front(lines: list[int], taken: list[int]) -> list[int]:
    """Each in turn changes places with the next line in front."""
    order = list(lines)
    for k, line in enumerate(taken):
        place = order.index(line)
        order[k], order[place] = order[place], order[k]
    return order


def _rearranged(S: Rows, places: list[int]) -> Rows:
    return [[S[i][j] for j in places] for i in places]


def _check_block(formulas: Formulas, pivot: Rows, claimed: list[list[str]], step: int) -> None:
    need([len(row) for row in claimed] == [len(pivot)] * len(pivot), f"block {step + 1} of D has the wrong size")
    for row, texts in zip(pivot, claimed):
        for x, text in zip(row, texts):
            need(formulas.compare.vanishes(x - formulas.entry(text)), f"block {step + 1} of D is wrong")


def _signs_of_the_pivot(compare: Comparisons, S: Rows, size: int) -> list[int]:
    """Those of its eigenvalues. A pivot is shown to be invertible everywhere, or else its whole column to be zero."""
    if size == 2:
        determinant = S[0][0] * S[1][1] - S[1][0] * conjugate(S[1][0])
        need(compare.signs(determinant) == NEGATIVE, "a 2 x 2 pivot is not shown to have a negative determinant")
        return [1, -1]
    if compare.vanishes(S[0][0]):
        need(all(compare.vanishes(row[0]) for row in S), "a zero pivot stands over a column that is not zero")
        return [0]
    signs = compare.signs(S[0][0])
    need(len(signs) == 1 and 0 not in signs, "a pivot is not shown to have one sign")
    return list(signs)


def _after_the_pivot(compare: Comparisons, S: Rows, size: int) -> Rows:
    """The Schur complement: the rest, less C E⁻¹ Cᵀ, for the pivot E and the columns C below it."""
    below, rest = [row[:size] for row in S[size:]], [row[size:] for row in S[size:]]
    if size == 1 and compare.vanishes(S[0][0]):
        return rest
    if size == 1:
        reciprocal = fmpq(1) / S[0][0]
        multipliers = [[x * reciprocal] for (x,) in below]
    else:
        a, b, c = S[0][0], S[1][0], S[1][1]
        reciprocal = fmpq(1) / (a * c - b * conjugate(b))
        multipliers = [[(c * x - b * y) * reciprocal, (a * y - conjugate(b) * x) * reciprocal] for x, y in below]
    for i, own in enumerate(multipliers):
        for j in range(i + 1):
            for l, u in zip(own, below[j]):
                rest[i][j] = rest[i][j] - l * conjugate(u)
            rest[j][i] = conjugate(rest[i][j])
    return rest


def statement(claim: Json) -> str:
    positive, negative, zero = claim["inertia"]
    kind, by = "Hermitian" if "numbers" in claim else "symmetric", " by abs1" if "magnitude" in claim else ""
    return (
        f"{words.matrix_everywhere(claim)} is {kind}, with {positive} positive, {negative} negative and {zero} zero "
        f"eigenvalues; {claim['rule']} pivoting{by} gives P A P' = L D L' with the rows and the D listed"
        f"{words.growths(claim)}"
    )
