"""The runs of one matrix: its ties are broken at random, in floats, many runs at a time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exactbfly.matrices.matrix import Matrix
from exactbfly.pivot_rules import pivot_rule
from exactbfly.searching import floats
from exactbfly.searching.spaces import Find, Proposal, certified, one_of_the_best

_ENTRIES_AT_ONCE = 1 << 17  # of the stack, so that it stays in the processor's cache
_MOST_AT_ONCE, _STACKS_A_START = 256, 8


@dataclass(frozen=True, eq=False)
class Runs:
    """A point is an order of the rows and of the columns."""

    matrix: Matrix
    pivot: str
    description: str = "the tie-breaks of the matrix"

    @cached_property
    def doubles(self) -> np.ndarray:
        """It is divided by its largest entry first, since that may be beyond the range of doubles."""
        (largest, *_) = self.matrix.field.peaks(self.matrix.entries.ravel().tolist())
        return (self.matrix / self.matrix.true_value(largest)).to_numpy()

    def at_once(self, rng: np.random.Generator) -> Find | None:
        return certified(self.matrix, self.pivot)

    def proposal(self, rng: np.random.Generator, parents: list[Proposal]) -> Proposal:
        """Half of the starts follow a good run for some steps."""
        A, kept = self.doubles, 0
        rows, cols = map(np.arange, A.shape)
        if parents and rng.random() < 0.5:
            (rows, cols), kept = one_of_the_best(rng, parents).point, int(rng.integers(min(A.shape)))
        count = int(np.clip(_ENTRIES_AT_ONCE // A.size, 1, _MOST_AT_ONCE))
        stack = np.broadcast_to(A[np.ix_(rows, cols)], (count, *A.shape))
        proposals = []
        for _ in range(_STACKS_A_START):
            runs = floats.eliminate(stack, pivot_rule(self.pivot), rng, kept)
            best = runs.growth.argmax()
            proposals.append(Proposal((rows[runs.rows[best]], cols[runs.cols[best]]), runs.growth[best]))
        return max(proposals, key=lambda proposal: proposal.estimate)

    def made_exact(self, proposal: Proposal, is_a_gain: bool) -> Find | None:
        """If floats took a near tie for a tie, the exact run departs from their order there. It is still a valid run.

        That is so for partial pivoting too, whose order of the columns the floats have kept.
        """
        return certified(self.matrix, self.pivot, proposal.point) if is_a_gain else None
