"""All ways to break the ties: the number of runs, their pivot patterns, and the range of their growth.

An edge's target comes later than its source. So each quantity is found from the last state back to the first.
Every state lies on some run, because an edge leads to it.
"""

from collections.abc import Iterable
from typing import Any

from flint import fmpz

from ..basics import Budget, Json, listed, need
from ..elimination.growth import claimed_peaks, term
from ..elimination.matrices import read_matrix
from ..elimination.rules import RULE_KEYS, rule_of
from ..elimination.states import State, check_states, check_symmetry
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.formulas import Formulas
from ..numbers.quotients import Number, identity
from ..numbers.syntax import parse
from ..regions.on_region import OnRegion
from . import words
from .pieces import check_everywhere

KEYS = (*RULE_KEYS, "symbols", "where", "paths", "patterns", "growth", "growth_min", "growth_max")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    check_everywhere(claim, proof, budget, lambda piece, own: check_runs(piece.formulas, claim, own))


def check_runs(formulas: Formulas, claim: Json, proof: Json) -> None:
    rule = rule_of(claim)
    need(rule.searches_column, "ties are for a rule that searches")
    compare, A = formulas.compare, read_matrix(formulas, claim["matrix"], proof)
    symmetries = [check_symmetry(compare, A, rule, spec) for spec in listed(proof["symmetries"])]
    states = check_states(compare, A, rule, symmetries, proof["states"])
    _check_paths(states, claim["paths"])
    _check_patterns(formulas, states, claim["patterns"])
    if isinstance(compare.real, OnRegion):
        A, states = _with_one_spelling_for_each_magnitude(compare, A, states, proof.get("unit"))
    met = _distinct(x for state in states for x in state.peaks)
    for name in ("growth_min", "growth"):  # ``growth`` is both the least and the greatest
        if name in claim:
            _check_least_growth(compare, states, claimed_peaks(formulas, claim[name], A, proof["unit"], met), name)
    for name in ("growth_max", "growth"):
        if name in claim:
            _check_greatest_growth(compare, states, claimed_peaks(formulas, claim[name], A, proof["unit"], met), name)


def _check_paths(states: list[State], claimed: object) -> None:
    """An end has one run, the empty one. Any other state has those of its targets, once for each edge."""
    runs = [1] * len(states)
    for k in reversed(range(len(states))):
        if states[k].targets:
            runs[k] = sum(runs[target] for target in states[k].targets)
    need(isinstance(claimed, str), "the number of paths is not a string of digits")
    need(claimed == str(fmpz(runs[0])), "the number of paths is wrong")


class _Magnitudes:
    """A label for the magnitude of each of some numbers, shared only by those that are shown to have one magnitude.

    On a wall, x and y may each be shown to have the magnitude of z, though not each other's. So there a number is
    compared with every spelling so far, and joins all the groups that it fits. Elsewhere the first of a group will do.
    """

    def __init__(self, compare: Comparisons, numbers: Iterable[Number]) -> None:
        compares_all = isinstance(compare.real, OnRegion) and compare.real.has_several_spellings
        self._groups: list[list[Number]] = []
        for x in {identity(x): x for x in numbers}.values():
            fitting = [
                group
                for group in self._groups
                if any(compare.same_size(x, y) for y in (group if compares_all else group[:1]))
            ]
            if not fitting:
                self._groups.append([x])
                continue
            for other in fitting[1:]:
                fitting[0] += other
                other.clear()
            fitting[0].append(x)
        self._labels = {identity(x): label for label, group in enumerate(self._groups) for x in group}

    def label(self, x: Number) -> int:
        return self._labels[identity(x)]

    def first_of_its_size(self, x: Number) -> Number:
        return self._groups[self.label(x)][0]


def _distinct(numbers: Iterable[Number]) -> list[Number]:
    return list({id(x): x for x in numbers}.values())


def _with_one_spelling_for_each_magnitude(
    compare: Comparisons, A: Rows, states: list[State], unit: list[int] | None
) -> tuple[Rows, list[State]]:
    """On a wall, different functions can have one magnitude. Growth depends on magnitudes alone, so either will do.

    The unit comes first, and so keeps its spelling, in which it is shown to be nonzero.
    """
    first = [A[unit[0]][unit[1]]] if unit else []
    numbers = [*first, *(x for state in states for x in state.peaks), *(x for row in A for x in row)]
    spelled = _Magnitudes(compare, _distinct(numbers)).first_of_its_size
    states = [state._replace(peaks=[*map(spelled, state.peaks)]) for state in states]
    return [[*map(spelled, row)] for row in A], states


