"""How far ``search`` gets in a given time, beside published growths. It never starts from a published matrix."""

import time
from typing import Any, NamedTuple

import exactbfly as xb
from benchmarks.harness import header, row
from proofs_checks.experiments.conjecture import TANGENTS_64

# Edelman and Urschel's growths under complete pivoting, from the names of the files in their repository.
PUBLISHED = {5: 4.1325, 6: 5, 7: 6.0569, 8: 8, 9: 8.6953, 10: 9.9669, 11: 11.0504, 12: 12.5513, 13: 13.7697}
PUBLISHED |= {18: 21.2524, 20: 24.7190, 24: 31.6365, 27: 36.8866, 30: 43.4067, 50: 97.2449}


class Job(NamedTuple):
    name: str
    published: float
    seconds: int
    seeds: int
    options: dict[str, Any]


def complete(order: int, seconds: int, seeds: int) -> Job:
    return Job(f"complete, order {order}", PUBLISHED[order], seconds, seeds, {"order": order})


JOBS = [
    *(complete(order, 5, 3) for order in (5, 6, 7, 8)),
    *(complete(order, 20, 1) for order in (9, 10, 11, 12)),
    complete(13, 120, 3),
    complete(18, 60, 1),
    complete(20, 40, 1),
    *(complete(order, 60, 1) for order in (24, 27, 30, 50)),
    Job("rook, order 5", 893 / 131, 5, 3, {"order": 5, "pivot": "rook"}),
    Job("partial, orthogonal, order 8", 5272 / 63, 5, 3, {"order": 8, "pivot": "partial", "orthogonal": True}),
    Job("runs of the butterfly of order 64", 97044701 / 1546875, 60, 3, {"tan": TANGENTS_64, "runs": True}),
]


def table() -> None:
    header("Search", "job", "seconds", "growth, for each seed", "published", "best / published")
    for job in JOBS:
        growths = []
        for seed in range(job.seeds):
            result = xb.search(**job.options, seed=seed, seconds=job.seconds, workers=2)
            assert xb.verify(xb.certificate(result)).verdict == "proved"
            growths.append(float(result.growth))  # type: ignore[arg-type]
        shown = ", ".join(f"{growth:.8g}" for growth in growths)
        row([job.name, job.seconds, shown, f"{job.published:.6g}", f"{max(growths) / job.published:.4f}"])


def error_bars() -> None:
    header("Error bars", "order", "symbols", "`certify`", "the certificate and `verify`")
    for order in (5, 10, 20):
        places = [(i, j) for i in range(order) for j in range(order)]
        run = xb.factor([[pow(3 + i, 5 + 2 * j, 1009) - 504 for j in range(order)] for i in range(order)])
        A = run.P @ run.matrix @ run.Q
        entries = [[f"{A[i, j]} + e{i}_{j}" for j in range(order)] for i in range(order)]
        where = ", ".join(f"|e{i}_{j}| <= 1/1000" for i, j in places)
        start = time.perf_counter()
        result = xb.certify(entries, where=where)
        middle = time.perf_counter()
        assert result.verdict == xb.verify(xb.certificate(result)).verdict == "proved"
        row([order, len(places), f"{middle - start:.2g} s", f"{time.perf_counter() - middle:.2g} s"])
