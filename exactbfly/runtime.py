"""What surrounds every computation: limits, progress bars and deadlines."""

import inspect
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, replace
from typing import TypeVar

from exactbfly.errors import InputError, Undecided, one_of

T = TypeVar("T")
PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Limits:
    """Input beyond a size limit is refused; a search beyond a budget ends undecided."""

    order: int = 4096
    digits: int = 1_000_000
    exponent: int = 200_000
    nesting: int = 60
    degree: int = 200
    terms: int = 50_000
    field_degree: int = 64
    cells: int = 4096
    file_bytes: int = 500_000_000
    certificate_bytes: int = 500_000_000
    precision: int = 16_384
    separation: int = 1_000_000
    subdivisions: int = 2000
    cases: int = 5000
    states: int = 1_000_000
    memory: int = 4_000_000_000


_LIMITS: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (frozen)


def current_limits() -> Limits:
    return _LIMITS.get()


@contextmanager
def limits(**changes: int) -> Iterator[None]:
    """Change limits and budgets inside a ``with`` block. docs/formats.md lists them.

    >>> from exactbfly import limits, matrix
    >>> with limits(order=5000):
    ...     matrix([[1] * 5000]).shape
    (1, 5000)
    """
    for name, value in changes.items():
        one_of("limit", name, tuple(asdict(Limits())))
        if not isinstance(value, int) or value < 1:
            raise InputError(f"the limit {name} must be a positive integer")
    token = _LIMITS.set(replace(current_limits(), **changes))
    try:
        yield
    finally:
        _LIMITS.reset(token)


limits.__signature__ = inspect.signature(Limits).replace(  # type: ignore[attr-defined]
    parameters=[p.replace(kind=p.KEYWORD_ONLY) for p in inspect.signature(Limits).parameters.values()]
)


def how_to_raise(name: str) -> str:
    return f"the limit {name}={getattr(current_limits(), name)}; raise it with --limit {name}=N"


def check_limit(name: str, size: float, what: str) -> None:
    if size > getattr(current_limits(), name):
        raise InputError(f"{what} exceeds {how_to_raise(name)}")


_PATIENCE = 2  # seconds before a bar appears
_REFRESH_TERMINAL, _REFRESH_LOG = 0.2, 3  # seconds between its updates
activities: list[str] = []  # what is under way, outermost first


def is_quiet() -> bool:
    return bool(os.environ.get("EXACTBFLY_QUIET"))


def progress(items: Iterable[T], what: str, total: int | None = None) -> Iterator[T]:
    """Yield ``items``. After two seconds a bar appears on standard error, unless EXACTBFLY_QUIET is set."""
    iterator = iter(items)
    start = time.monotonic()
    activities.append(what)
    try:
        for done, item in enumerate(iterator, 1):
            yield item
            if time.monotonic() - start > _PATIENCE and not is_quiet() and sys.stderr:
                from tqdm import tqdm

                interval = _REFRESH_TERMINAL if sys.stderr.isatty() else _REFRESH_LOG
                yield from tqdm(iterator, what, total, initial=done, leave=False, mininterval=interval)
                return
    finally:
        activities.remove(what)


class _Interruption(BaseException):
    """It is no Exception, so that no handler on the way takes it for a failed proof."""


class OutOfTime(Undecided):
    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)

    def __str__(self) -> str:
        return f"the work met its budget of {self.args[0]:g} seconds; raise it with --seconds"


_GRACE = 1.5  # seconds after a budget in which work may end of its own accord, and keep what it has


class Deadline:
    """A budget of time, from now. None is no budget."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self._end = time.monotonic() + self.seconds

    def left(self) -> float:
        """Negative once it has passed."""
        return self._end - time.monotonic()

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise OutOfTime from a block that is still running soon after the deadline, wherever it has got to.

        That needs a timer's signal, and so the main thread of a POSIX system. Elsewhere the block must look for itself.
        """
        has_timer = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
        if self.left() > threading.TIMEOUT_MAX / 1000 or not has_timer:
            yield
            return

        alarms: list[object] = []

        def interrupt(*alarm: object) -> None:
            alarms.append(alarm)
            raise _Interruption

        start, handler = time.monotonic(), signal.signal(signal.SIGALRM, interrupt)
        earlier, _ = signal.setitimer(signal.ITIMER_REAL, max(self.left() + _GRACE, 0.01))
        try:
            try:
                yield
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
        except (_Interruption, Exception):
            if not alarms:  # after one, a library may have turned the interruption into an error of its own
                raise
            raise OutOfTime(self.seconds) from None
        finally:
            signal.signal(signal.SIGALRM, handler)
            if earlier:  # a timer of the caller's goes on
                signal.setitimer(signal.ITIMER_REAL, max(earlier - (time.monotonic() - start), 0.01))