def _check_patterns(formulas: Formulas, states: list[State], claimed: Any) -> None:
    """The claim lists the runs' sequences of pivot magnitudes, each divided by the greatest first pivot, and no more.

    Rather than divide, multiply the claim by that pivot, which is nowhere zero. At a point, different labels are
    different magnitudes, so no pattern is listed twice. On a region that is not shown, and the statement says so.
    """
    compare, is_on_a_region = formulas.compare, isinstance(formulas.compare.real, OnRegion)
    texts = dict.fromkeys(text for pattern in claimed for text in pattern)
    values = {text: term(formulas, parse(text)) * _greatest(compare, states[0].pivots) for text in texts}
    met = [x for state in states for x in (state.pivots + state.peaks if is_on_a_region else state.pivots)]
    magnitudes = _Magnitudes(compare, [*_distinct(met), *values.values()])
    patterns: list[set[tuple[int, ...]]] = [{()}] * len(states)
    for k in reversed(range(len(states))):
        if states[k].targets:
            edges = {(magnitudes.label(x), target) for x, target in zip(states[k].pivots, states[k].targets)}
            patterns[k] = {(head, *tail) for head, target in edges for tail in patterns[target]}
    labels = {text: magnitudes.label(x) for text, x in values.items()}
    listed_patterns = [tuple(labels[text] for text in pattern) for pattern in claimed]
    need(set(listed_patterns) == patterns[0], "the patterns are wrong")
    repeats = len(claimed) - len(set(map(tuple, claimed)) if is_on_a_region else patterns[0])
    need(repeats == 0, "the patterns are wrong: one is listed twice")


def _greatest(compare: Comparisons, pivots: list[Number]) -> Number:
    """Only a rook's first pivots can differ in magnitude. A zero matrix has none."""
    distinct = _distinct(pivots)
    greatest = next((x for x in distinct if compare.covers([x], distinct)), None)
    need(greatest is not None, "no first pivot is shown to be the greatest")
    return greatest


def _check_least_growth(compare: Comparisons, states: list[State], claimed: list[Number], name: str) -> None:
    """If some run stays within the claim, the least growth is no more. If every run reaches it, it is no less."""
    need(_some_run_stays_within(compare, states, claimed), f"{name} is too small")
    need(all(_every_run_reaches(compare, states, x) for x in claimed), f"{name} is too large")


def _some_run_stays_within(compare: Comparisons, states: list[State], bound: list[Number]) -> bool:
    """From a state there is such a run if its own block is within the bound, and there is one from some target."""
    within = [True] * len(states)  # at an end, nothing is left to exceed it
    for k in reversed(range(len(states))):
        if states[k].targets:
            within[k] = any(within[target] for target in states[k].targets) and compare.covers(bound, states[k].peaks)
    return within[0]


def _every_run_reaches(compare: Comparisons, states: list[State], x: Number) -> bool:
    """Every run from a state reaches |x| if every run from each target does, or if its own block does."""
    reaches = [False] * len(states)  # at an end, nothing is left to reach it
    for k in reversed(range(len(states))):
        if states[k].targets:
            reaches[k] = all(reaches[target] for target in states[k].targets) or compare.covers(states[k].peaks, [x])
    return reaches[0]


def _check_greatest_growth(compare: Comparisons, states: list[State], claimed: list[Number], name: str) -> None:
    """No block of any run exceeds the claim, and each term of the claim is reached in some run."""
    peaks = compare.peaks(x for state in states for x in state.peaks)
    need(compare.covers(claimed, peaks), f"{name} is too small")
    need(compare.covers(peaks, claimed), f"{name} is too large")


def statement(claim: Json) -> str:
    runs = f"{words.short(claim['paths'])} runs of {rule_of(claim).strategy}"
    patterns = f"with the pivot patterns listed ({len(claim['patterns'])})"
    if "where" in claim and len(claim["patterns"]) > 1:
        patterns += ", which may coincide"
    return f"{words.matrix_everywhere(claim)} has {runs}, {patterns}{words.growths(claim)}"
