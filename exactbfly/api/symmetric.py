"""Symmetric matrices: P A Pᵀ = L D Lᵀ."""

from dataclasses import replace
from typing import Unpack

from exactbfly.api.floats import whole_numbers
from exactbfly.deadlines import budget
from exactbfly.errors import InputError
from exactbfly.keywords import SourceKeywords, checks_keywords
from exactbfly.numbers.decimals import floats_of
from exactbfly.pivot_rules import with_magnitude
from exactbfly.sources import matrix
from exactbfly.symmetric import audit, factoring, library
from exactbfly.symmetric.result import LDL
from exactbfly.symmetric.rules import symmetric_rule
from exactbfly.symmetric.symmetry import symmetric_matrix

_SINGLE, _DOUBLE = (24, "binary32"), (None, 53, "binary64")


@checks_keywords
def ldl(
    source: object = None,
    pivot: str = "bunch-kaufman",
    *,
    triangle: str | None = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    **keywords: Unpack[SourceKeywords],
) -> LDL:
    """Exact ``P A Pᵀ = L D Lᵀ`` for a symmetric or Hermitian matrix, with its rank and inertia.

    ``pivot`` is bunch-kaufman, rook, bunch-parlett or diagonal. A matrix that is not symmetric is refused, unless
    ``triangle`` is lower or upper, and then only that is read. It raises Breakdown if diagonal pivoting cannot go on,
    and PathVaries if the path or the inertia differs within a region. ``magnitude`` is as for ``factor``.

    >>> from exactbfly import ldl
    >>> F = ldl([[1, 2], [2, 1]])
    >>> F.blocks, tuple(F.inertia), F.negative_vector
    ((2,), (1, 1, 0), [Fraction(1, 1), Fraction(-1, 1)])
    """
    pivot = with_magnitude(pivot, magnitude)
    symmetric_rule(pivot)
    with budget(seconds):
        return factoring.ldl(symmetric_matrix(matrix(source, **keywords), triangle), pivot)


@checks_keywords
def ldl_audit(
    source: object = None,
    pivot: str | None = None,
    *,
    solver: object = None,
    ipiv: object = None,
    precision: int | str | None = None,
    triangle: str | None = None,
    magnitude: str | None = None,
    seconds: float | None = None,
    **keywords: Unpack[SourceKeywords],
) -> audit.LDLAudit:
    """A symmetric factorisation in floats, beside the exact one. Are its pivots valid, and its rank and inertia right?

    Give the run in one of three ways:

    - ``solver``: the tuple from SciPy's ``ldl``, or from its wrapper of ``sytrf`` or ``pstrf``; or the name ``"ldl"``,
      ``"dsytrf"`` or ``"dpstrf"``, to have it run.
    - ``ipiv``: the list from ``dsytrf``; or with ``pivot="rook"``, from ``dsytrf_rook``.
    - neither: it is made here, under ``pivot``, in floats of that ``precision``, by default binary64.

    ``triangle`` is as for ``ldl``, and is also the triangle that the library worked on. For a Hermitian matrix
    the routines are ``hetrf`` and ``pstrf``, and the ``magnitude`` is by default LAPACK's, which is abs1.

    >>> from exactbfly import ldl_audit
    >>> result = ldl_audit([[0, 1, 2], [1, 0, 3], [2, 3, 0]], ipiv=[-3, -3, 3])
    >>> result.verdict, result.float_rows, result.float_blocks
    ('proved', (0, 2, 1), (2, 1))
    """
    if solver is not None and ipiv is not None:
        raise InputError("give either a solver (--audit) or its list of swaps (--ipiv)")
    if isinstance(solver, str) and precision not in _SINGLE + _DOUBLE:
        raise InputError("LAPACK runs in binary64 or binary32")
    with budget(seconds):
        A = symmetric_matrix(matrix(source, **keywords), triangle)
        A.require_numbers()
        if solver is not None:
            runs = library.from_solver(A, solver, triangle, precision in _SINGLE)
        elif ipiv is not None:
            runs = library.from_ipiv(whole_numbers(ipiv), A.shape[0], pivot or "bunch-kaufman", triangle)
        else:
            return audit.compare(
                A,
                with_magnitude(pivot or "bunch-kaufman", magnitude),
                floats_of(53 if precision is None else precision),
            )
        if pivot not in (None, runs[0].pivot):
            raise InputError(f"the rule of {runs[0].name} is {runs[0].pivot}: leave out --pivot")
        if A.is_complex and runs[0].pivot != "diagonal":
            runs = [replace(run, pivot=with_magnitude(run.pivot, magnitude or "abs1")) for run in runs]
        return audit.audit_of_any(A, runs)
