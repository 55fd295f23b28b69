"""What a claim is about: its numbers, and its region or point."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from flint import fmpq_mpoly as Poly

from ..basics import Budget, Json, listed, natural, need
from ..elimination.enclosed import BySeparation, EnclosedFunctions
from ..numbers.algebraic import NumberField
from ..numbers.comparisons import AtPoint
from ..numbers.complex import split
from ..numbers.formulas import Formulas, atoms_needed
from ..numbers.functions import Functions
from ..numbers.quotients import Number, Ring
from ..numbers.signs import Signs
from ..numbers.syntax import NAME, Formula, fraction, parse, parse_chain
from ..regions.charts import Atlas, read_charts
from ..regions.conditions import Narrowing, requirements_in
from ..regions.on_region import OnRegion
from ..regions.region import Hints, monic


class Setting(NamedTuple):
    """Formulas and comparisons that speak of all the points of a region, or of one matrix."""

    formulas: Formulas
    atlas: Atlas | None = None
    has_a_point: bool = False

    def signs(self, formula: Formula) -> Signs:
        assert self.atlas is not None
        return self.atlas.signs(self.formulas, formula)


def of_one_matrix(claim: Json, proof: Json, budget: Budget) -> Formulas:
    need(not _symbols(claim), "symbols and a region go together")
    return _with_constants(_at_a_point(_ring(claim, proof, [], budget), proof, {}), claim)


def on_region(claim: Json, walls: list[str], proof: Json, budget: Budget) -> Setting:
    """On the piece of the claim's region that lies on the given sides of some ``walls``."""
    setting = _narrowed(claim, walls, proof, budget)
    _with_constants(setting.formulas, claim)
    return setting


def _narrowed(claim: Json, walls: list[str], proof: Json, budget: Budget) -> Setting:
    """Each point that satisfies the claim's conditions is given by some values of the variables in the region."""
    names, charts, before = _symbols(claim), [], None
    if "charts" in proof:
        need(not {"charts", "solved"} & set(proof["before"]), "charts need the symbols themselves")
        before = _narrowed({key: claim[key] for key in ("symbols", "where")}, walls, proof["before"], budget).formulas
        charts = read_charts(proof["charts"], before)
    partners = [chart.partner for chart in charts]
    ring = _ring(
        claim | {"where": claim["where"] + walls}, proof, [name for name in names if name not in partners], budget
    )
    compare = OnRegion(ring)
    variables = {name: ring.variable(number) for name, number in ring.symbols.items()}
    plain = Formulas(compare, variables, Functions(compare))
    atlas, narrowing = Atlas(plain, charts, before), Narrowing(compare, claim["where"], walls, _hints(plain, proof))

    def narrow() -> Formulas:
        formulas = atlas.formulas(variables)
        narrowing.narrow(lambda formula: atlas.with_the_sign_of(formulas, formula))
        return formulas

    formulas = narrow()
    for name, terms in listed(proof.get("solved", [])):
        variables = _solved(compare, variables, ring.symbols[name], _hinted_polynomial(plain, terms))
        formulas = narrow()
    # No cell is empty. If the cells are all that the conditions say, their points are the region's.
    assert compare.region is not None
    return Setting(formulas, atlas, has_a_point=compare.region.is_linear and not narrowing.left_out and not charts)


def _solved(compare: OnRegion, variables: dict[str, Number], number: int, value: Poly) -> dict[str, Number]:
    """A variable that equals a polynomial on the whole region may be replaced by it."""
    ring = compare.ring
    need(compare.vanishes(ring.quotient(ring.variables[number] - value, ring.one)), "an equation is not shown to hold")
    images = [value if k == number else x for k, x in enumerate(ring.variables)]
    return {name: ring.quotient(ring.parts(x)[0].compose(*images), ring.one) for name, x in variables.items()}


def at_point(claim: Json, proof: Json, point: Json, budget: Budget) -> Formulas:
    """Formulas and comparisons at one point, which is checked to lie in the claim's region."""
    names = _symbols(claim)
    need(names and set(point) == set(names), "the point does not give the symbols")
    formulas = _at_a_point(_ring(claim, proof, [], budget, list(point.values())), proof, {})
    for name in names:
        formulas.define(name, point[name])
    for formula, allowed in requirements_in(claim["where"]):
        need(formulas.compare.signs(formulas.value(formula)) <= allowed, "the point is outside the region")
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
    if "numbers" in claim:
        formulas.admit_complex_numbers()
    return formulas


