"""Parts of a checked claim, in words. They count from 1. Long parts are cut: the certificate holds them whole."""

import json

from ..basics import Json
from ..elimination.rules import rule_of

_LONGEST = 300  # characters of one part that are shown whole


def short(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value).replace('"', "")
    if len(text) <= _LONGEST:
        return text
    return f"{text[:120]} ... {text[-40:]} ({len(text)} characters)"


def matrix(claim: Json) -> str:
    spec = claim["matrix"]
    if "entries" in spec:
        noun = "complex matrix" if "numbers" in claim else "matrix"
        return f"the {len(spec['entries'])} x {len(spec['entries'][0])} {noun} {short(spec['entries'])}"
    (kind,) = set(spec) - {"family"}
    return f"the {spec['family']} butterfly with {kind} {short(spec[kind])}"


def region(claim: Json) -> str:
    symbols = ", ".join(claim["symbols"])
    if not claim["where"]:
        return f"real {symbols}"
    return f"real {symbols} with {', '.join(claim['where'])}"


def matrix_everywhere(claim: Json) -> str:
    if "where" in claim:
        return f"for all {region(claim)}, {matrix(claim)}"
    return matrix(claim)


def pivoted(claim: Json) -> str:
    return rule_of(claim).pivoted


def strategy(claim: Json) -> str:
    rule = rule_of(claim)
    return f"{rule.strategy} with {claim['ties']} ties" if rule.searches_column else rule.strategy


def growths(claim: Json) -> str:
    names = [name for name in ("growth", "growth_min", "growth_max") if name in claim]
    text = "".join(f"; {name} = {short(claim[name])}" for name in names)
    if "growth_between" in claim:
        low, high = claim["growth_between"]
        text += f"; {short(low)} <= growth <= {short(high)}"
    return text


def constants(claim: Json) -> str:
    definitions = [f"{name} = {short(formula)}" for name, formula in claim.get("let", [])]
    return f"; here {', '.join(definitions)}" if definitions else ""


def reliance(proof: Json) -> str:
    """The one theorem that the checker may take on trust. It is used only at a point, and so never inside a piece."""
    if "lemma" not in proof:
        return ""
    return "; this relies on Theorem 2 of Peca-Medlin's paper: its hypotheses were checked in place of the elimination"
