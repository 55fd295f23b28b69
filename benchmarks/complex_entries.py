"""Complex entries with complete pivoting, beside plain loops on pairs of ``fmpq`` and on ``acb``."""

import random
from collections.abc import Callable
from typing import Any

from flint import acb, ctx, fmpq, fmpz

import exactbfly as xb
from benchmarks.harness import header, measure, ratio, row

Timed = Callable[[], Any]
DENSE_ORDER, FOURIER_ORDER = 50, 32


def gaussian_integers(order: int) -> list[list[complex]]:
    rng = random.Random(order)
    return [[complex(rng.randint(-1000, 1000), rng.randint(-1000, 1000)) for _ in range(order)] for _ in range(order)]


def ours(kind: str, order: int) -> Timed:
    source = {"gallery": f"fourier:{order}"} if kind == "fourier" else {"source": gaussian_integers(order)}
    factor = xb.factor
    return lambda: factor(**source).growth_expression is not None


def _eliminate(S: list[list[Any]], size: Callable[[Any], Any], reduced: Callable[[list[Any], list[Any]], Any]) -> None:
    while S:
        sizes = [size(x) for line in S for x in line]
        i, j = divmod(max(range(len(sizes)), key=sizes.__getitem__), len(S))
        S[0], S[i] = S[i], S[0]
        for line in S:
            line[0], line[j] = line[j], line[0]
        S = [reduced(line, S[0]) for line in S[1:]]


def pair_loop(order: int) -> Timed:
    given = gaussian_integers(order)

    def reduced(line: list[Any], top: list[Any]) -> list[Any]:
        (a, b), (c, d) = line[0], top[0]
        norm = c * c + d * d
        l, m = (a * c + b * d) / norm, (b * c - a * d) / norm
        return [(x - (l * u - m * v), y - (l * v + m * u)) for (x, y), (u, v) in zip(line[1:], top[1:])]

    def run() -> None:
        S = [[(fmpq(int(z.real)), fmpq(int(z.imag))) for z in line] for line in given]
        _eliminate(S, lambda z: z[0] * z[0] + z[1] * z[1], reduced)

    return run


def bits_for_a_tie(order: int) -> int:
    """Two entries of a block are minors over one divisor. The difference of the minors' squared moduli is an algebraic
    integer of degree φ(N)/2, whose conjugates are at most N^N by Hadamard's inequality. If it is not zero, their
    product is at least 1. So that many bits, after those of the squares themselves, tell a tie.
    """
    return int(fmpz(order).euler_phi()) // 2 * (order**order).bit_length()


def acb_loop(order: int) -> Timed:
    """It proves nothing: it takes the ball with the greatest middle."""

    def reduced(line: list[Any], top: list[Any]) -> list[Any]:
        multiplier = line[0] / top[0]
        return [x - multiplier * u for x, u in zip(line[1:], top[1:])]

    def run() -> None:
        with ctx.workprec(bits_for_a_tie(order)):
            roots = [acb(fmpq(2 * k, order)).exp_pi_i() for k in range(order)]
            S = [[roots[j * k % order] for k in range(order)] for j in range(order)]
            _eliminate(S, lambda z: abs(z).mid(), reduced)

    return run


def table() -> None:
    header("Complex entries", "job", "exactbfly", "peer", "peer's time", "ratio")
    own, peer = measure(ours, "dense", DENSE_ORDER), measure(pair_loop, DENSE_ORDER)
    row([f"Gaussian integers, order {DENSE_ORDER}", own, "loop on pairs of `fmpq`", peer, ratio(own, peer)])
    own, peer = measure(ours, "fourier", FOURIER_ORDER), measure(acb_loop, FOURIER_ORDER)
    row(
        [f"`fourier:{FOURIER_ORDER}`", own, f"`acb` loop, {bits_for_a_tie(FOURIER_ORDER)} bits", peer, ratio(own, peer)]
    )
