"""The kernel for Gaussian rationals: Bareiss's recurrence, on the real and the imaginary parts.

Clear the denominators of A. After k steps the block is M/d, where d is the pivot of the M before. Each entry of M is a
minor of order k + 1, so a Gaussian integer. By Sylvester's identity, the next M is (p·M - column·row)/d, where p is
the pivot. No fraction is reduced until a value is asked for.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from flint import fmpq, fmpz

from exactbfly.deadlines import look
from exactbfly.elimination.engine import by_rule, eliminate
from exactbfly.elimination.kernels.sparse import clear_denominators
from exactbfly.elimination.rules import Line, Rule, Step
from exactbfly.matrices.arrays import map_distinct, objects
from exactbfly.numbers.complex import Complex, ComplexField
from exactbfly.numbers.fields import QQ
from exactbfly.pivot_rules import Position

_LONGEST_CLEARED = 3000  # bits of a common denominator, beyond which fractions are quicker


def _part(M: Complex, *index: object) -> Complex:
    """M is one ``Complex`` whose two parts are arrays of integers."""
    return Complex(M.real[index], M.imag[index])


def _value(M: Complex, i: int, j: int) -> Complex:
    return Complex(fmpq(M.real[i, j]), fmpq(M.imag[i, j]))


def _search(
    rule: Rule, sizes: np.ndarray, k: int, row: int | None, col: int | None, incumbent: Position | None
) -> list[Position]:
    """``sizes`` rise with the magnitudes of the block, which starts at (k, k)."""
    rows, cols = (slice(0, None) if line is None else slice(line - k, line - k + 1) for line in (row, col))
    searched = sizes[rows, cols]
    top = searched.max()
    places = np.argwhere(searched == objects([top])).tolist() if top else []
    return rule.preferred([(k + rows.start + i, k + cols.start + j) for i, j in places], incumbent)


def gaussian_steps(entries: np.ndarray, rule: Rule) -> Iterator[Step]:
    """A weighted rule, or a long denominator, is left to the plain engine."""
    parts = np.stack([map_distinct(lambda z: z.real, entries), map_distinct(lambda z: z.imag, entries)])
    cleared = None if rule.pivoting.is_weighted else clear_denominators(parts, _LONGEST_CLEARED)
    if cleared is None:
        field = ComplexField(QQ)
        yield from eliminate(entries, field, by_rule(field, rule))
        return
    M, denominator = Complex(*map_distinct(fmpz, cleared[0])), Complex(fmpq(cleared[1]), fmpq(0))
    (m, n), one = entries.shape, Complex(fmpq(1), fmpq(0))
    rows, cols = list(range(m)), list(range(n))  # the original index of each line of the block
    d, factor = Complex(objects([fmpz(1)]), objects([fmpz(0)])), one / denominator  # the block is factor·M

    for k in range(min(m, n)):
        look()
        sizes = norms = M.norm()
        if rule.pivoting.by_abs1:  # a complex factor changes abs1, but this is a positive multiple of the block
            turned = M * d.conjugate()
            sizes = np.abs(turned.real) + np.abs(turned.imag)
        choice = rule.choose(k, n, partial(_search, rule, sizes, k))
        if choice is None:
            return
        peak = factor * _value(M, *np.unravel_index(norms.argmax(), norms.shape))

        p, q = (line - k for line in choice.tied[0])
        for values in (M.real, M.imag):
            values[[0, p]] = values[[p, 0]]
            values[:, [0, q]] = values[:, [q, 0]]
        rows[0], rows[p], cols[0], cols[q] = rows[p], rows[0], cols[q], cols[0]
        pivot = _value(M, 0, 0)
        below = {line: x for i, line in enumerate(rows[1:], 1) if (x := _value(M, i, 0))}
        right = {line: x for j, line in enumerate(cols[1:], 1) if (x := _value(M, 0, j))}
        lower, upper = Line(list(below), list(below.values()), one / pivot), Line([*right], [*right.values()], factor)
        yield Step(choice, factor * pivot, lower, upper, [peak])

        # To divide by d, multiply by its conjugate and divide by its norm.
        first, rest = slice(0, 1), slice(1, None)
        corner, column = _part(M, first, first), _part(M, rest, first)
        new = (corner * d.conjugate()) * _part(M, rest, rest) - (column * d.conjugate()) * _part(M, first, rest)
        M, d = Complex(new.real // d.norm(), new.imag // d.norm()), corner
        rows, cols, factor = rows[1:], cols[1:], one / (pivot * denominator)
