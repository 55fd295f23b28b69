"""The constructions of Sylvester, Paley and Williamson, and Kronecker products of them."""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
from flint import fmpz, fq_default_ctx

from exactbfly.errors import InputError, one_of
from exactbfly.runtime import check_limit

_H2 = np.array([[1, 1], [1, -1]], dtype=np.int8)
_WILLIAMSON = 27  # the largest block order that is searched
_SPECTRUM_MARGIN = 0.01  # room for the FFT's rounding; the test that accepts four rows is in integers


def _prime_power(q: int) -> bool:
    return q > 1 and len(fmpz(q).factor()) == 1


def sylvester(order: int) -> np.ndarray:
    return np.ones((1, 1), dtype=np.int8) if order == 1 else np.kron(_H2, sylvester(order // 2))


def conference(q: int) -> np.ndarray:
    """The quadratic character of differences in GF(q), with a border."""
    ((p, k),) = ((int(p), int(k)) for p, k in fmpz(q).factor())
    field = fq_default_ctx(p, k)
    place_values = p ** np.arange(k)
    digits = (np.arange(q)[:, None] // place_values) % p  # element number i has the base-p digits of i as coefficients
    character = np.array([0] + [1 if field(x).is_square() else -1 for x in digits[1:].tolist()], dtype=np.int8)
    C = np.zeros((q + 1, q + 1), dtype=np.int8)
    C[0, 1:] = 1
    C[1:, 0] = 1 if q % 4 == 1 else -1  # the character of -1, so that C is symmetric or skew as its core is
    for i in range(q):
        differences = ((digits[i] - digits) % p) @ place_values
        C[i + 1, 1:] = character[differences]
    return C


def paley_one(order: int) -> np.ndarray:
    return conference(order - 1) + np.eye(order, dtype=np.int8)


def paley_two(order: int) -> np.ndarray:
    identity = np.eye(order // 2, dtype=np.int8)
    return np.kron(conference(order // 2 - 1), _H2) + np.kron(identity, np.array([[1, -1], [-1, -1]], dtype=np.int8))


def williamson(order: int) -> np.ndarray:
    """Search for four symmetric circulants whose squares sum to a multiple of I, two at a time."""
    m = order // 4
    folded = np.minimum(np.arange(m), m - np.arange(m))
    rows = np.array([(1, *signs) for signs in product((1, -1), repeat=m // 2)], dtype=np.int8)[:, folded]
    spectra = np.abs(np.fft.rfft(rows)) ** 2  # only prunes: the four spectra must sum to the order
    shifts = np.stack([(rows * np.roll(rows, k, 1)).sum(axis=1) for k in range(m // 2 + 1)], axis=1)[:, 1:]
    pairs: dict[bytes, tuple[int, int]] = {}
    for a in np.flatnonzero(spectra.max(axis=1) < order + _SPECTRUM_MARGIN):
        for b in np.flatnonzero((spectra[: a + 1] + spectra[a]).max(axis=1) < order + _SPECTRUM_MARGIN):
            total = shifts[a] + shifts[b]
            pairs[total.tobytes()] = (int(a), int(b))
            if (other := pairs.get((-total).tobytes())) is not None:
                A, B, C, D = (rows[k][(np.arange(m) - np.arange(m)[:, None]) % m] for k in (a, b, *other))
                return np.block([[A, B, C, D], [-B, A, -D, C], [-C, D, A, -B], [-D, -C, B, A]])
    raise InputError(f"there are no symmetric circulant Williamson matrices of order {m}")


@cache
def _first_factor(order: int) -> int | None:
    return next((a for a in range(2, order // 2 + 1) if order % a == 0 and _method(a) and _method(order // a)), None)


def kronecker(order: int) -> np.ndarray:
    first = _first_factor(order) or 1
    return np.kron(construct(first), construct(order // first))


METHODS: dict[str, tuple[Callable[[int], np.ndarray], Callable[[int], bool], str]] = {
    "sylvester": (sylvester, lambda n: n & (n - 1) == 0, "a power of 2"),
    "paley1": (paley_one, lambda n: n % 4 == 0 and _prime_power(n - 1), "q + 1 for a prime power q = 3 mod 4"),
    "paley2": (paley_two, lambda n: n % 8 == 4 and _prime_power(n // 2 - 1), "2(q + 1) for a prime power q = 1 mod 4"),
    "kronecker": (kronecker, lambda n: _first_factor(n) is not None, "a product of two orders that can be built"),
    "williamson": (williamson, lambda n: n % 4 == 0 and n <= 4 * _WILLIAMSON, f"4m with m <= {_WILLIAMSON}"),
}


def _method(order: int) -> str | None:
    return next((name for name, (_, applies, _) in METHODS.items() if applies(order)), None)


def construct(order: int, method: str | None = None) -> np.ndarray:
    if not isinstance(order, int) or order < 1 or (order > 2 and order % 4):
        raise InputError(f"the order of a Hadamard matrix is 1, 2 or a multiple of 4, and {order} is not")
    check_limit("order", order, f"the order {order}")
    method = method or _method(order)
    if method is None:
        raise InputError(f"none of the constructions ({', '.join(METHODS)}) gives order {order}")
    build, applies, orders = METHODS[one_of("construction", method, tuple(METHODS))]
    if not applies(order):
        raise InputError(f"the order of the {method} construction is {orders}, and {order} is not")
    return build(order)
