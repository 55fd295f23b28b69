"""How near to zero an algebraic number can be without being zero.

Write it as N/M, where N and M are algebraic integers in a field of degree d. If N is not zero, the product of its d
conjugates is a nonzero whole number. So if they are all at most B in magnitude, |N| ≥ B^(1 - d). A ball that lies
nearer to zero than that proves the number to be zero.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache, reduce

from flint import arb, fmpq, fmpq_poly, fmpz

from exactbfly.numbers import expression as ex
from exactbfly.numbers.adjoin import common_turn
from exactbfly.numbers.expression import Expr, Node


@dataclass(frozen=True)
class Divisor:
    """A nonzero algebraic integer, whose conjugates are at most ``bound``. Equal names are equal numbers."""

    name: object
    bound: int = field(compare=False)


@dataclass(frozen=True)
class Size:
    """What is known of a number N/M: the conjugates of N are at most ``top``, and M is ``whole`` times ``divisors``.

    ``generators`` are radicals, roots and trigonometric values. N and each divisor lie in the field that they generate.
    """

    top: int
    whole: int = 1
    divisors: Counter[Divisor] = field(default_factory=Counter)
    generators: frozenset[Node] = frozenset()

    @property
    def bottom(self) -> int:
        """A bound on the conjugates of M."""
        return self.whole * math.prod(divisor.bound**count for divisor, count in self.divisors.items())

    def _top_over(self, whole: int, divisors: Counter[Divisor]) -> int:
        """The bound on N once the fraction is brought to a multiple of M."""
        return self.top * Size(0, whole // self.whole, divisors - self.divisors).bottom

    def __add__(self, other: "Size") -> "Size":
        """Of a sum or a difference."""
        whole, divisors = math.lcm(self.whole, other.whole), self.divisors | other.divisors
        top = self._top_over(whole, divisors) + other._top_over(whole, divisors)
        return Size(top, whole, divisors, self.generators | other.generators)

    def __mul__(self, other: "Size") -> "Size":
        generators = self.generators | other.generators
        return Size(self.top * other.top, self.whole * other.whole, self.divisors + other.divisors, generators)

    def __pow__(self, count: int) -> "Size":
        divisors = Counter({divisor: times * count for divisor, times in self.divisors.items()})
        return Size(self.top**count, self.whole**count, +divisors, self.generators)

    def inverse(self, name: object) -> "Size":
        """Of M/N. ``name`` names N."""
        return Size(self.bottom, 1, Counter([Divisor(name, self.top)]), self.generators)

    def root(self, node: Node, m: int) -> "Size":
        """(N/M)^(1/m) is y/M, where y^m = N·M^(m - 1). So y is an algebraic integer."""
        top = int(fmpz(self.top * self.bottom ** (m - 1)).root(m)) + 1
        return Size(top, self.whole, self.divisors, self.generators | {node})

    def separation_bits(self) -> int:
        """If the number is not zero, its magnitude exceeds 2 to the minus this."""
        return (degree_bound(self.generators) - 1) * self.top.bit_length() + self.bottom.bit_length()


def is_below(ball: arb, bits: int) -> bool:
    """Whether the whole ball is nearer to zero than 2^-bits."""
    return bool(abs(ball) < arb((1, -bits)))


def common(sizes: Iterable[Size]) -> Size:
    """One size for all the numbers, over a common M."""
    sizes = list(sizes)
    whole = math.lcm(*(size.whole for size in sizes))
    divisors = reduce(Counter.__or__, (size.divisors for size in sizes))
    top = max(size._top_over(whole, divisors) for size in sizes)
    return Size(top, whole, divisors, frozenset().union(*(size.generators for size in sizes)))


def minor_bound(order: int, top: int) -> int:
    """Hadamard's inequality, for each conjugate of a minor whose entries have conjugates of at most ``top``."""
    return math.isqrt((order * top * top) ** order) + 1


def of_schur_entry(entries: Size, steps: int, name: object) -> Size:
    """After k steps, an entry of the block is a minor of order k + 1 over the leading one of order k, named ``name``.

    The minors are those of M times the matrix, so the quotient is divided by M once more.
    """
    if steps == 0:
        return entries
    leading = Counter([Divisor(name, minor_bound(steps, entries.top))])
    return Size(minor_bound(steps + 1, entries.top), entries.whole, entries.divisors + leading, entries.generators)


def of_formula(x: Expr) -> Size | None:
    """None if it is not written as an algebraic number."""
    if not isinstance(x, Node):
        return Size(abs(int(x.p)), int(x.q))
    if (
        x.op == "CRootOf"
    ):  # a times a root is an algebraic integer, and by Cauchy's bound at most |a| + max|coefficient|
        coefficients = [abs(int(c)) for c in fmpq_poly(list(x.args[1:])).numer().coeffs()]
        return Size(coefficients[-1] + max(coefficients), coefficients[-1], generators=frozenset([x]))
    if x.op in ex.TRIGONOMETRIC:
        if ex.split_pi(x.args[0])[1] != 0:
            return None
        if x.op == "tan":  # it is 2 sin 2θ/(2 + 2 cos 2θ)
            return Size(2, 1, Counter([Divisor(x, 4)]), frozenset([x]))
        return Size(2, 2, generators=frozenset([x]))  # twice a cosine is a sum of two roots of unity
    if x.op not in ("add", "mul", "pow", "Abs", "Max"):
        return None
    parts = [size for arg in (x.args[:1] if x.op == "pow" else x.args) if (size := of_formula(arg))]
    if len(parts) < (1 if x.op == "pow" else len(x.args)):
        return None
    if x.op == "pow":
        return _of_power(parts[0], x.args[0], x.args[1])
    if x.op == "Max":
        return common(parts)
    return reduce(Size.__add__ if x.op == "add" else Size.__mul__, parts)


def _of_power(size: Size, base: Expr, exponent: fmpq) -> Size:
    if exponent.q > 1:
        base = Node("pow", (base, fmpq(1, exponent.q)))
        size = size.root(base, int(exponent.q))
    if exponent < 0:
        size = size.inverse(("numerator", base))
    return size ** abs(int(exponent.p))


@lru_cache(maxsize=256)
def degree_bound(generators: frozenset[Node]) -> int:
    """The degree of a field is at most the product of those of its generators, each over the ones inside it."""
    turn = common_turn([node for node in generators if node.op in ex.TRIGONOMETRIC])
    degree = (
        max(1, int(fmpz(turn).euler_phi()) // 2) if turn.bit_length() < 64 else turn
    )  # a longer one is not factored
    for node in generators:
        if node.op == "CRootOf":
            degree *= len(node.args) - 2
        elif node.op == "pow" and not _is_cyclotomic(node, turn):
            degree *= int(node.args[1].q)
    return degree


def _is_cyclotomic(root: Node, turn: int) -> bool:
    """By Gauss's sums, √q lies in Q(cos(2π/4q)) for each whole q > 0."""
    q, exponent = root.args
    return exponent == ex.HALF and isinstance(q, fmpq) and q.q == 1 and q > 0 and turn % (4 * int(q.p)) == 0
