"""The plain engine: textbook Gaussian elimination over any field.

This is the definition of every result. The tuned kernels are tested to agree with it.
"""

from collections.abc import Callable, Iterable, Iterator

from exactbfly.deadlines import look
from exactbfly.elimination.rules import Choice, Line, Rule, Step
from exactbfly.elimination.weights import Weights
from exactbfly.numbers.fields import E, Field
from exactbfly.pivot_rules import Position

Rows = list[list[E]]
# choose(A, k): the pivot of step k and the peaks of the trailing block, or None if that block is zero.
Chooser = Callable[[Rows[E], int], tuple[Choice, list[E]] | None]


def eliminate(entries: Iterable[Iterable[E]], field: Field[E], choose: Chooser[E]) -> Iterator[Step[E]]:
    A = [list(row) for row in entries]
    m, n = len(A), len(A[0])
    rows, cols = list(range(m)), list(range(n))  # the original index at each position

    for k in range(min(m, n)):
        chosen = choose(A, k)
        if chosen is None:
            return
        choice, peaks = chosen

        # Swap the pivot into position (k, k).
        p, q = choice.tied[0]
        A[k], A[p], rows[k], rows[p] = A[p], A[k], rows[p], rows[k]
        cols[k], cols[q] = cols[q], cols[k]
        for row in A[k:]:
            row[k], row[q] = row[q], row[k]

        # Subtract multiples of the pivot row. Zeros change nothing, and are skipped.
        pivot = A[k][k]
        below = [i for i in range(k + 1, m) if A[i][k]]
        right = [j for j in range(k + 1, n) if A[k][j]]
        multipliers = [A[i][k] / pivot for i in below]
        for i, l in zip(below, multipliers):
            look()
            A[i][k] = field.zero
            for j in right:
                A[i][j] = A[i][j] - l * A[k][j]

        lower = Line([rows[i] for i in below], multipliers)
        upper = Line([cols[j] for j in right], [A[k][j] for j in right])
        yield Step(choice, pivot, lower, upper, peaks)


def by_rule(field: Field[E], rule: Rule) -> Chooser[E]:
    """Choose pivots by looking at every entry that the rule names."""
    weights: Weights[E]

    def choose(A: Rows[E], k: int) -> tuple[Choice, list[E]] | None:
        nonlocal weights
        if k == 0:
            weights = Weights(field, rule.pivoting, A)

        def search(row: int | None, col: int | None, incumbent: Position | None) -> list[Position]:
            rows = range(k, len(A)) if row is None else [row]
            cols = range(k, len(A[0])) if col is None else [col]
            positions = rule.preferred([(i, j) for j in cols for i in rows], incumbent)
            values = [weights.weighed(A[i][j], i, k) for i, j in positions]
            return [positions[index] for index in field.largest(values)]

        choice = rule.choose(k, len(A[0]), search)
        if choice is None:
            return None
        weights.swap(k, choice.tied[0][0])
        if rule.pivoting.pivot_is_the_peak:
            return choice, field.peaks([A[i][j] for i, j in choice.tied])
        return choice, field.peaks([x for row in A[k:] for x in row[k:]])

    return choose
