"""Searches of all ties, sweeps, and reading files."""

from collections.abc import Callable
from typing import Any

import exactbfly as xb
from benchmarks.harness import header, measure, ratio, row

Timed = Callable[[], Any]
# Both are meant to be out of reach, so that only ``seconds`` cuts a search short.
_STATES, _TIMEOUT = 10**8, 10**6


def search(rows: list[list[Any]], seconds: float | None) -> Timed:
    import sympy.combinatorics  # noqa: F401 (imported before the clock starts)

    ties = xb.ties

    def run() -> dict[str, Any]:
        with xb.limits(states=_STATES):
            result = ties(rows, seconds=seconds)
        growth = f"{result.growth_min} to {result.growth_max}"
        return {
            "verdict": result.verdict,
            "states": result.states,
            "patterns": len(result.pattern_numbers),
            "growth": growth,
        }

    return run


def hadamard(orders: tuple[int, ...], count: int, seconds: float | None = None) -> None:
    header("All ties", "order", "automorphisms", "verdict", "growth", "patterns", "states", "time", "states a second")
    for order in orders:
        classes = xb.hadamard_classes(order)
        for H, group in zip(classes.matrices[:count], classes.group_orders):
            timing = measure(search, H.tolist(), seconds, timeout=_TIMEOUT, repeat=1)
            found = [timing.value[key] for key in ("verdict", "growth", "patterns", "states")]
            row([order, group, *found, timing.with_memory(), round(found[-1] / timing.seconds)])


def sweep(workers: int) -> Timed:
    run = xb.sweep
    return lambda: run("samples", random=8, trials=300, measure="floats", workers=workers)


def sweeps() -> None:
    header("A sweep of 300 samples of order 256", "one worker", "two workers", "speed-up")
    one, two = (measure(sweep, workers, repeat=1) for workers in (1, 2))
    row([one, two, ratio(one, two)])
