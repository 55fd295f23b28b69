"""Tuned kernels, chosen automatically. Each gives exactly the steps of the plain engine."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from exactbfly.elimination.engine import by_rule, eliminate
from exactbfly.elimination.kernels.dense import Dense
from exactbfly.elimination.kernels.gaussian import gaussian_steps
from exactbfly.elimination.kernels.kronecker import Kronecker
from exactbfly.elimination.kernels.schur import Declined, run
from exactbfly.elimination.kernels.separated import separated_steps
from exactbfly.elimination.kernels.short import short_integers, short_steps
from exactbfly.elimination.kernels.sparse import Integers, sparse_kernel
from exactbfly.elimination.kernels.unscramble import kronecker_order
from exactbfly.elimination.rules import Rule, Step
from exactbfly.errors import Breakdown
from exactbfly.numbers.complex import ComplexField
from exactbfly.numbers.deferred import DeferredField
from exactbfly.numbers.fields import QQ, ExactField
from exactbfly.runtime import progress

# These only choose among kernels that give the same steps, so they affect the speed and never a result.
_SMALL = 12  # below this order the plain engine is the fastest
_PROBE = 4  # steps that show whether a matrix behaves like a generic dense one
_TINY_BITS = 2  # entries this short tie and cancel at first, even in a matrix that soon turns generic
_TINY_PROBE_DIVISOR = 8  # so such a matrix is probed for longer: for its order over this many steps
_RECENT = 3  # steps over which the number of updated entries is averaged
_DENSE_SHARE = 0.5  # updates are dense if they touch more than this share of the trailing block


def _collect(steps: list[Step], source: Iterator[Step], entries: np.ndarray) -> bool:
    """Returns whether the kernel took all the steps."""
    steps.clear()
    with suppress(Declined):
        for step in progress(source, "eliminating", min(entries.shape)):
            steps.append(step)
        return True
    return False


def by_structure(steps: list[Step], field: ExactField, entries: np.ndarray, rule: Rule) -> bool:
    """Eliminate into ``steps`` if the blocks stay short, or the matrix is a Kronecker product. Returns whether so."""
    if isinstance(field, DeferredField | ComplexField) or field.symbolic or min(entries.shape) < _SMALL:
        return False
    if rule.pivoting.is_weighted:  # neither kernel weighs its entries
        return False
    if field is QQ and (cleared := short_integers(entries)) and _collect(steps, short_steps(*cleared, rule), entries):
        return True
    with suppress(Declined):
        if _collect(steps, run(Kronecker(field, entries), rule), entries):
            return True
    with suppress(Declined):
        given = kronecker_order(field, entries)
        return _collect(steps, run(Kronecker(field, entries[np.ix_(*given)]), rule, given), entries)
    return False


def without_structure(steps: list[Step], field: ExactField, entries: np.ndarray, rule: Rule) -> None:
    """Eliminate any matrix into ``steps``."""
    if isinstance(field, DeferredField):
        source = separated_steps(field, entries, rule)
    elif field.real is QQ and min(entries.shape) >= _SMALL:
        source = _rational_steps(entries, rule) if field is QQ else gaussian_steps(entries, rule)
    else:
        source = eliminate(entries, field, by_rule(field, rule))
    if not _collect(steps, source, entries):
        raise RuntimeError("a kernel that suits every matrix has declined")


def _rational_steps(entries: np.ndarray, rule: Rule) -> Iterator[Step]:
    """Start with sparse updates. If they are dense and the pivots lengthen like minors, start over in FLINT."""
    kernel = sparse_kernel(entries)
    if not isinstance(kernel, Integers):
        yield from run(kernel, rule)
        return
    integers, denominator = kernel.values.copy(), kernel.denominator
    bits, (m, n) = int(np.abs(integers).max()).bit_length(), entries.shape
    tiny = bits <= _TINY_BITS
    probed = max(_PROBE, min(m, n) // _TINY_PROBE_DIVISOR) if tiny else _PROBE
    steps, head = run(kernel, rule), list[Step]()
    try:
        for k, step in enumerate(islice(steps, probed), 1):
            head.append(step)
            filled = sum(len(s.lower.indices) * len(s.upper.indices) for s in head[-_RECENT:]) / _RECENT
            dense = filled > _DENSE_SHARE * (m - k) * (n - k)
            # Pivot k is a ratio of minors of orders k and k - 1. If nothing cancels it has about k * bits bits;
            # half of that counts as long.
            long = 2 * (step.pivot * denominator).height_bits() >= k * bits
            if k >= _PROBE and dense and (long or tiny):
                steps, head = run(Dense(integers, denominator, rule), rule), []
                break
    except Breakdown:
        yield from head
        raise
    yield from head
    yield from steps
