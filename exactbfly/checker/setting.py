"""What a claim is about: its numbers, and its region or point."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq_mpoly as Poly

from .algebraic import NumberField
from .basics import Budget, Json, listed, natural, need
from .comparisons import AtPoint, OnRegion
from .conditions import comparisons_in, read_region
from .enclosed import BySeparation, EnclosedFunctions
from .formulas import Formulas, atoms_needed
from .functions import Functions
from .quotients import Number, Ring
from .region import Region
from .syntax import NAME, fraction, parse, rational

# The signs of right - left that each relation allows.
_ALLOWED = {"<": {1}, "<=": {0, 1}, "==": {0}, ">=": {-1, 0}, ">": {-1}}


def everywhere(claim: Json, proof: Json, budget: Budget) -> Formulas:
    """Formulas and comparisons that speak of all the points of the claim's region, or of its one matrix."""
    names = _symbols(claim)
    ring = _ring(claim, proof, names, budget)
    if not names:
        return _with_constants(_at_a_point(ring, proof, {}), claim)
    region = read_region(ring, claim["where"], proof["order"])
    compare = OnRegion(ring, region)
    formulas = Formulas(compare, {name: ring.variable(ring.symbols[name]) for name in names}, Functions(compare))
    _add_hints(region, formulas, proof)
    return _with_constants(formulas, claim)


def at_point(claim: Json, proof: Json, point: Json, budget: Budget) -> Formulas:
    """Formulas and comparisons at one rational point, which is checked to lie in the claim's region."""
    names = _symbols(claim)
    need(names and set(point) == set(names), "the point does not give the symbols")
    ring = _ring(claim, proof, [], budget)
    formulas = _at_a_point(ring, proof, {name: rational(point[name]) for name in names})
    for left, relation, right in comparisons_in(claim["where"]):
        signs = formulas.compare.signs(formulas.value(right) - formulas.value(left))
        need(signs <= _ALLOWED[relation], "the point is outside the region")
    return _with_constants(formulas, claim)


def _at_a_point(ring: Ring, proof: Json, values: dict[str, Number]) -> Formulas:
    if "separation" in proof:
        by_separation = BySeparation(ring)
        return Formulas(by_separation, values, EnclosedFunctions(by_separation))
    compare = AtPoint(ring)
    return Formulas(compare, values, Functions(compare))


def _with_constants(formulas: Formulas, claim: Json) -> Formulas:
    for name, text in listed(claim.get("let", [])):
        formulas.define(name, text)
    return formulas


def _symbols(claim: Json) -> list[str]:
    names = listed(claim.get("symbols", []))
    need(all(NAME.fullmatch(name) and name != "pi" for name in names), "a bad symbol")
    need(len(set(names)) == len(names), "a symbol is repeated")
    need(bool(names) == ("where" in claim), "symbols and a region go together")
    return names


def _ring(claim: Json, proof: Json, names: list[str], budget: Budget) -> Ring:
    """A ring with room for all the atoms of the claim's formulas, and of its butterfly's cosines."""
    matrix = claim["matrix"]
    holders = [matrix.get(key) for key in ("entries", "tan", "half_tan", "angles")]
    holders += [claim.get(key) for key in ("growth", "growth_min", "growth_max", "patterns", "let")]
    count = atoms_needed(parse(text) for text in set(_texts(holders)) if fraction(text) is None)
    if "separation" in proof:  # it needs only π, to see that an angle is a rational multiple of it
        return Ring(NumberField({}, budget), 1, names, budget)
    if "scales" in proof:
        count += len(proof["scales"]["rows"]) + len(proof["scales"]["cols"])
    count += 2 * len(matrix.get("angles", []))  # a tangent, and the root of 1 + tan²
    if matrix.get("family") != "simple":
        count += len(matrix.get("tan", []))  # the root of 1 + tan²
    return Ring(NumberField(proof.get("field", {}), budget), count, names, budget)


def _texts(value: Any) -> Iterator[str]:
    """The strings in nested lists."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, list) and set(map(type, value)) == {str}:
        yield from set(value)
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item)


def _add_hints(region: Region, formulas: Formulas, proof: Json) -> None:
    ring = formulas.ring
    for factors in listed(proof.get("factors", [])):
        read = [(_hinted_polynomial(formulas, terms), natural(multiplicity)) for terms, multiplicity in factors]
        need(all(multiplicity > 0 for _, multiplicity in read), "a multiplicity is zero")
        ring.budget.allow("degree", sum(multiplicity for _, multiplicity in read), "the number of factors")
        region.add_factors(read)
    for terms, cuts in listed(proof.get("splits", [])):
        region.add_cuts(_hinted_polynomial(formulas, terms), {path: ring.symbols[name] for path, name in cuts.items()})


def _hinted_polynomial(formulas: Formulas, terms: Any) -> Poly:
    """Each term is a coefficient, the exponent of each symbol, and that of α. Any polynomial is a harmless hint."""
    ring = formulas.ring
    variables = [ring.variables[number] for number in ring.symbols.values()] + [ring.variables[-1]]
    total = 0 * ring.one
    for coefficient, *exponents in listed(terms):
        need(len(exponents) == len(variables), "a term of a hint has the wrong length")
        term, _ = ring.parts(formulas.read(coefficient))
        for variable, exponent in zip(variables, exponents):
            ring.budget.allow("exponent", natural(exponent), "an exponent")
            term *= variable**exponent
        total += term
    need(not total.is_zero(), "a hint is the zero polynomial")
    return total
