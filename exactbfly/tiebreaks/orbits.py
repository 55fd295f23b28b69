"""Recognising when two sets of eliminated lines are images of each other under a symmetry of the matrix."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from exactbfly.errors import MissingExtra
from exactbfly.matrices.symmetry import SignedGraph, signs_for

_LISTED = 400_000  # the largest group that is listed; beyond it a canonical form is cheaper
_MASK_BITS = 64  # a listed group keeps a set of lines in one uint64, one bit a line


class Orbits:
    """With no symmetry: only equal sets are merged."""

    def __init__(self, classes: np.ndarray) -> None:
        self.classes = classes
        self.identity = np.arange(sum(classes.shape), dtype=np.int32)
        self.advice = ""

    def children(self, gone: Sequence[int], pivots: Sequence[tuple[int, int]]) -> Iterator[tuple[Hashable, np.ndarray]]:
        """For ``gone`` with each pair of lines added: a key for its orbit, and a map to a normal form."""
        return (self.normal([*gone, *pair]) for pair in pivots)

    def normal(self, gone: Sequence[int]) -> tuple[Hashable, np.ndarray]:
        return sum(1 << line for line in gone), self.identity

    def check(self, image: np.ndarray) -> None:
        """Called on each new map between two sets that share a key."""

    def _require_symmetry(self, image: np.ndarray) -> None:
        if signs_for(self.classes, self.classes, image) is None:
            raise RuntimeError("the graph library proposed a permutation that is no symmetry of the matrix")


class Listed(Orbits):
    """The least image of a set, as a bit mask, under every element of the group."""

    def __init__(self, classes: np.ndarray, generators: list[np.ndarray]) -> None:
        from sympy.combinatorics import Permutation, PermutationGroup

        super().__init__(classes)
        for generator in generators:
            self._require_symmetry(generator)
        elements = self.identity.astype(np.uint8)[None]
        group = PermutationGroup([Permutation(g.tolist()) for g in generators])
        for transversal in reversed(group.basic_transversals):
            cosets = np.array([transversal[point].array_form for point in sorted(transversal)], dtype=np.uint8)
            elements = cosets[:, elements].reshape(-1, len(self.identity))
        self.elements = elements[np.lexsort(elements.T[::-1])]  # an order that does not depend on SymPy's
        self.bits = np.ascontiguousarray(np.uint64(1) << self.elements.T.astype(np.uint64))

    def children(self, gone: Sequence[int], pivots: Sequence[tuple[int, int]]) -> Iterator[tuple[Hashable, np.ndarray]]:
        base = np.zeros(len(self.elements), dtype=np.uint64)
        for line in gone:
            base += self.bits[line]
        for i, j in pivots:
            images = base + self.bits[i]
            images += self.bits[j]
            least = images.argmin()
            yield int(images[least]), self.elements[least]


class Canonical(Orbits):
    """BLISS's canonical form of the matrix's graph, with the set marked."""

    def __init__(self, classes: np.ndarray, graph: SignedGraph) -> None:
        super().__init__(classes)
        self.graph = graph

    def normal(self, gone: Sequence[int]) -> tuple[Hashable, np.ndarray]:
        return self.graph.canonical(gone)

    def check(self, image: np.ndarray) -> None:
        self._require_symmetry(image)


def orbits_of(classes: np.ndarray, fix_columns: bool) -> Orbits:
    m, n = classes.shape
    try:
        graph = SignedGraph(classes, [0] * m + list(range(1, n + 1)) if fix_columns else None)
    except MissingExtra as error:
        plain = Orbits(classes)
        plain.advice = f". No symmetry was used: {error}"
        return plain
    generators = [g for g in graph.generators() if (g != np.arange(m + n)).any()]
    if not generators:
        return Orbits(classes)
    # Negating every line moves none, so there are at most half as many permutations as signed symmetries.
    if m + n <= _MASK_BITS and graph.order <= 2 * _LISTED:
        return Listed(classes, generators)
    return Canonical(classes, graph)
