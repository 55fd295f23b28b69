"""What surrounds every computation: limits, progress bars and atomic writes."""

import os
import secrets
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TypeVar

from exactbfly.errors import InputError, one_of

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
    subdivisions: int = 2000
    states: int = 1_000_000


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


def how_to_raise(name: str) -> str:
    return f"the limit {name}={getattr(current_limits(), name)}; raise it with --limit {name}=N"


def check_limit(name: str, size: float, what: str) -> None:
    if size > getattr(current_limits(), name):
        raise InputError(f"{what} exceeds {how_to_raise(name)}")


def progress(items: Iterable[T], what: str, total: int | None = None) -> Iterator[T]:
    """Yield ``items``. After two seconds a bar appears on standard error, unless EXACTBFLY_QUIET is set."""
    iterator = iter(items)
    start = time.monotonic()
    for done, item in enumerate(iterator, 1):
        yield item
        if time.monotonic() - start > 2 and not os.environ.get("EXACTBFLY_QUIET"):
            from tqdm import tqdm

            interval = 0.2 if sys.stderr.isatty() else 10
            yield from tqdm(iterator, what, total, initial=done, leave=False, mininterval=interval)
            return


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Write a whole file, or leave what was there."""
    content = data.encode() if isinstance(data, str) else data
    target = Path(path)
    if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
        target.write_bytes(content)
        return
    target = target.resolve()
    scratch = target.with_name(f".exactbfly-{secrets.token_hex(6)}.part")
    try:
        with open(scratch, "xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if scratch.parent.is_dir():
            scratch.unlink(missing_ok=True)


def make_folder(path: PathLike) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    return Path(path)
