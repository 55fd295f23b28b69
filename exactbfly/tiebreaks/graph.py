"""The graph of all runs.

A Schur complement depends only on which rows and columns are gone, so those sets are the states. A state
stands for its whole orbit under the symmetries of the matrix. Lines are numbered rows first, then columns.
"""

from array import array
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from exactbfly.numbers.fields import E, ExactField
from exactbfly.numbers.formal import NULL, FormalField
from exactbfly.pivot_rules import Position
from exactbfly.symbolic.field import RegionField

Label = tuple[int, frozenset[int]]  # the numbers of the pivot's magnitude and of the block's peaks
Edge = tuple[int, int, int, int]  # row line, column line, target state, symmetry
UNVISITED: Label = (0, frozenset())


class Magnitudes(Generic[E]):
    """A number for each distinct magnitude."""

    def __init__(self, field: ExactField[E]) -> None:
        self.field = field
        self.values: list[E] = []
        self.other_spellings: list[E] = []  # each has the magnitude of one of the values
        self._numbers: dict[Hashable, int] = {}

    def _equal(self, x: E, y: E) -> bool:
        if isinstance(self.field.real, RegionField):
            return self.field.real.dominance(self.field.size(x), self.field.size(y)) == NULL
        return self.field.compare(x, y) == 0

    def number(self, x: E) -> int:
        real, size = self.field.real, self.field.size(x)
        key = real.key(size)
        if key not in self._numbers:
            # A formal size has many spellings, so it is compared; the others have one, up to sign.
            rivals = self.values if isinstance(real, FormalField) else []
            number = next((k for k, y in enumerate(rivals) if self._equal(x, y)), len(self.values))
            self._numbers[key] = self._numbers[real.key(-size)] = number
            if number == len(self.values):
                self.values.append(x)
            else:
                self.other_spellings.append(x)
        return self._numbers[key]


@dataclass(eq=False)
class Graph:
    """State 0 is the start. An edge's symmetry carries its state's set, plus the pivot, to the target's set.

    A state with no label has a zero block, or none. One with a label and no edges has not been visited.
    """

    shape: tuple[int, int]
    magnitudes: Magnitudes
    labels: list[Label | None] = field(default_factory=lambda: [None])
    packed: list["array[int]"] = field(default_factory=lambda: [array("i")])
    symmetries: list[np.ndarray] = field(default_factory=list)
    cut: str | None = None
    unequal: dict[int, list[int]] | None = None  # each edge's pivot, where a state's differ, as a rook's may
    unlisted: int = 0  # states that a search which was cut off has met, beyond those that are here

    def add_unvisited(self) -> None:
        self.labels.append(UNVISITED)
        self.packed.append(array("i"))

    def label(self, state: int, greatest: int, peaks: list[int], pivots: list[int]) -> None:
        self.labels[state] = (greatest, frozenset(peaks))
        if len(set(pivots)) > 1:
            self.unequal = self.unequal or {}
            self.unequal[state] = pivots

    def edge_labels(self, state: int) -> list[Label]:
        label = self.labels[state]
        assert label is not None
        if self.unequal and state in self.unequal:
            return [(pivot, label[1]) for pivot in self.unequal[state]]
        return [label] * (len(self.packed[state]) // 4)

    def edges(self, state: int) -> Iterator[Edge]:
        numbers = iter(self.packed[state])
        return zip(numbers, numbers, numbers, numbers)  # one iterator, so each edge takes the next four numbers

    def walk(self, pick: Callable[[int, list[Position], list[tuple[Label, int]]], int]) -> list[Position]:
        """One run, as original positions. ``pick`` sees the step, the candidates, and their labels and targets."""
        state, back, path = 0, np.arange(sum(self.shape)), []  # type: ignore[var-annotated]
        while edges := list(self.edges(state)):
            candidates = [(int(back[i]), int(back[j]) - self.shape[0]) for i, j, _, _ in edges]
            choice = pick(len(path), candidates, [(x, edge[2]) for x, edge in zip(self.edge_labels(state), edges)])
            path.append(candidates[choice])
            _, _, state, symmetry = edges[choice]
            back = back[np.argsort(self.symmetries[symmetry])]
        return path
