"""Elimination, for any source of a matrix. ``matrix`` explains ``source`` and the keywords that go with it."""

from functools import reduce
from typing import Literal, Unpack, overload

from exactbfly import repairing as repairs
from exactbfly.butterflies.operations import kronecker_product, specify
from exactbfly.butterflies.orderings import Orderings, all_orderings
from exactbfly.deadlines import budget, extra_time
from exactbfly.elimination import factoring, factorization
from exactbfly.elimination.rules import Rule, named_rule
from exactbfly.errors import OutOfBudget
from exactbfly.keywords import AngleKeywords, SourceKeywords, checks_keywords
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers.convert import to_rational
from exactbfly.proving import bounds, certification, everywhere
from exactbfly.proving import cases as case_search
from exactbfly.sources import matrix
from exactbfly.symbolic.region import parse_region
from exactbfly.tiebreaks import extremes as tie_extremes
from exactbfly.tiebreaks import result as tie_search


def read_in_any_case(source: object, keywords: SourceKeywords) -> Matrix:
    """An undecided result names its matrix, so that is read even if the budget is spent."""
    with extra_time():
        return matrix(source, **keywords)


@checks_keywords
def factor(
    source: object = None,
    pivot: str = "complete",
    ties: str = "column-major",
    *,
    threshold: object = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    **keywords: Unpack[SourceKeywords],
) -> factorization.Factorization:
    """Exact ``PAQ = LU``.

    ``pivot`` is none, partial, rook, complete, scaled, or threshold with a ``threshold`` in (0, 1].
    Complex entries are compared by modulus, or by |Re z| + |Im z| with ``magnitude="abs1"``.
    It raises Breakdown at a zero pivot under ``pivot="none"``, PathVaries if the path differs within a region,
    and Undecided if a comparison cannot be settled.

    >>> from exactbfly import factor
    >>> [str(p) for p in factor(tan="3/4,5/12").pivots]
    ['48/65', '15/13', '13/15', '65/48']
    """
    pivot = named_rule(pivot, threshold, magnitude)
    rule = Rule(pivot, ties)
    with budget(seconds):
        return factoring.factor(matrix(source, **keywords), rule)


@checks_keywords
def certify(
    source: object = None,
    pivot: str = "complete",
    *,
    threshold: object = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    **keywords: Unpack[SourceKeywords],
) -> certification.Certification:
    """Is the matrix pivoted as it stands, so that no swap is needed? With symbols: on the whole region.

    >>> from exactbfly import certify
    >>> result = certify(tan="t1,t2", where="0 <= t2 <= t1 <= 1")
    >>> result.verdict, result.growth
    ('proved', (t1**2 + 1)*(t2**2 + 1))
    """
    pivot = named_rule(pivot, threshold, magnitude)
    with budget(seconds):
        return everywhere.certify_in_time(read_in_any_case(source, keywords), pivot)


@checks_keywords
def cases(
    source: object = None,
    pivot: str = "complete",
    ties: str = "column-major",
    *,
    threshold: object = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    **keywords: Unpack[SourceKeywords],
) -> case_search.Cases:
    """Cut a region into cases, walls included, on each of which the pivot path is constant.

    The budgets are ``seconds`` and ``limits(cases=...)``.

    >>> from exactbfly import cases
    >>> cases(angles="a,b", where="0 < a < pi/4, 0 < b < pi/4").cases
    (<Case: a < b: rows 1, 3, 2, 4; columns 1, 3, 2, 4>, <Case: b <= a: no swap>)
    """
    pivot = named_rule(pivot, threshold, magnitude)
    rule = Rule(pivot, ties)
    with budget(seconds):
        return case_search.cases(read_in_any_case(source, keywords), rule)


@checks_keywords
def bound(
    source: object = None,
    pivot: str = "complete",
    ties: str = "column-major",
    *,
    tol: object = "1e-6",
    threshold: object = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    **keywords: Unpack[SourceKeywords],
) -> bounds.Bound:
    """Enclose the supremum of the growth on a region, to within ``tol``.

    >>> from exactbfly import bound
    >>> result = bound(angles="a,b", where="0 <= a <= pi/4, 0 <= b <= pi/4")
    >>> result.lower, result.upper, result.point
    (Fraction(4, 1), Fraction(4, 1), {'a': pi/4, 'b': pi/4})
    """
    pivot = named_rule(pivot, threshold, magnitude)
    rule = Rule(pivot, ties)
    with budget(seconds):
        return bounds.bound(read_in_any_case(source, keywords), rule, to_rational(tol))


@checks_keywords
def repair(
    source: object = None, pivot: str = "complete", *, seconds: float | None = None, **keywords: Unpack[SourceKeywords]
) -> repairs.Repair:
    """A nearby matrix with short rational entries that is exactly pivoted, for one that nearly is.

    >>> from exactbfly import certify, repair
    >>> almost = [[1, 1.0000000000000002], [-1, 1]]
    >>> certify(almost).verdict, repair(almost).matrix.tolist()[0]
    ('refuted', [Fraction(1, 1), Fraction(1, 1)])
    """
    try:
        with budget(seconds):
            return repairs.repair(matrix(source, **keywords), pivot)
    except OutOfBudget as spent:
        return repairs.Repair(pivot, None, reason=str(spent))


@overload
def ties(
    source: object = ...,
    pivot: str = ...,
    *,
    threshold: object = ...,
    magnitude: str | None = ...,
    seconds: float | None = ...,
    extremes: Literal[False] = ...,
    **keywords: Unpack[SourceKeywords],
) -> tie_search.Ties: ...
@overload
def ties(
    source: object = ...,
    pivot: str = ...,
    *,
    threshold: object = ...,
    magnitude: str | None = ...,
    seconds: float | None = ...,
    extremes: Literal[True],
    **keywords: Unpack[SourceKeywords],
) -> tie_extremes.Extremes: ...
@checks_keywords
def ties(
    source: object = None,
    pivot: str = "complete",
    *,
    threshold: object = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    extremes: bool = False,
    **keywords: Unpack[SourceKeywords],
) -> tie_search.Ties | tie_extremes.Extremes:
    """Every way to break the ties, within the budgets ``seconds`` and ``limits(states=...)``.

    With ``extremes`` only the range of each pivot is kept, and the compiled search is bound by ``limits(memory=...)``.

    >>> from exactbfly import ties
    >>> result = ties(tan="t1,t2,t3", where="0 < t3 < t2 < t1 < 1")
    >>> result.paths, result.growth_max
    (128, (t1**2 + 1)*(t2**2 + 1)*(t3**2 + 1))
    """
    pivot = named_rule(pivot, threshold, magnitude)
    with budget(seconds):
        return (tie_extremes.extremes if extremes else tie_search.ties)(read_in_any_case(source, keywords), pivot)


@checks_keywords
def orderings(*, where: str | None = None, seconds: float | None = None, **angles: Unpack[AngleKeywords]) -> Orderings:
    """The paper's Table 1: which of the n! orderings of a simple butterfly's angles leave the perfect shuffle.

    >>> from exactbfly import orderings
    >>> len(orderings(tan="t1,t2,t3,t4", where="0 < t4 < t3 < t2 < t1 < 1").departures)
    2
    """
    with budget(seconds):
        return all_orderings(specify(**angles), None if where is None else parse_region(where))


@checks_keywords
def kron(first: object, *others: object) -> Matrix:
    """The Kronecker product, outermost factor first.

    >>> from exactbfly import kron
    >>> print(kron([[1, 2]], [[1], ["1/2"]]))
      1  2
    1/2  1
    """
    return reduce(kronecker_product, map(matrix, others), matrix(first))
