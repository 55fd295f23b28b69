"""One module for each kind of claim. Each has the ``KEYS`` that it checks, ``check``, and ``statement``."""

from types import ModuleType

from . import hadamard, not_hadamard, not_pivoted, pivoted, ties

KINDS: dict[str, ModuleType] = {
    "pivoted": pivoted,
    "not-pivoted": not_pivoted,
    "ties": ties,
    "hadamard": hadamard,
    "not-hadamard": not_hadamard,
}
