"""Proposition 5: how many butterfly Hadamard matrices there are."""

from typing import Any

import exactbfly as xb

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


@xb.claim("count-simple", "$|H_s(N)| = 2N$.", place="Proposition 5", method=METHOD)
def count_simple(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("simple", m) for m in range(1, n + 1)])
    return counts_match("simple", lambda n, N: n + 1, n)


@xb.claim("count-scalar", "$|H(N)| = 2^{3N/2 - 1}$.", place="Proposition 5", method=METHOD)
def count_scalar(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("scalar", m) for m in range(1, n + 1)])
    return counts_match("scalar", lambda n, N: 3 * N // 2 - 1, n)


@xb.claim(
    "count-simple-diagonal",
    "$|H_s^{(D)}(N)| = 2^{N - n + 1}$.",
    place="Proposition 5",
    method=METHOD,
    expected="refuted",
)
def count_simple_diagonal(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("simple-diagonal", m) for m in range(1, n + 1)])
    return counts_match("simple-diagonal", lambda n, N: N - n + 1, max(n, 3))


@xb.claim("count-simple-diagonal-corrected", "$|H_s^{(D)}(N)| = 2^{3N/2 - 1}$.", place="Proposition 5", method=METHOD)
def count_simple_diagonal_corrected(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("simple-diagonal", m) for m in range(1, n + 1)])
    return counts_match("simple-diagonal", lambda n, N: 3 * N // 2 - 1, n)


@xb.claim("count-diagonal", "$|H^{(D)}(N)| = 2^{Nn/2 + 1}$.", place="Proposition 5", method=METHOD, expected="refuted")
def count_diagonal(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("diagonal", m) for m in range(1, n + 1)])
    return counts_match("diagonal", lambda n, N: N * n // 2 + 1, max(n, 3))


@xb.claim("count-diagonal-corrected", "$|H^{(D)}(N)| = 2^{Nn/2 + N - 1}$.", place="Proposition 5", method=METHOD)
def count_diagonal_corrected(n: int) -> xb.Finding:
    # The binary logarithms of the counts, against the formula.
    xb.show([xb.hadamard_count("diagonal", m) for m in range(1, n + 1)])
    return counts_match("diagonal", lambda n, N: N * n // 2 + N - 1, n)
