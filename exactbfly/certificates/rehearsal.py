"""Proving again, of a claim's formulas as they are written, what the checker will ask of them.

A hint fits only the very polynomial that it names. A formula has been reduced and factored on its way into the claim,
so the checker, which reads it back, can meet polynomials that the prover never did. Reading it back here, in the
prover's field, leaves hints for those too. Nothing here is trusted: a step that fails only leaves no hint.
"""

from collections.abc import Iterator
from contextlib import suppress

from exactbfly.elimination.growth import growth_terms, size_of_term
from exactbfly.errors import InputError, Undecided
from exactbfly.matrices.arrays import distinct
from exactbfly.matrices.pieces import Piece
from exactbfly.numbers.expression import Expr, is_complex
from exactbfly.numbers.fields import ExactField
from exactbfly.proving.cases import Cases
from exactbfly.proving.certification import Certification
from exactbfly.symbolic.signs import only_proofs
from exactbfly.symmetric.result import LDL
from exactbfly.tiebreaks.result import Ties


def rehearse(result: object) -> None:
    for field, formulas in _claimed(result):
        for formula in filter(None, formulas):
            for term in (term for terms in growth_terms(formula) for term in terms):
                with suppress(Undecided, InputError, LookupError), only_proofs():
                    size_of_term(field, term)


def _claimed(result: object) -> Iterator[tuple[ExactField, list[Expr | None]]]:
    """The field of each piece, with the growths and the magnitudes that are claimed on it."""
    if isinstance(result, Certification | LDL):
        fields = [_field(piece) for piece in result.pieces.leaves()] if result.pieces else [result.matrix.field]
        pivots = [x for x in distinct(result.D.exprs()) if not is_complex(x)] if isinstance(result, LDL) else []
        yield from ((field, [result.growth_expression, *pivots]) for field in fields)
    elif isinstance(result, Cases):
        yield from ((_field(piece), [case.growth_expression]) for case in result.cases for piece in case.pieces)
    elif isinstance(result, Ties):
        for case in result.cases or [result]:
            magnitudes = [x for pattern in case.pattern_expressions(relative=True) for x in pattern]
            yield case.matrix.field, [*case.growth_expressions, *dict.fromkeys(magnitudes)]


def _field(piece: Piece) -> ExactField:
    assert piece.matrix is not None
    return piece.matrix.field
