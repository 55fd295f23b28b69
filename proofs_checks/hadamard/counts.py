"""Proposition 5: how many butterfly Hadamard matrices there are."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import exactbfly as xb
from proofs_checks.common import one_example

METHOD = "A rank over GF(2), cross-checked by enumeration at the smallest orders."


def counts_match(family: str, log2_formula: Any, n: int) -> xb.Finding:
    """The signs of the entries are an affine function, over GF(2), of those of the sines and cosines."""

    deepest_listed = 2 if family == "diagonal" else 3  # the diagonal family has 2^19 matrices at n = 3

    def matches(m: int) -> xb.Finding:
        rank, formula = xb.hadamard_count(family, m), log2_formula(m, 2**m)
        if m <= deepest_listed:
            listed = xb.hadamard_count(family, m, by_listing=True)
            if listed != rank:
                raise xb.Undecided(f"the rank gives 2^{rank}, and enumeration 2^{listed}")
        return xb.holds(rank == formula, witness=f"for n = {m} there are 2^{rank}, not 2^{formula}")

    return xb.for_all(range(1, n + 1), matches, f"n <= {n}")


@xb.claim(
    "count-simple",
    "$|H_s(N)| = 2N$.",
    place="Proposition 5",
    method=METHOD,
    title="the count of simple Hadamard butterflies",
    kind="printed",
    misprint=("N: n + 1", "N: n"),
)
def count_simple(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("simple", m) for m in range(1, n + 1)])
    return counts_match("simple", lambda n, N: n + 1, n)


@xb.claim(
    "count-scalar",
    "$|H(N)| = 2^{3N/2 - 1}$.",
    place="Proposition 5",
    method=METHOD,
    title="of scalar ones",
    kind="printed",
    misprint=("3 * N // 2 - 1", "3 * N // 2"),
)
def count_scalar(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("scalar", m) for m in range(1, n + 1)])
    return counts_match("scalar", lambda n, N: 3 * N // 2 - 1, n)


@xb.claim(
    "count-simple-diagonal",
    "$|H_s^{(D)}(N)| = 2^{N - n + 1}$. It holds at $n = 1$.",
    place="Proposition 5",
    method=METHOD,
    expected="refuted",
    title="of simple diagonal ones",
    kind="printed",
)
def count_simple_diagonal(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("simple-diagonal", m) for m in range(1, n + 1)])
    return counts_match("simple-diagonal", lambda n, N: N - n + 1, max(n, 3))


@xb.claim(
    "count-simple-diagonal-corrected",
    "$|H_s^{(D)}(N)| = 2^{3N/2 - 1}$.",
    place="Proposition 5",
    method=METHOD,
    title="2^(3N/2 - 1)",
    kind="mended",
    misprint=("3 * N // 2 - 1", "3 * N // 2"),
)
def count_simple_diagonal_corrected(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("simple-diagonal", m) for m in range(1, n + 1)])
    return counts_match("simple-diagonal", lambda n, N: 3 * N // 2 - 1, n)


@xb.claim(
    "count-diagonal",
    "$|H^{(D)}(N)| = 2^{Nn/2 + 1}$. It holds at $n = 1$.",
    place="Proposition 5",
    method=METHOD,
    expected="refuted",
    title="of diagonal ones",
    kind="printed",
)
def count_diagonal(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("diagonal", m) for m in range(1, n + 1)])
    return counts_match("diagonal", lambda n, N: N * n // 2 + 1, max(n, 3))


@xb.claim(
    "count-diagonal-corrected",
    "$|H^{(D)}(N)| = 2^{Nn/2 + N - 1}$.",
    place="Proposition 5",
    method=METHOD,
    title="2^(Nn/2 + N - 1)",
    kind="mended",
    misprint=("+ N - 1", "+ N"),
)
def count_diagonal_corrected(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("diagonal", m) for m in range(1, n + 1)])
    return counts_match("diagonal", lambda n, N: N * n // 2 + N - 1, n)


@xb.claim(
    "count-from-o2",
    r"Starting from $O(2)$ in place of $SO(2)$ gives $2^{O(N)}$ Hadamard matrices, in every family.",
    place="Remark 5",
    method="The diagonal family over SO(2) is among them, and is counted as a rank over GF(2).",
    expected="refuted",
    title="from O(2), there are 2^O(N)",
    kind="printed",
    basis=("machine", "written"),
)
def count_from_o2(n: int) -> xb.Finding:
    # If there were $2^{O(N)}$, the binary logarithm of the count, over $N$, would be bounded. Proposition 5 says itself
    # that it is not, and here it rises by more than $1/2$ with each $n$.
    ratios = [Fraction(xb.hadamard_count("diagonal", m), 2**m) for m in range(1, max(n, 3) + 1)]
    xb.show([str(ratio) for ratio in ratios])
    rises = all(later - earlier > Fraction(1, 2) for earlier, later in pairwise(ratios))
    witness = f"log2 of the count, over N, is {', '.join(map(str, ratios))}, and n/2 + 1 - 1/N in general"
    return one_example(xb.holds(not rises, "the diagonal family", witness))
