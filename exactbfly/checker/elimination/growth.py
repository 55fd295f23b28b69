"""A growth formula. Growth is the greatest magnitude in any block, over the greatest magnitude in the matrix."""

from typing import Any

from flint import fmpq

from ..basics import index, need
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.complex import Modulus
from ..numbers.formulas import Formulas
from ..numbers.quotients import Number, Quotient
from ..numbers.syntax import Formula, parse
from ..regions.on_region import OnRegion

_ONE = Formula("integer", text="1")


def term(formulas: Formulas, formula: Formula) -> Any:
    """A number whose *magnitude* is the value of a term. Among complex numbers, the term's square is enough."""
    if not formulas.is_complex:
        return _real_term(formulas, formula)
    if formula.calls("sqrt"):
        square = _real_term(formulas, formula.parts[0])
    else:
        q, x = (fmpq(1), _real_term(formulas, formula)) if formula.calls("Abs") else _root_and_rest(formulas, formula)
        square = q * x * x
    return Modulus(square)


def _root_and_rest(formulas: Formulas, formula: Formula) -> tuple[fmpq, Number]:
    q, x = formulas.root_and_rest(formula)
    return q, _not_negative(formulas, x)


def _real_term(formulas: Formulas, formula: Formula) -> Number:
    """It is Abs(formula), or a formula that is not negative."""
    if formula.calls("Abs"):
        return formulas.value(formula.parts[0])
    return _not_negative(formulas, formulas.value(formula))


def _not_negative(formulas: Formulas, x: Number) -> Number:
    if isinstance(x, Quotient):  # the same value, with 1 + t² for the square of a secant
        x = formulas.ring.quotient(*map(formulas.ring.without_squares, (x.num, x.den)))
    need(-1 not in formulas.compare.signs(x), "a magnitude may be negative")
    return x


def claimed_peaks(formulas: Formulas, growth: str, A: Rows, unit: object, met: list[Number]) -> list[Number]:
    """Numbers whose greatest magnitude is the claimed growth times ‖A‖max, everywhere.

    Let the growth be Max(upper terms)/Max(lower terms), and e the unit. Check that |e|·Max(lower terms) is ‖A‖max.
    That is not zero, since e is an entry and is nowhere zero. So growth·‖A‖max = |e|·Max(upper terms).

    ``met`` are peaks of blocks that exist at every point. Those of other blocks may lack a value at some point, and
    would then say nothing of the claim there.
    """
    e, compare = _unit(formulas, A, unit), formulas.compare
    upper, lower = ([term(formulas, x) * e for x in terms] for terms in _upper_and_lower_terms(parse(growth)))
    norm = matrix_peaks(compare, A)
    _check_norm(compare, norm, _with_those_met(compare, lower, norm))
    return _with_those_met(compare, upper, met)


def _with_those_met(compare: Comparisons, claimed: list[Number], met: list[Number]) -> list[Number]:
    """The same magnitudes: the claimed numbers, and those numbers that elimination met which have one of them.

    With roots or irrational coefficients a function has several spellings, and the proof's hints are for those met.
    """
    if not isinstance(compare.real, OnRegion) or not compare.real.has_several_spellings:
        return claimed
    return claimed + [y for y in met if any(compare.same_size(x, y) for x in claimed)]


def matrix_peaks(compare: Comparisons, A: Rows) -> list[Number]:
    distinct: dict[int, Number] = {}
    for row in A:
        distinct.update(zip(map(id, row), row))
    return compare.peaks(distinct.values())


def _check_norm(compare: Comparisons, norm: list[Number], claimed: list[Number]) -> None:
    """Two lists that cover each other have the same greatest magnitude."""
    equal = compare.covers(claimed, norm) and compare.covers(norm, claimed)
    need(equal, "the growth's denominator is not the matrix's norm")


def _unit(formulas: Formulas, A: Rows, place: Any) -> Number:
    i, j = place
    e = A[index(i, len(A))][index(j, len(A[0]))]
    need(formulas.compare.nonzero(e), "the unit is not shown to be nonzero")
    return e


def _upper_and_lower_terms(growth: Formula) -> tuple[tuple[Formula, ...], tuple[Formula, ...]]:
    """A growth is one term, Max(terms), or either of those over Max(terms)."""
    above, below = growth, _ONE
    if growth.kind == "product":
        *factors, last = growth.parts
        if last.kind == "reciprocal" and last.parts[0].calls("Max"):
            above = factors[0] if len(factors) == 1 else Formula("product", tuple(factors))
            below = last.parts[0]
    return _terms(above), _terms(below)


def _terms(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if formula.calls("Max") else (formula,)
