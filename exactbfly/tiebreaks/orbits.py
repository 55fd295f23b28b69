"""Recognising when two sets of eliminated lines are images of each other under a symmetry of the matrix."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from exactbfly.errors import MissingExtra
from exactbfly.matrices.symmetry import SignedGraph, signs_for

_LISTED = 400_000  # the largest group that is listed; beyond it a canonical form is cheaper
_FEW_PIVOTS = 2  # for so few, finding the stabiliser costs more than it saves
MASK_BITS = 64  # a listed group keeps a set of lines in one uint64, one bit a line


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
        """One that takes rows to columns must carry the matrix to its transpose."""
        m, target = len(self.classes), self.classes
        if image[0] >= m:
            target, image = target.T, (image + m) % (2 * m)
        if signs_for(self.classes, target, image) is None:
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

    def children(self, gone: Sequence[int], pivots: Sequence[tuple[int, int]]) -> Iterator[tuple[Hashable, np.ndarray]]:
        """Pivots in one orbit of the set's stabiliser share a canonical form, so each orbit pays for only one."""
        generators = self.graph.generators(gone) if len(pivots) > _FEW_PIVOTS else []
        inverses = [np.argsort(generator) for generator in generators]
        for generator in generators:
            self._require_symmetry(generator)
            if sorted(generator[list(gone)].tolist()) != sorted(gone):
                raise RuntimeError("the graph library proposed a symmetry that moves the lines that are gone")
        known: dict[tuple[int, int], tuple[Hashable, np.ndarray]] = {}
        for pivot in pivots:
            waiting = [] if pivot in known else [pivot]
            if waiting:
                known[pivot] = self.normal([*gone, *pivot])
            while waiting:
                i, j = waiting.pop()
                key, image = known[i, j]
                for generator, inverse in zip(generators, inverses):
                    if (other := (int(generator[i]), int(generator[j]))) not in known:
                        known[other] = key, image[inverse]
                        waiting.append(other)
            yield known[pivot]

    def check(self, image: np.ndarray) -> None:
        self._require_symmetry(image)


def orbits_of(classes: np.ndarray, fix_columns: bool, transposing: bool = False) -> Orbits:
    """With ``transposing``, a listed group also holds the symmetries that exchange rows and columns."""
    m, n = classes.shape
    try:
        graph = SignedGraph(classes, [0] * m + list(range(1, n + 1)) if fix_columns else None)
    except MissingExtra as error:
        plain = Orbits(classes)
        plain.advice = f". No symmetry was used: {error}"
        return plain
    generators = [g for g in graph.generators() if (g != np.arange(m + n)).any()]
    # Negating every line moves none, so there are at most half as many permutations as signed symmetries.
    can_be_listed = m + n <= MASK_BITS and graph.order <= 2 * _LISTED
    if transposing and can_be_listed and m == n:
        (key, places), (other_key, other_places) = graph.canonical(), SignedGraph(classes.T).canonical()
        if key == other_key:  # a row of the transpose is a column
            generators.append((np.argsort(other_places)[places] + m) % (2 * m))
    if not generators:
        return Orbits(classes)
    if can_be_listed:
        return Listed(classes, generators)
    return Canonical(classes, graph)
