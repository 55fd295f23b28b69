"""Butterflies over O(m), and how well conditioned their signs are."""

from itertools import count

import numpy as np
from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_mat

from exactbfly.butterflies.angles import random_bits
from exactbfly.errors import InputError
from exactbfly.matrices.matrix import Matrix, from_exprs, objects
from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.roots import precisions, real_roots
from exactbfly.runtime import check_limit


def orthogonal_butterfly(m: int, n: int, seed: int = 0, simple: bool = True) -> Matrix:
    """An exactly orthogonal matrix of order m^n: (O ⊗ I)(A_1 ⊕ ... ⊕ A_m), with equal blocks if ``simple``.

    Each factor O is the Cayley transform of a seeded skew-symmetric matrix with entries in (-2, 2), with a
    seeded sign on its first row. The factors have no zero entry, and are not Haar distributed.

    >>> from exactbfly import orthogonal_butterfly
    >>> B = orthogonal_butterfly(3, 2).to_flint()
    >>> B.nrows(), B * B.transpose() == B**0
    (9, True)
    """
    if m < 2 or n < 1:
        raise InputError("a butterfly over O(m) needs m >= 2 and n >= 1")
    check_limit("order", m ** min(n, 64), f"the order {m}^{n}")
    draws = (random_bits(seed, index, 8) for index in count())

    def factor() -> np.ndarray:
        while True:
            upper = fmpq_mat([[fmpq(2 * next(draws) - 255, 128) * int(i < j) for j in range(m)] for i in range(m)])
            skew, identity = upper - upper.transpose(), upper**0
            O = objects((identity + skew).solve(identity - skew).entries()).reshape(m, m)
            O[0] *= (-1) ** next(draws)
            if all(O.ravel()):
                return O

    def build(level: int) -> np.ndarray:
        if level == 0:
            return objects([fmpq(1)]).reshape(1, 1)
        blocks = [build(level - 1)] * m if simple else [build(level - 1) for _ in range(m)]
        return np.block([[block * objects([x]) for x, block in zip(row, blocks)] for row in factor()])

    return from_exprs(build(n))


def condition_bounds(signs: np.ndarray) -> tuple[fmpq, fmpq] | None:
    """Rationals around the 2-norm condition number, from the eigenvalues of SᵀS; None if S is singular."""
    S = fmpz_mat(signs.tolist())
    polynomial = fmpq_poly((S.transpose() * S).charpoly())
    if polynomial[0] == 0:
        return None
    for bits in precisions():
        with ctx.workprec(bits):
            roots = real_roots(polynomial.coeffs())
            ratio = (roots[-1][0] / roots[0][0]).sqrt()
            if ratio.rel_accuracy_bits() > 80:
                low, high = (to_rational(end) * 10**12 for end in (ratio.lower(), ratio.upper()))
                break
    return fmpq(low.floor(), 10**12), fmpq(high.ceil(), 10**12)
