"""Timing one job in a fresh process, so that its peak memory is its own and a time-out can end it."""

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Job = Callable[..., Callable[[], Any]]  # does the set-up, and returns what is timed
_LONG_SECONDS = 5  # a run that takes longer is not repeated


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float = 0
    value: Any = None
    finished: bool = True

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" if self.finished else f"over {self.seconds:g} s"

    def with_memory(self) -> str:
        return f"{self}, {self.megabytes:.0f} MB" if self.finished else str(self)


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # getrusage would count the parent's peak too
        kilobytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
        return kilobytes / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1 << 20)  # macOS counts bytes


def _child(pipe: Any, job: Job, args: tuple[Any, ...], repeat: int) -> None:
    os.environ["EXACTBFLY_QUIET"] = "1"
    best = float("inf")
    for _ in range(repeat):
        timed = job(*args)
        pipe.send(None)
        start = time.perf_counter()
        value = timed()
        best = min(best, time.perf_counter() - start)
        del timed
        if best > _LONG_SECONDS:
            break
    pipe.send(Timing(best, _peak_megabytes(), value if isinstance(value, int | float | str | dict | list) else None))


def measure(job: Job, *args: Any, timeout: float = 600, repeat: int = 3) -> Timing:
    """The best of ``repeat`` runs, or one run if that takes over five seconds."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_child, args=(theirs, job, args, repeat))
    process.start()
    theirs.close()
    try:
        result = ours.recv()
        while result is None:
            result = ours.recv() if ours.poll(timeout) else Timing(timeout, finished=False)
        return result
    finally:
        process.kill()
        process.join()


def ratio(a: Timing, b: Timing) -> str:
    over = "" if a.finished else "over "
    under = "" if b.finished else "under "
    return f"{over}{under}{a.seconds / b.seconds:.3g}"


def header(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(columns)
    row(["---"] * len(columns))


def row(cells: Sequence[Any]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
