"""The form of a certificate: every key is known, and every value is of the kind that the specification names.

The rules of the proof read only what they need, and read nothing of a piece that turns out empty. So without this, a
certificate could be accepted with nonsense in it, or with a part of its claim that nothing checks.
"""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import chain
from typing import Any

from ..basics import Json, Rejected, index, listed, natural, need, permutation
from ..elimination.matrices import shape_of
from ..elimination.paths import TIE_RULES
from ..elimination.rules import RULES, rule_of
from ..elimination.symmetric import SYMMETRIC_RULES
from ..numbers.complex import split
from ..numbers.syntax import Formula, fraction, parse, parse_chain, rational
from ..regions.conditions import RELATIONS

Check = Callable[[Any], object]  # it raises if the value is of the wrong kind
_FUNCTIONS = ("sqrt", "sin", "cos", "tan", "exp", "log", "atan", "Abs")
_AT_A_POINT = ("field", "scales", "separation")
_ON_A_REGION = ("field", "order", "splits", "multiples", "lemmas", "solved", "before", "charts", "factors")
_OF_A_GRAPH = ("unit", "symmetries", "states")
# What the proof of each kind of claim may hold for one matrix, or for one piece, beside the hints on its numbers.
_OWN_KEYS = {
    "pivoted": ("unit", "lemma"),
    "not-pivoted": ("unit", "lemma"),
    "ties": _OF_A_GRAPH,
    "ldl": ("unit",),
    "cases": ("case", "unit"),
    "tie-cases": ("case", *_OF_A_GRAPH),
}


def record(checks: Mapping[str, Check], required: Collection[str] = ()) -> Check:
    def check(value: Any) -> None:
        need(type(value) is dict, "an object is expected")
        for key in required:
            need(key in value, f"the key {key!r} is missing")
        for key, part in value.items():
            need(key in checks, f"the key {key[:40]!r} is a part that nothing checks")
            try:
                checks[key](part)
            except Rejected as error:
                raise Rejected(f"in {key!r}, {error}") from None

    return check


def each(check: Check) -> Callable[[Any], list[object]]:
    return lambda values: [check(value) for value in listed(values)]


def in_turn(*checks: Check) -> Check:
    def check(values: Any) -> None:
        need(len(listed(values)) == len(checks), f"a list of {len(checks)} is expected")
        for one, value in zip(checks, values):
            one(value)

    return check


def one_of(choices: Collection[str]) -> Check:
    return lambda value: need(type(value) is str and value in choices, f"one of {', '.join(choices)} is expected")


def matching(pattern: str, what: str) -> Check:
    return lambda value: need(type(value) is str and re.fullmatch(pattern, value), f"{what} is expected")


def _is_checked_elsewhere(value: object) -> None:
    """Of a key that is read before the others, or that a rule always reads whole."""


