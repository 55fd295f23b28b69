"""The graph of all runs.

A Schur complement depends only on which rows and columns are gone, so those sets are the states. A state
stands for its whole orbit under the symmetries of the matrix. Lines are numbered rows first, then columns.
"""

from array import array
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np

from exactbfly.elimination.rules import Position
from exactbfly.matrices.matrix import Matrix
from exactbfly.matrices.symmetry import signed_classes
from exactbfly.numbers.fields import Element, ExactField
from exactbfly.numbers.formal import NULL, FormalField
from exactbfly.runtime import Deadline, current_limits, how_to_raise, progress
from exactbfly.symbolic.field import RegionField
from exactbfly.tiebreaks.blocks import FieldBlock, IntegerBlock, first_block
from exactbfly.tiebreaks.orbits import Orbits, orbits_of

_PROBES = 16  # states that are followed to the end once the budget is spent
_PROBING = 0.2  # seconds after the deadline, from when on only one is
Label = tuple[int, frozenset[int]]  # the numbers of the pivot's magnitude and of the block's peaks
Edge = tuple[int, int, int, int]  # row line, column line, target state, symmetry


class Magnitudes:
    """A number for each distinct magnitude."""

    def __init__(self, field: ExactField) -> None:
        self.field = field
        self.values: list[Element] = []
        self._numbers: dict[Hashable, int] = {}

    def _equal(self, x: Element, y: Element) -> bool:
        if isinstance(self.field, RegionField):
            return self.field.dominance(x, y) == NULL
        return self.field.compare(x, y) == 0

    def number(self, x: Element) -> int:
        key = self.field.key(x)
        if key not in self._numbers:
            # A formal number has many spellings, so it is compared; the others have one, up to sign.
            rivals = self.values if isinstance(self.field, FormalField) else []
            number = next((k for k, y in enumerate(rivals) if self._equal(x, y)), len(self.values))
            self._numbers[key] = self._numbers[self.field.key(-x)] = number
            if number == len(self.values):
                self.values.append(x)
        return self._numbers[key]


@dataclass(eq=False)
class Graph:
    """State 0 is the start. An edge's symmetry carries its state's set, plus the pivot, to the target's set.

    A state with no label has a zero block, or none. One with a label and no edges was cut off by a budget.
    """

    shape: tuple[int, int]
    magnitudes: Magnitudes
    labels: list[Label | None] = field(default_factory=lambda: [None])
    packed: list["array[int]"] = field(default_factory=lambda: [array("i")])
    symmetries: list[np.ndarray] = field(default_factory=list)
    cut: str | None = None

    def edges(self, state: int) -> Iterator[Edge]:
        numbers = iter(self.packed[state])
        return zip(numbers, numbers, numbers, numbers)  # one iterator, so each edge takes the next four numbers

    def walk(self, pick: Callable[[int, list[Position], list[int]], int]) -> list[Position]:
        """One run, as original positions. ``pick`` sees the step, the candidates and their target states."""
        state, back, path = 0, np.arange(sum(self.shape)), []  # type: ignore[var-annotated]
        while edges := list(self.edges(state)):
            candidates = [(int(back[i]), int(back[j]) - self.shape[0]) for i, j, _, _ in edges]
            choice = pick(len(path), candidates, [edge[2] for edge in edges])
            path.append(candidates[choice])
            _, _, state, symmetry = edges[choice]
            back = back[np.argsort(self.symmetries[symmetry])]
        return path


@dataclass(frozen=True, slots=True)
class _State:
    number: int
    gone: tuple[int, ...]
    block: FieldBlock | IntegerBlock
    back: np.ndarray  # from the normal form of the set to the set itself


def search(matrix: Matrix, complete: bool, deadline: Deadline) -> Graph:
    m, n = matrix.shape
    classes = signed_classes(matrix)
    orbits = orbits_of(classes, not complete)
    graph = Graph((m, n), Magnitudes(matrix.field))
    numbers: dict[bytes, int] = {}
    level = [_State(0, (), first_block(matrix), orbits.identity)]

    def symmetry_number(image: np.ndarray) -> int:
        key = image.tobytes()
        if key not in numbers:
            orbits.check(image)
            numbers[key] = len(graph.symmetries)
            graph.symmetries.append(image)
        return numbers[key]

    symmetry_number(orbits.identity)
    for k in progress(range(min(m, n)), "searching ties", min(m, n)):
        following: dict[Hashable, _State] = {}
        probes = 0
        if graph.cut:  # the few runs that are followed to their ends need no symmetry, which may be slow
            orbits = Orbits(classes)
        for state in progress(level, f"step {k + 1}", len(level)):
            if graph.cut is None and len(graph.labels) > current_limits().states:
                graph.cut = f"the search met {how_to_raise('states')}{orbits.advice}"
            if graph.cut:
                if probes >= (_PROBES if deadline.left() > -_PROBING else 1):
                    graph.labels[state.number] = (0, frozenset())
                    continue
                probes += 1
            tied, pivot, peaks = state.block.candidates(complete)
            if not tied:
                continue
            number = graph.magnitudes.number
            graph.labels[state.number] = (number(pivot), frozenset(map(number, peaks)))
            live = [line for line in range(m + n) if line not in state.gone]
            pairs = [(live[i], live[m - k + j]) for i, j in tied]
            for (i, j), pair, (key, image) in zip(tied, pairs, orbits.children(state.gone, pairs)):
                target = following.get(key)
                if target is None:
                    back = np.argsort(image).astype(np.int32)
                    target = following[key] = _State(
                        len(graph.labels), state.gone + pair, state.block.after(i, j), back
                    )
                    graph.labels.append(None)
                    graph.packed.append(array("i"))
                image = target.back[image]
                if sorted(image[[*state.gone, *pair]].tolist()) != sorted(target.gone):
                    raise RuntimeError("two sets share a normal form, and are not images of each other")
                graph.packed[state.number].extend((*pair, target.number, symmetry_number(image)))
                if graph.cut is None and deadline.left() < 0:
                    budget = f"its budget of {deadline.seconds:g} seconds"
                    graph.cut = f"the search met {budget}; raise it with --seconds{orbits.advice}"
                if graph.cut:
                    break
        level = list(following.values())
    return graph
