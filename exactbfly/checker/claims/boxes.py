"""The proof that a matrix of polynomials is pivoted on a box, by enclosures on the parts of that box."""

import operator
from functools import reduce

from flint import fmpq, fmpq_mat

from ..basics import Budget, Json, Rejected, listed, need
from ..elimination.rules import Rule, rule_of
from ..numbers.enclosures import Enclosure
from ..numbers.syntax import NAME, Formula, parse, parse_chain, rational

Box = dict[str, tuple[fmpq, fmpq]]
Rows = list[list[Enclosure]]
_ZERO, _ONE = fmpq(0), fmpq(1)


def check(claim: Json, proof: Json, budget: Budget) -> None:
    """Each cut leaves two closed halves, which cover the box. So the boxes that are not cut cover the region."""
    rule, cuts = rule_of(claim), listed(proof["boxes"])
    need(not rule.is_scaled and not {"let", "numbers"} & set(claim), "boxes are for real numbers, and no scaled rule")
    need(set(claim["matrix"]) == {"entries"}, "the claim must list its entries")
    entries = [[parse(text) for text in listed(row)] for row in claim["matrix"]["entries"]]
    need(entries[0] and all(len(row) == len(entries[0]) for row in entries), "a bad shape")
    budget.allow("order", max(len(entries), len(entries[0])), "the matrix")
    waiting = [_box_of(claim, budget)]
    for k in budget.steps(len(cuts), "checking boxes"):
        need(waiting, "there are more cuts than boxes")
        box, name = waiting.pop(), cuts[k]
        if name is None:
            symbols = _symbols_on(box)
            A = [[_enclosed(x, symbols, budget) for x in row] for row in entries]
            _check_growth(claim, _peaks_if_pivoted(A, rule, budget))
        else:
            low, high = box[name]
            waiting += [box | {name: ((low + high) / 2, high)}, box | {name: (low, (low + high) / 2)}]
    need(not waiting, "a box is left without a proof")


def _box_of(claim: Json, budget: Budget) -> Box:
    """Every condition bounds one symbol by a number. So the region lies in this box, and holds its midpoint."""
    names = listed(claim["symbols"])
    need(names and len(set(names)) == len(names), "the symbols are missing or repeated")
    need(all(NAME.fullmatch(name) and name != "pi" for name in names), "a bad symbol")
    lows: dict[str, list[fmpq]] = {name: [] for name in names}
    highs: dict[str, list[fmpq]] = {name: [] for name in names}
    for chain in listed(claim["where"]):
        for left, relation, right in parse_chain(chain):
            need(relation != "==", "an equation makes no box")
            small, large = (left, right) if relation in ("<", "<=") else (right, left)
            if small.kind == "name":
                highs[small.text].append(_enclosed(large, {}, budget).c)
            else:
                need(large.kind == "name", "a condition bounds no symbol")
                lows[large.text].append(_enclosed(small, {}, budget).c)
    need(all(lows[x] and highs[x] and max(lows[x]) < min(highs[x]) for x in names), "a symbol has no range")
    return {name: (max(lows[name]), min(highs[name])) for name in names}


def _symbols_on(box: Box) -> dict[str, Enclosure]:
    result = {}
    for k, (name, (low, high)) in enumerate(box.items()):
        slopes = fmpq_mat(1, len(box))
        slopes[0, k] = (high - low) / 2
        result[name] = Enclosure((low + high) / 2, slopes, _ZERO)
    return result


def _enclosed(formula: Formula, symbols: dict[str, Enclosure], budget: Budget) -> Enclosure:
    """With no symbols, no operation leaves a remainder, so that ``c`` is the exact value."""
    if formula.kind == "integer":
        return Enclosure(rational(formula.text), fmpq_mat(1, len(symbols)), _ZERO)
    if formula.kind == "name":
        need(formula.text in symbols, f"{formula.text[:40]!r} is no symbol that may stand there")
        return symbols[formula.text]
    if formula.kind == "call":
        raise Rejected("a function has no enclosure")
    first, *others = (_enclosed(part, symbols, budget) for part in formula.parts)
    if formula.kind == "negative":
        return first.scaled(-_ONE)
    if formula.kind == "reciprocal":
        need(first.sizes()[0] > 0, "a divisor is not shown to be nonzero")
        return first.inverse()
    if formula.kind == "power":
        need(formula.parts[1].kind == "integer" and others[0].c > 0, "an exponent is no positive integer")
        budget.allow("degree", int(others[0].c), "an exponent")
        budget.allow("digits", first.sizes()[1].height_bits() * int(others[0].c) / 3, "a power")
        return reduce(operator.mul, [first] * int(others[0].c))
    return reduce(operator.add if formula.kind == "sum" else operator.mul, others, first)


def _peaks_if_pivoted(S: Rows, rule: Rule, budget: Budget) -> list[tuple[fmpq, fmpq]]:
    """Bounds on the greatest magnitude in each block. Each pivot is nonzero and valid, or is all that is left."""
    peaks = []
    for k in budget.steps(min(len(S), len(S[0])), "checking a box"):
        sizes = [x.sizes() for row in S for x in row]
        peaks.append((max(low for low, _ in sizes), max(high for _, high in sizes)))
        if len(sizes) == 1:
            break
        size = S[0][0] if S[0][0].c > 0 else S[0][0].scaled(-_ONE)
        need(size.lower() > 0, f"at step {k + 1} the pivot is not shown to be nonzero")
        weighed = size if rule.threshold is None else size.scaled(1 / rule.threshold)
        rivals = [
            x for i, row in enumerate(S) for j, x in enumerate(row) if (i, j) != (0, 0) and rule.is_searched(i, j)
        ]
        need(all(_dominates(weighed, x) for x in rivals), f"at step {k + 1} the pivot is not shown to be valid")
        inverse = S[0][0].inverse()
        multipliers = [row[0] * inverse for row in S[1:]]
        S = [[x - l * u for x, u in zip(row[1:], S[0][1:])] for row, l in zip(S[1:], multipliers)]
    return peaks


def _dominates(size: Enclosure, x: Enclosure) -> bool:
    return size.lower() >= x.sizes()[1] or ((size - x).lower() >= 0 and (size + x).lower() >= 0)


def _check_growth(claim: Json, peaks: list[tuple[fmpq, fmpq]]) -> None:
    """The growth is the greatest of 1 and each later peak over the first."""
    (norm_low, norm_high), *later = peaks
    claimed = [claim["growth_between"]] if "growth_between" in claim else []
    claimed += [[claim["growth"]] * 2] if "growth" in claim else []
    for low, high in claimed:
        need(norm_low > 0, "the matrix is not shown to be nonzero")
        least = max([_ONE, *(peak / norm_high for peak, _ in later)])
        greatest = max([_ONE, *(peak / norm_low for _, peak in later)])
        need(rational(low) <= least and greatest <= rational(high), "the growth is not shown to be as claimed")
