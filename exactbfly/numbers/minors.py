"""Exact determinants over a real cyclotomic field, from their residues modulo primes.

Let β = 2 cos(2π/m), of degree d. Modulo a prime p ≡ 1 (mod m), β's polynomial has d distinct roots. A determinant is a
polynomial in β of degree below d, so its values at those roots determine it modulo p.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from flint import arb, ctx, fmpq_poly, fmpz, fmpz_poly, nmod_mat, nmod_poly

from exactbfly.numbers.algebraic import Algebraic, NumberField
from exactbfly.numbers.separation import minor_bound
from exactbfly.runtime import progress

_PRIME_BITS = 62  # residues fit in a machine word


def _split_primes(turn: int) -> Iterator[int]:
    return (p for p in count(2**_PRIME_BITS // turn * turn + 1, -turn) if fmpz(p).is_prime())


def _coefficient_bound(f: fmpz_poly, entries: list[fmpz_poly], order: int) -> int:
    """By Lagrange's formula, the determinant is Σ det(r)·f(x)/((x - r) f'(r)) over the roots r of f.

    Hadamard's inequality bounds each det(r), and the coefficients of f(x)/(x - r) are at most Π (1 + |root|).
    """
    with ctx.workprec(8 * f.degree() + max(p.height_bits() for p in entries) + 64):  # any precision gives a bound
        roots = [root.real for root, _ in f.complex_roots()]
        top = max(int(abs(p(root)).upper().ceil().unique_fmpz()) for p in entries for root in roots)
        spread = math.prod((1 + abs(root) for root in roots), start=arb(1))
        lagrange = sum((spread / abs(f.derivative()(root)) for root in roots), arb(0))
        return minor_bound(order, top) * int(lagrange.upper().ceil().unique_fmpz())


def determinant(field: NumberField, table: list[Algebraic], index: np.ndarray) -> Algebraic:
    """Of the square matrix ``table[index]``, over a field that was built for cosines alone."""
    order, f = len(index), field.modulus.numer()
    if order == 0:
        return field.one
    denominator = math.lcm(*(int(x.poly.denom()) for x in table))
    entries = [(x.poly * denominator).numer() for x in table]
    bound, primes, modulus = _coefficient_bound(f, entries, order), [], 1
    for p in _split_primes(field.cosine[0]):
        primes.append(p)
        modulus *= p
        if modulus > 2 * bound:
            break
    total = fmpz_poly()
    for p in progress(primes, "finding a closed form", len(primes)):  # the Chinese remainder theorem
        cofactor = modulus // p
        total += _determinant_modulo(p, f, entries, index) * (cofactor * pow(cofactor, -1, p))
    balanced = [(int(c) + bound) % modulus - bound for c in total.coeffs()]
    return Algebraic(field, fmpq_poly(balanced) / denominator**order)


def _determinant_modulo(p: int, f: fmpz_poly, entries: list[fmpz_poly], index: np.ndarray) -> fmpz_poly:
    roots = [root for root, _ in nmod_poly(f.coeffs(), p).roots()]
    d, order = f.degree(), len(index)
    if len(roots) != d:
        raise RuntimeError("the field's polynomial does not split modulo a prime that should split it")
    vandermonde = nmod_mat([[root**k for k in range(d)] for root in roots], p)
    coefficients = nmod_mat([[entry[k] for entry in entries] for k in range(d)], p)
    values = np.array((vandermonde * coefficients).entries(), dtype=object).reshape(d, -1)  # of each entry at each root
    determinants = [[nmod_mat(order, order, at_root[index].ravel().tolist(), p).det()] for at_root in values]
    return fmpz_poly([int(c) for c in vandermonde.solve(nmod_mat(determinants, p)).entries()])
