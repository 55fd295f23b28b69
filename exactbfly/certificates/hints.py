"""The parts of a proof that tell the checker about the matrix's numbers and its region."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from exactbfly.matrices.arrays import distinct
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers import expression as ex
from exactbfly.numbers.adjoin import number_field, square_roots_within
from exactbfly.numbers.algebraic import Algebraic, NumberField
from exactbfly.numbers.deferred import DeferredField
from exactbfly.numbers.expression import Expr
from exactbfly.numbers.fields import Element, ExactField
from exactbfly.numbers.formal import FormalField
from exactbfly.symbolic.field import RegionField

Json = dict[str, Any]
_LEAST_BITS = 256  # of the precision that a proof by separation starts from


def about_numbers(matrix: Matrix, results: Iterable[Expr | None] = ()) -> Json:
    """``results`` are the claim's other formulas."""
    hints: Json = {}
    if matrix.scales:
        hints["scales"] = {name: [str(q) for q in line] for name, line in matrix.scales._asdict().items()}
    field = matrix.field
    if isinstance(field, DeferredField) or (isinstance(field, FormalField) and field.bits):
        return hints | {"separation": max(field.bits, _LEAST_BITS)}
    return hints | _field(matrix, results) | _region(field)


def _number_field(matrix: Matrix) -> NumberField:
    """The field of all the radicals and cosines in the matrix's formulas, even where their values are rational."""
    if isinstance(matrix.field, FormalField):
        return matrix.field.base
    if isinstance(matrix.field, NumberField):
        return matrix.field
    return number_field(matrix.origin.formulas() if matrix.origin else [])


def _field(matrix: Matrix, results: Iterable[Expr | None]) -> Json:
    numbers = _number_field(matrix)
    if not numbers.atoms:
        return {}

    radicals = [x for node, x in numbers.atoms.items() if node.op in ("pow", "CRootOf")]
    if isinstance(matrix.field, FormalField):  # beside transcendentals, an unlisted root may hide a tie
        radicals += square_roots_within(numbers, filter(None, results))

    def coordinates(x: Algebraic) -> list[str]:
        return [str(c) for c in x.poly.coeffs()]

    return {
        "field": {
            "polynomial": [str(c) for c in numbers.coefficients],
            "root": numbers.index,
            "turn": numbers.cosine[0],
            "cosine": coordinates(numbers.cosine[1]),
            "radicals": [coordinates(x) for x in radicals],
        }
    }


def _region(field: ExactField) -> Json:
    if not isinstance(field, RegionField) or not field.symbols:
        return {}
    prover, first = field.prover, min(field.symbols.values())
    names = {index: name for name, index in field.symbols.items()}

    def terms(p: Any) -> list[list[Any]]:
        rows = []
        for exponents, c in p.terms():  # transcendentals go into the coefficient
            constant = field.ring.context.term(c, (*exponents[:first], *[0] * (len(exponents) - first)))
            rows.append([ex.text(field.polynomial_expression(constant)), *map(int, exponents[first:])])
        return rows

    return {
        "order": prover.order,
        "factors": [[[terms(f), e] for f, e in prover.factors[key][1]] for key in sorted(prover.factors)],
        "splits": [
            [terms(p), {path: names[index] for path, index in sorted(cuts.items())}]
            for p, cuts in (prover.splits[key] for key in sorted(prover.splits))
        ],
    }


def about_unit(matrix: Matrix, unit: Element) -> Json:
    """The first place of an entry with the magnitude of ``unit``."""
    if unit is None:
        return {}
    field = matrix.field
    keys = {field.key(unit), field.key(-unit)}
    for i, row in enumerate(matrix.entries):
        for x in distinct(row):
            if field.key(x) in keys:
                return {"unit": [i, int(np.flatnonzero([y is x for y in row])[0])]}
    return {}