def _symbols(claim: Json) -> list[str]:
    names = listed(claim.get("symbols", []))
    need(all(NAME.fullmatch(name) and name != "pi" for name in names), "a bad symbol")
    need(len(set(names)) == len(names), "a symbol is repeated")
    need(bool(names) == ("where" in claim), "symbols and a region go together")
    return names


def _ring(claim: Json, proof: Json, names: list[str], budget: Budget, point: list[str] | None = None) -> Ring:
    """A ring with room for all the atoms of the claim's formulas, and of its butterfly's cosines."""
    if "separation" in proof:  # it needs only π, to see that an angle is a rational multiple of it
        return Ring(NumberField({}, budget), 1, names, budget)
    matrix, cases = claim.get("matrix", {}), listed(claim.get("cases", []))
    own = [claim, cases[proof["case"]]] if "case" in proof else [claim]
    holders = [point, *(matrix.get(key) for key in ("entries", "tan", "half_tan", "angles"))]
    holders += [part.get(key) for part in own for key in ("growth", "growth_min", "growth_max", "patterns", "let")]
    formulas = [parse(text) for text in set(_texts(holders)) if fraction(text) is None]
    if "numbers" in claim:
        formulas = [part for formula in formulas for part in split(formula) if part is not None]
    chains = listed(claim.get("where", []))
    formulas += [side for chain in chains for left, _, right in parse_chain(chain) for side in (left, right)]
    count = atoms_needed(formulas)
    if "scales" in proof:
        count += len(proof["scales"]["rows"]) + len(proof["scales"]["cols"])
    count += 2 * len(matrix.get("angles", []))  # a tangent, and the root of 1 + tan²
    if matrix.get("family") != "simple":
        count += len(matrix.get("tan", []))  # the root of 1 + tan²
    if not names:
        count += 1  # √2, for the cosine of an angle with π/4 in it
    if "charts" in proof or not matrix:
        count += 1 + 2 * len(proof.get("charts", [])) + len(chains)  # π; an arc and a secant; the tangent of an end
    count *= 1 + len(proof.get("solved", []))  # each equation changes the radicands
    return Ring(NumberField(proof.get("field", {}), budget), count, names, budget)


def _texts(value: object) -> Iterator[str]:
    """The strings in nested lists."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, list) and set(map(type, value)) == {str}:
        yield from set(value)
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item)


def _hints(formulas: Formulas, proof: Json) -> Hints:
    symbols = formulas.ring.symbols

    def order(names: Any) -> list[int]:
        need(sorted(listed(names)) == sorted(symbols), "an order does not list the symbols")
        return [symbols[name] for name in names]

    def polynomial(terms: object) -> Poly:
        p = _hinted_polynomial(formulas, terms)
        need(not p.is_zero(), "a hint is the zero polynomial")
        return p

    hints = Hints(order(proof["order"]))
    for terms, cuts in listed(proof.get("splits", [])):
        hints.with_cuts.append(monic(polynomial(terms)))
        hints.cuts[str(hints.with_cuts[-1])] = {path: symbols[name] for path, name in cuts.items()}
    for terms, multiple in listed(proof.get("multiples", [])):
        hints.multiples[str(monic(polynomial(terms)))] = polynomial(multiple)
    for lemma in listed(proof.get("lemmas", [])):
        if "divisor" in lemma:
            hints.lemmas.append(
                (polynomial(lemma["polynomial"]), polynomial(lemma["divisor"]), [symbols[lemma["symbol"]]])
            )
        else:
            hints.lemmas.append((polynomial(lemma["polynomial"]), None, order(lemma["order"])))
    return hints


def _hinted_polynomial(formulas: Formulas, terms: object) -> Poly:
    """Each term is a coefficient, the exponent of each symbol, and that of α. Any polynomial is a harmless hint."""
    ring = formulas.ring
    variables = [ring.variables[number] for number in ring.symbols.values()] + [ring.variables[-1]]
    total = 0 * ring.one
    for coefficient, *exponents in listed(terms):
        need(len(exponents) == len(variables), "a term of a hint has the wrong length")
        term, _ = ring.parts(formulas.read(coefficient))
        need(ring.is_constant(ring.quotient(term, ring.one)), "a coefficient of a hint holds a symbol")
        for variable, exponent in zip(variables, exponents):
            ring.budget.allow("exponent", natural(exponent), "an exponent")
            term *= variable**exponent
        total += term
    return total
