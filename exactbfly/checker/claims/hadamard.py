"""The entries are ±1, and H Hᵀ = N I. Among complex numbers: they have modulus 1, and H H* = N I."""

from flint import fmpq, fmpz

from ..basics import Budget, Json, natural, need
from ..elimination.matrices import read_entries
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.complex import conjugate
from ..numbers.quotients import Number
from . import setting, words

KEYS = ("order", "root_order")


def square_matrix(claim: Json, proof: Json, budget: Budget) -> tuple[Comparisons, Rows]:
    """It must be given by its entries, because a butterfly may be built only up to a scalar."""
    formulas = setting.of_one_matrix(claim, proof, budget)
    H = read_entries(formulas, claim["matrix"])
    need(len(H) == len(H[0]) == natural(claim["order"]), "the order is wrong")
    return formulas.compare, H


def check(claim: Json, proof: Json, budget: Budget) -> None:
    compare, H = square_matrix(claim, proof, budget)
    distinct = {id(x): x for row in H for x in row}
    if "numbers" in claim:
        need(all(compare.same_size(x, fmpq(1)) for x in distinct.values()), "an entry does not have modulus 1")
        for i in budget.steps(len(H), "checking"):
            need(all(compare.vanishes(inner_product(H[i], row)) for row in H[:i]), "two rows are not orthogonal")
        if "root_order" in claim:
            _check_root_order(compare, list(distinct.values()), claim["root_order"], budget)
        return
    integers = {key: _plus_or_minus_one(compare, x) for key, x in distinct.items()}
    _check_orthogonal([[integers[id(x)] for x in row] for row in H], budget)


def inner_product(first: list[Number], second: list[Number]) -> Number:
    return sum((x * conjugate(y) for x, y in zip(first, second)), fmpq(0))


def _check_root_order(compare: Comparisons, entries: list[Number], order: int, budget: Budget) -> None:
    """The exponents that make every entry 1 are the multiples of the least. A smaller one would divide order/p."""
    need(order > 0, "the order of the roots is wrong")
    budget.allow("exponent", order, "the order of the roots")
    need(all(compare.vanishes(_power(x, order) - 1) for x in entries), "an entry is no such root of unity")
    for prime, _ in fmpz(order).factor():
        is_needed = any(compare.nonzero(_power(x, order // int(prime)) - 1) for x in entries)
        need(is_needed, "the order of the roots is not the least")


def _power(x: Number, exponent: int) -> Number:
    result: Number = fmpq(1)
    for digit in f"{exponent:b}":
        result = result * result * x if digit == "1" else result * result
    return result


def _check_orthogonal(H: list[list[int]], budget: Budget) -> None:
    """Two rows of ±1 are orthogonal exactly if they differ in half of their places. A row times itself is N."""
    bits = [int("".join(["1" if x > 0 else "0" for x in row]), 2) for row in H]
    for i in budget.steps(len(H), "checking"):
        differences = {(bits[i] ^ other).bit_count() for other in bits[:i]}
        need(all(2 * count == len(H) for count in differences), "two rows are not orthogonal")


def _plus_or_minus_one(compare: Comparisons, x: Number) -> int:
    need(compare.same_size(x, fmpq(1)), "an entry is not 1 or -1")
    (sign,) = compare.signs(x)
    return sign


def statement(claim: Json) -> str:
    roots = f", and its entries are roots of unity, of order {claim['root_order']}" if "root_order" in claim else ""
    return f"{words.matrix(claim)} is Hadamard{roots}"
