"""Writing certificates. docs/certificates.md is the specification, and ``checker`` reads them."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
from flint import fmpz

from exactbfly.certificates.verification import verify
from exactbfly.elimination.certification import Certification, certify
from exactbfly.errors import InputError, Undecided
from exactbfly.hadamard.checks import HadamardCheck, check
from exactbfly.matrices.matrix import Matrix, from_exprs, map_distinct
from exactbfly.matrices.symmetry import signed_classes, signs_for
from exactbfly.numbers import expression as ex
from exactbfly.numbers.adjoin import number_field, square_roots_within
from exactbfly.numbers.algebraic import Algebraic, NumberField
from exactbfly.numbers.convert import to_expr
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.fields import QQ, Element, ExactField
from exactbfly.numbers.formal import FormalField
from exactbfly.outputs import check_suffix, write_atomically
from exactbfly.runtime import PathLike
from exactbfly.symbolic.field import RegionField
from exactbfly.tiebreaks.result import Ties, ties

FORMAT, VERSION = "exactbfly-certificate", 1
Json = dict[str, Any]
Certifiable = Certification | Ties | HadamardCheck


def certificate(result: Certifiable, output: PathLike | None = None) -> Json:
    """The certificate of a proved or refuted verdict, also written to ``output`` if that is given.

    >>> from exactbfly import certificate, certify
    >>> certificate(certify(tan="1/2,1/3"))["claim"]["growth"]
    '25/18'
    """
    if not isinstance(result, Certifiable):
        raise InputError("certificates are for the results of certify, ties and hadamard_check")
    if result.verdict == "undecided":
        raise InputError("an undecided verdict has no certificate")
    if output is not None:
        check_suffix(output, "a certificate", "json")
    result = _of_a_specified_matrix(result)
    if isinstance(result, Certification):
        claim, proof = _pivoting(result)
    elif isinstance(result, Ties):
        claim, proof = _ties(result)
    else:
        claim, proof = _hadamard(result)
    document = {"format": FORMAT, "version": VERSION, "claim": claim, "proof": proof}
    if _has_several_spellings(result.matrix.field):
        _require_accepted(document)
    if output is not None:
        write_document(document, output)
    return document


def _of_a_specified_matrix(result: Certifiable) -> Certifiable:
    """A computed matrix, such as a factor U, is stated by its entries' formulas, and the checker starts from those.

    They may be written in other radicals than its field was built for. So the result is found again from them.
    """
    matrix = result.matrix
    if matrix.origin is not None or (matrix.field is QQ and not isinstance(matrix.scale, Node)):
        return result
    restated = from_exprs(matrix.exprs(), matrix.region)
    again: Certifiable
    if isinstance(result, Certification):
        again = certify(restated, result.pivot)
    elif isinstance(result, Ties):
        again = ties(restated, result.pivot)
    else:
        again = check(restated)
    if again.verdict == "undecided":
        raise Undecided(f"the verdict is {result.verdict}, but it has no certificate: {again.reason}")
    return again


def _has_several_spellings(field: ExactField) -> bool:
    """Whether the checker may meet other polynomials than we did, in a way that could stop its proofs of signs.

    On a region it follows our hints, which fit only the very polynomials that we met; those are unique only with
    rational coefficients. At a point it needs no hint, but with both radicals and transcendentals, another spelling
    may meet a hidden relation that ours avoided.
    """
    if not isinstance(field, FormalField):
        return False
    if field.symbolic:
        return bool(field.base.atoms) or field.has_constants
    return field.base.degree > 1 and field.has_constants


def _require_accepted(document: Json) -> None:
    verification = verify(document)
    if verification.verdict != "proved":
        raise Undecided(
            f"no certificate is written, because the checker cannot follow the proof: {verification.reason}"
        )


def write_document(document: Json, output: PathLike) -> None:
    write_atomically(output, _layout(document) + "\n")


def _layout(value: Any, depth: int = 0) -> str:
    """JSON with one line for each key of the claim and of the proof."""
    if depth == 2 or not isinstance(value, dict) or not value:
        return json.dumps(value, separators=(",", ":"))
    pad = " " * depth
    lines = [f"{pad} {json.dumps(key)}: {_layout(item, depth + 1)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{pad}}}"


def _subject(kind: str, matrix: Matrix) -> Json:
    claim = {"kind": kind, "matrix": matrix.specification().describe()}
    if matrix.region and matrix.region.symbols:
        claim |= {"symbols": list(matrix.region.symbols), "where": matrix.region.chains()}
    return claim


def _number_field(matrix: Matrix) -> NumberField:
    """The field of all the radicals and cosines in the matrix's formulas, even where their values are rational."""
    if isinstance(matrix.field, FormalField):
        return matrix.field.base
    if isinstance(matrix.field, NumberField):
        return matrix.field
    return number_field(matrix.origin.formulas() if matrix.origin else [])