class Form:
    """The checks that depend on the claim's shape, symbols and constants."""

    def __init__(self, claim: Json) -> None:
        self.claim, self.symbols = claim, listed(claim.get("symbols", []))
        self.names = {"pi", *self.symbols, *(name for name, _ in listed(claim.get("let", [])))}
        self.is_complex = "numbers" in claim
        self.m, self.n = shape_of(claim["matrix"])
        self.symbol = one_of(self.symbols)

    # Formulas.

    def _check_names(self, formula: Formula, functions: Collection[str]) -> None:
        need(formula.kind != "name" or formula.text in self.names, f"the name {formula.text[:40]!r} is not defined")
        if formula.calls("CRootOf"):
            need(len(formula.parts) == 2 and formula.parts[1].is_numeral(), "a CRootOf is malformed")
            inside = (part for part in formula.parts[0].walk() if part.kind in ("name", "call"))
            need(all(part == Formula("name", text="x") for part in inside), "a CRootOf holds more than x")
            return
        need(formula.kind != "call" or formula.text in functions, "a formula is outside the grammar")
        for part in formula.parts:
            self._check_names(part, functions)

    def formula(self, text: Any, functions: Collection[str] = _FUNCTIONS) -> None:
        need(type(text) is str, "a formula is expected")
        if fraction(text) is None:
            self._check_names(parse(text), functions)

    def entry(self, text: Any) -> None:
        need(type(text) is str, "a formula is expected")
        for part in split(parse(text)) if self.is_complex else [parse(text)]:
            if part is not None:
                self._check_names(part, _FUNCTIONS)

    def growth(self, text: object) -> None:
        self.formula(text, (*_FUNCTIONS, "Max"))

    def chain(self, text: Any) -> None:
        need(type(text) is str, "a condition is expected")
        for left, _, right in parse_chain(text):
            self._check_names(left, _FUNCTIONS)
            self._check_names(right, _FUNCTIONS)

    def point(self, values: object) -> None:
        record(dict.fromkeys(self.symbols, self.formula), self.symbols)(values)

    def polynomial(self, terms: object) -> None:
        for term in listed(terms):
            coefficient, *exponents = listed(term)
            self.formula(coefficient)
            need(0 < len(exponents) <= len(self.symbols) + 1, "a term of a hint has the wrong length")
            each(natural)(exponents)

    def patterns(self, patterns: object) -> None:
        each(self.formula)(list(dict.fromkeys(chain.from_iterable(map(listed, listed(patterns))))))

    # Places in the matrix.

    def row(self, i: object) -> None:
        index(i, self.m)

    def col(self, j: object) -> None:
        index(j, self.n)

    def steps(self, count: object) -> None:
        index(count, min(self.m, self.n) + 1)

    def _orders(self) -> dict[str, Check]:
        return {"rows": lambda rows: permutation(rows, self.m), "cols": lambda cols: permutation(cols, self.n)}

    # The claim.

    def check_claim(self, keys: Collection[str]) -> None:
        """``keys`` are those of its kind."""
        of_runs: dict[str, Check] = {"paths": matching("[0-9]+", "a string of digits"), "patterns": self.patterns}
        of_runs |= dict.fromkeys(("growth", "growth_min", "growth_max"), self.growth)
        of_a_path = self._orders() | {"rank": self.steps, "breakdown": self.steps, "growth": self.growth}
        of_a_case, required = of_runs, ("where", "paths", "patterns")
        if self.claim["kind"] == "cases":
            of_a_case, required = of_a_path, ("where", "rows", "cols")
        located: dict[str, Check] = {"where": each(self.chain), "point": self.point}
        witness = {"step": self.steps, "row": self.row, "col": self.col, "rows": in_turn(self.row, self.row)}
        checks = of_runs | located
        checks |= dict.fromkeys(("kind", "matrix", "symbols"), _is_checked_elsewhere)
        checks |= {
            "let": each(in_turn(one_of(self.names), self.formula)),
            "pivot": one_of(tuple(RULES)),
            "threshold": rational,
            "numbers": one_of(["complex"]),
            "magnitude": one_of(["abs1"]),
            "root_order": natural,
            "rule": one_of(tuple(SYMMETRIC_RULES)),
            "rows": self._orders()["rows"],
            "D": each(each(each(self.entry))),
            "inertia": in_turn(natural, natural, natural),
            "ties": one_of(TIE_RULES),
            "growth_between": in_turn(rational, rational),
            "lower": rational,
            "upper": rational,
            "witness": record(witness | {"point": self.point}),
            "order": record(self._orders(), ("rows", "cols")) if "pivot" in keys else natural,
            "cases": each(record(of_a_case | located, required)),
        }
        record({key: checks[key] for key in ("kind", "numbers", "let", "matrix", *keys)})(self.claim)
        need(self.is_complex or not {"magnitude", "root_order"} & set(self.claim), "the numbers are not complex")
        need(not self.is_complex or "entries" in self.claim["matrix"], "a complex matrix is given by its entries")
        for case in self.claim["cases"] if self.claim["kind"] == "cases" else ():
            need(("rank" in case) != ("breakdown" in case), "a case does not say how elimination ends")
            need("rank" in case or "growth" not in case, "a run that breaks down has no growth")

    # The proof.

    def check_proof(self, proof: Any) -> None:
        kind, own = self.claim["kind"], _OWN_KEYS.get(self.claim["kind"], ())
        need(type(proof) is dict, "the proof is no object")
        if "pivot" in self.claim and rule_of(self.claim).is_weighted:
            # Neither the theorem nor the separation bound speaks of weighed entries.
            need(not {"lemma", "separation"} & set(proof), "a weighted rule takes no lemma and no separation")
        need(not self.is_complex or not {"lemma", "scales"} & set(proof), "complex numbers take no lemma and no scales")
        if "boxes" in proof:
            need(kind == "pivoted" and "where" in self.claim, "boxes prove only that a matrix is pivoted on a region")
            record({"boxes": each(lambda cut: cut is None or self.symbol(cut))})(proof)
            return
        if "where" not in self.claim or kind == "not-pivoted":
            self._hints(*_AT_A_POINT, *own)(proof)
            need(not {"field", "separation"} <= set(proof), "a proof by separation has no field")
            return
        if "cases" in self.claim:
            extra = {"points": in_turn(*map(self._about_the_point_of, self.claim["cases"]))}
        elif kind == "bound":
            extra = {"point": self._hints("field")}
        else:
            extra = {"point": record({"values": self.point, "field": _FIELD}, ["values"])}
        record(extra)({key: part for key, part in proof.items() if key in extra})
        self._piece({key: part for key, part in proof.items() if key not in extra})

    def _about_the_point_of(self, case: Json) -> Check:
        return self._hints("field") if "point" in case else self._hints()

    def _piece(self, proof: Any) -> None:
        if "wall" in proof:
            sides = record(dict.fromkeys(RELATIONS, self._piece))
            record({"wall": in_turn(self.formula, self.formula), "sides": sides}, ["sides"])(proof)
        elif "empty" in proof:
            self._hints(*_ON_A_REGION, "empty")(proof)
        else:
            self._hints(*_ON_A_REGION, *_OWN_KEYS.get(self.claim["kind"], ()))(proof)
            need("cases" not in self.claim or "case" in proof, "a piece names no case")
        need(("charts" in proof) == ("before" in proof), "the keys 'charts' and 'before' go together")

    def _cuts(self, cuts: Any) -> None:
        need(type(cuts) is dict, "an object is expected")
        each(matching("[01]*", "a path of 0 and 1"))(list(cuts))
        each(self.symbol)(list(cuts.values()))

    def _states(self, states: object) -> None:
        edges = list(chain.from_iterable(map(listed, listed(states))))
        is_regular = set(map(type, edges)) <= {list} and set(map(len, edges)) <= {4}
        need(is_regular and set(map(type, chain.from_iterable(edges))) <= {int}, "an edge is four whole numbers")

    def _hints(self, *keys: str) -> Check:
        polynomial, order = self.polynomial, each(self.symbol)
        by_division = {"polynomial": polynomial, "divisor": polynomial, "symbol": self.symbol}
        by_order = {"polynomial": polynomial, "order": order}
        chart = {"symbol": self.symbol, "quarter": _integer, "unit": _positive, "partner": self.symbol}
        symmetry = self._orders() | {"row_signs": _signs(self.m), "col_signs": _signs(self.n)}
        scales = {"rows": _scales(self.m), "cols": _scales(self.n)}
        checks: dict[str, Check] = {
            "field": _FIELD,
            "scales": _whole(scales),
            "separation": natural,
            "order": order,
            "splits": each(in_turn(polynomial, self._cuts)),
            "multiples": each(in_turn(polynomial, polynomial)),
            "lemmas": each(lambda lemma: _whole(by_division if "divisor" in lemma else by_order)(lemma)),
            "solved": each(in_turn(self.symbol, polynomial)),
            "before": lambda before: self._hints("field", "order", "splits", "multiples", "lemmas")(before),
            "charts": each(record(chart, ("symbol", "quarter"))),
            "factors": each(each(in_turn(polynomial, natural))),  # of version 1. No rule reads it
            "empty": lambda value: need(value is True, "true is expected"),
            "case": lambda k: index(k, len(self.claim["cases"])),
            "unit": in_turn(self.row, self.col),
            "lemma": one_of(["sorted-butterfly"]),
            "symmetries": each(_whole(symmetry)),
            "states": self._states,
        }
        return record({key: checks[key] for key in keys})


def _whole(checks: Mapping[str, Check]) -> Check:
    return record(checks, required=checks)


def _integer(value: object) -> None:
    need(type(value) is int, "an integer is expected")


def _positive(text: Any) -> None:
    need(rational(text) > 0, "a positive rational is expected")


def _scales(count: int) -> Check:
    return lambda texts: need(len(each(_positive)(texts)) == count, "the scales are wrong")


def _signs(count: int) -> Check:
    return matching(f"[-+]{{{count}}}", f"a string of {count} signs")


_IN_ALPHA = each(rational)
_FIELD = record(
    {"polynomial": _IN_ALPHA, "root": natural, "turn": natural, "cosine": _IN_ALPHA, "radicals": each(_IN_ALPHA)}
)
