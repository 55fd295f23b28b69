"""A vector x with xᵀAx < 0, from a block of D that is not semidefinite.

If z is zero outside that block, and Lᵀ P x = z, then xᵀAx = zᵀDz.
For complex numbers, each transpose is a conjugate one.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq

from exactbfly.deadlines import look
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers.fields import QQ, Element, ExactField
from exactbfly.numbers.formal import NEGATIVE
from exactbfly.symbolic.field import RegionField
from exactbfly.symmetric.engine import Step


def _candidates(field: ExactField, D: list[list[Any]]) -> Iterator[list[Any]]:
    """For [a b; b̄ c] with ac < |b|² and b ≠ 0: if a < 0 the first serves, if a > 0 the fifth, and if a = 0 the last."""
    one, zero = field.one, field.zero
    if len(D) == 1:
        yield [one]
        return
    (a, b), (below, c) = D
    yield from ([one, zero], [zero, one], [one, one], [one, -one], [-b, a], [c, -below])
    yield [-(c + b * below) / (below + below), one]


def _form(field: ExactField, A: Sequence[Sequence[Any]], x: Sequence[Any]) -> Any:
    """xᵀAx."""
    used = [i for i, value in enumerate(x) if value]
    return sum((field.conjugate(x[i]) * sum((A[i][j] * x[j] for j in used), field.zero) for i in used), field.zero)


def _is_negative(field: ExactField, x: Any) -> bool:
    """Of a value of the form, which is real."""
    real, x = field.real, field.real_part(x)
    return real.holds(x, NEGATIVE) if isinstance(real, RegionField) else real.sign(x) < 0


def _back_substituted(field: ExactField, steps: Sequence[Step], z: list[Any]) -> dict[int, Any]:
    """The entries of x that may not be zero, by their original lines. z belongs to the last of the steps."""
    x = dict(zip(steps[-1].after, z))
    for step in reversed(steps[:-1]):
        look()
        below = step.after[step.size :]
        for line, column in zip(step.after, step.pivot.columns):
            total = sum((x[i] * field.conjugate(l) for i, l in zip(below, column) if i in x), field.zero)
            x[line] = -step.pivot.factor * total
    return x


def _in_whole_numbers(x: list[fmpq]) -> list[fmpq]:
    factor = fmpq(math.lcm(*(int(value.q) for value in x)), math.gcd(*(int(value.p) for value in x)))
    return [value * factor for value in x]


def negative_direction(matrix: Matrix, steps: Sequence[Step]) -> tuple[list[Element], Element] | None:
    """x, and xᵀAx as computed from A itself. On a region, one x may not be found that serves everywhere."""
    field = matrix.field
    for k, step in enumerate(steps):
        for z in _candidates(field, step.pivot.D):
            if _is_negative(field, _form(field, step.pivot.D, z)):
                known = _back_substituted(field, steps[: k + 1], z)
                x = [known.get(line, field.zero) for line in range(matrix.shape[0])]
                x = _in_whole_numbers(x) if field is QQ else x
                value = _form(field, matrix.entries.tolist(), x)
                if not field.symbolic and not _is_negative(field, value):
                    raise RuntimeError("a negative pivot gave no negative direction")
                return x, value
    return None