def _field_hints(matrix: Matrix, results: Iterable[Expr | None] = ()) -> Json:
    """``results`` are the claim's other formulas."""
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


def _region_hints(field: ExactField) -> Json:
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


def _unit(matrix: Matrix, unit: Element) -> Json:
    """The first place of an entry with the magnitude of ``unit``."""
    if unit is None:
        return {}
    field = matrix.field
    keys = {field.key(unit), field.key(-unit)}
    found = map_distinct(lambda x: field.key(x) in keys, matrix.entries).astype(bool)
    return {"unit": np.argwhere(found)[0].tolist()}


def _pivoting(result: Certification) -> tuple[Json, Json]:
    matrix, witness = result.matrix, result.witness
    claim = _subject("not-pivoted" if witness else "pivoted", matrix) | {"pivot": result.pivot}
    if witness:
        claim["witness"] = witness.place()
    if witness and witness.point:
        point = {name: to_expr(x) for name, x in witness.point.items()}
        return claim, _field_hints(matrix.specification().at(point))
    hints = _field_hints(matrix, [result.growth_expression]) | _region_hints(matrix.field)
    if result.order:
        claim["order"] = {"rows": list(result.order[0]), "cols": list(result.order[1])}
        matrix = matrix.permuted(*result.order)
    if result.growth_expression is not None:
        claim["growth"] = ex.text(result.growth_expression)
    return claim, hints | _unit(matrix, result.unit)


def _ties(result: Ties) -> tuple[Json, Json]:
    matrix, graph, m = result.matrix, result.graph, result.matrix.shape[0]
    assert graph is not None
    claim = _subject("ties", matrix) | {"pivot": result.pivot, "paths": str(fmpz(result.paths))}
    patterns = result.pattern_expressions(relative=True)
    claim["patterns"] = [[*map(ex.text, pattern)] for pattern in patterns]
    least, greatest = result.growth_expressions
    if least is not None:
        claim |= {"growth_min": ex.text(least), "growth_max": ex.text(greatest)}
        if least == greatest:
            claim["growth"] = ex.text(least)
    classes, symmetries = signed_classes(matrix), []
    for image in graph.symmetries:
        signs = signs_for(classes, classes, image)
        assert signs is not None
        marks = "".join("+" if sign > 0 else "-" for sign in signs)
        symmetries.append(
            {
                "rows": image[:m].tolist(),
                "cols": (image[m:] - m).tolist(),
                "row_signs": marks[:m],
                "col_signs": marks[m:],
            }
        )
    states = [[[i, j - m, target, g] for i, j, target, g in graph.edges(state)] for state in range(len(graph.labels))]
    formulas = [least, greatest, *(x for pattern in patterns for x in pattern)]
    proof = _field_hints(matrix, formulas) | _region_hints(matrix.field) | _unit(matrix, result.unit)
    return claim, proof | {"symmetries": symmetries, "states": states}


def _hadamard(result: HadamardCheck) -> tuple[Json, Json]:
    entries = map_distinct(ex.text, result.matrix.exprs()).tolist()
    claim = {
        "kind": "not-hadamard" if result.witness else "hadamard",
        "matrix": {"entries": entries},
        "order": result.order,
    }
    if result.witness:
        claim["witness"] = {key: value for key, value in result.witness.items() if key != "inner_product"}
    return claim, _field_hints(result.matrix)
