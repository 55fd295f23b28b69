"""Writing certificates. docs/certificates.md is the specification, and ``checker`` reads them."""

import json
import math
from functools import cmp_to_key
from typing import Any

from flint import ctx, fmpq, fmpz

from exactbfly.butterflies.families import Butterfly
from exactbfly.butterflies.shuffles import perfect_shuffle
from exactbfly.certificates import hints
from exactbfly.certificates.constants import named_constants
from exactbfly.certificates.verification import verify
from exactbfly.elimination.certification import Certification, certify
from exactbfly.elimination.repair import Repair
from exactbfly.errors import InputError, Undecided
from exactbfly.hadamard.checks import HadamardCheck, check
from exactbfly.matrices.arrays import map_distinct
from exactbfly.matrices.matrix import Matrix, from_exprs
from exactbfly.matrices.symmetry import signed_classes, signs_for
from exactbfly.numbers import expression as ex
from exactbfly.numbers.adjoin import is_algebraic
from exactbfly.numbers.convert import to_expr, to_rational
from exactbfly.numbers.deferred import DeferredField
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.fields import QQ, ExactField
from exactbfly.numbers.formal import FormalField
from exactbfly.numbers.roots import precisions
from exactbfly.outputs import check_suffix, write_atomically
from exactbfly.runtime import PathLike
from exactbfly.symbolic.realise import all_equal, realise
from exactbfly.tiebreaks.result import Ties, ties

FORMAT = "exactbfly-certificate"
_NEW_IN_VERSION_2 = {
    "let",
    "growth_between",
    "scales",
    "separation",
    "lemma",
}  # with none of them, version 1 is written
_ENCLOSED_PLACES = 30  # decimal places of a growth that is stated with no closed form
_LEMMA_FROM = 6  # the n from which a butterfly of order 2^n is checked by Theorem 2, and not by elimination
Json = dict[str, Any]
Certifiable = Certification | Ties | HadamardCheck


def certificate(result: Certifiable | Repair, output: PathLike | None = None) -> Json:
    """The certificate of a proved or refuted verdict, also written to ``output`` if that is given.

    >>> from exactbfly import certificate, certify
    >>> certificate(certify(tan="1/2,1/3"))["claim"]["growth"]
    '25/18'
    """
    if isinstance(result, Repair):
        if result.certification is None:
            raise InputError("an undecided verdict has no certificate")
        result = result.certification
    if not isinstance(result, Certifiable):
        raise InputError("certificates are for the results of certify, ties, repair and hadamard_check")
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
    version = 2 if _NEW_IN_VERSION_2 & {*claim, *proof} else 1
    document = {"format": FORMAT, "version": version, "claim": claim, "proof": proof}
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
    if isinstance(field, DeferredField):  # the checker takes it only if it is algebraic
        return not all(map(is_algebraic, field.values))
    if not isinstance(field, FormalField):
        return False
    if field.symbolic:
        return bool(field.base.atoms) or field.has_constants
    return field.bits > 0 or (field.base.degree > 1 and field.has_constants)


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


def _subject(kind: str, matrix: Matrix, results: list[Expr | None]) -> tuple[Json, dict[Node, str]]:
    """The start of a claim, and the names of its constants. ``results`` are its other formulas."""
    origin, region = matrix.specification(), matrix.region
    given = origin.values if isinstance(origin, Butterfly) else origin.formulas()
    lets, names = named_constants([*given, *results], region.symbols if region else ())
    claim: Json = {"kind": kind, "let": lets} if lets else {"kind": kind}
    claim["matrix"] = origin.describe(names)
    if region and region.symbols:
        claim |= {"symbols": list(region.symbols), "where": region.chains()}
    return claim, names


def _pivoting(result: Certification) -> tuple[Json, Json]:
    matrix, witness, growth = result.matrix, result.witness, result.growth_expression
    is_deferred = growth is not None and ex.is_deferred(growth)
    claim, names = _subject("not-pivoted" if witness else "pivoted", matrix, [None if is_deferred else growth])
    claim["pivot"] = result.pivot
    if witness:
        claim["witness"] = witness.place()
    if witness and witness.point:
        point = {name: to_expr(x) for name, x in witness.point.items()}
        return claim, hints.about_numbers(matrix.specification().at(point))
    proof, shuffle = hints.about_numbers(matrix, [growth]), _sorting_order(result)
    if order := (shuffle or result.order) if witness else None:
        claim["order"] = {"rows": list(order[0]), "cols": list(order[1])}
    if is_deferred:
        return claim | {"growth_between": _enclosure(growth)}, proof
    if growth is not None:
        claim["growth"] = ex.text(growth, names)
    if shuffle:
        return claim, proof | {"lemma": "sorted-butterfly"}
    return claim, proof | hints.about_unit(matrix.permuted(*order) if order else matrix, result.unit)


def _enclosure(x: Expr) -> list[str]:
    """Two decimals, one on each side of it by at least a unit of their last digit."""
    for bits in precisions():
        with ctx.workprec(bits):
            ball = ex.ball(x) * fmpz(10) ** _ENCLOSED_PLACES
            if ball.is_finite() and ball.rad() < 1:
                middle = to_rational(ball.mid()).floor()
                break
    return [str(fmpq(middle + offset, fmpz(10) ** _ENCLOSED_PLACES)) for offset in (-2, 3)]


def _sorting_order(result: Certification) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """For a large simple butterfly, the order in which Theorem 2 applies, if that proves this result's claim."""
    B, growth = result.matrix.origin, result.growth_expression
    if (
        not isinstance(B, Butterfly)
        or B.family != "simple"
        or B.n < _LEMMA_FROM
        or result.matrix.region
        or growth is None
    ):
        return None
    field, elements = realise(B.formulas())
    try:
        pairs = list(zip(elements[::2], elements[1::2]))
        steep = [field.compare(s, c) > 0 for c, s in pairs]
        tangents = [c / s if is_steep else s / c for (c, s), is_steep in zip(pairs, steep)]
        size = cmp_to_key(field.compare)
        by_size = sorted(range(B.n), key=lambda b: size(tangents[b]), reverse=True)
        sorted_growth = field.expression(math.prod((field.one + t * t for t in tangents), start=field.one))
        if not all_equal([(sorted_growth, growth)], None):
            return None
    except Undecided:
        return None
    cols = perfect_shuffle(by_size)
    exchanged = sum(1 << b for b in range(B.n) if steep[b])
    rows, in_place = tuple(j ^ exchanged for j in cols), tuple(range(len(cols)))
    if result.witness is None:
        return (rows, cols) if rows == cols == in_place else None
    return (rows, cols) if result.pivot == "complete" else None


def _ties(result: Ties) -> tuple[Json, Json]:
    matrix, graph, m = result.matrix, result.graph, result.matrix.shape[0]
    assert graph is not None
    patterns, (least, greatest) = result.pattern_expressions(relative=True), result.growth_expressions
    formulas = [least, greatest, *dict.fromkeys(x for pattern in patterns for x in pattern)]
    claim, names = _subject("ties", matrix, formulas)
    claim |= {"pivot": result.pivot, "paths": str(fmpz(result.paths))}
    claim["patterns"] = [[ex.text(x, names) for x in pattern] for pattern in patterns]
    if least is not None:
        claim |= {"growth_min": ex.text(least, names), "growth_max": ex.text(greatest, names)}
        if least == greatest:
            claim["growth"] = claim["growth_min"]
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
    proof = hints.about_numbers(matrix, formulas) | hints.about_unit(matrix, result.unit)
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
    return claim, hints.about_numbers(result.matrix)
