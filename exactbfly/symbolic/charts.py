"""Charts, which turn an angle or a point of the unit circle into one real variable.

On a chart, the angle θ is kπ/2 + atan(t). Its cosine and sine are then rational in t and √(1 + t²).
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from flint import fmpq

from exactbfly.errors import InputError
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.formal import constant_sign
from exactbfly.numbers.trigonometry import (
    combination,
    direction,
    expand_trigonometry,
    from_terms,
    linear_terms,
    quarter_turn,
    rational_gcd,
)
from exactbfly.symbolic.region import Point


@dataclass(frozen=True)
class Chart:
    """θ is ``unit`` times the symbol. Or else, with a ``partner``, the symbol and its partner are cos θ and sin θ.

    The variable t takes the symbol's name, and k is ``quarter``.
    """

    symbol: str
    quarter: int
    unit: fmpq = ex.ONE
    partner: str | None = None

    def values(self, t: Expr) -> Point:
        """The symbols, in terms of t."""
        if self.partner:
            c, s = _turned(ex.ONE, t, self.quarter)
            return {self.symbol: ex.div(c, secant(t)), self.partner: ex.div(s, secant(t))}
        turn, arc = fmpq(self.quarter, 2), ex.call("atan", t)
        if isinstance(t, fmpq) and abs(t) == 1:
            turn, arc = turn + t / 4, ex.ZERO
        elif isinstance(t, fmpq) and abs(t) > 1:  # so that complementary angles are seen to be so
            turn, arc = turn + t / abs(t) / 2, ex.neg(ex.call("atan", 1 / t))
        return {self.symbol: combination(turn / self.unit, ex.PI, 1 / self.unit, arc)}

    def rotation(self) -> tuple[Expr, Expr]:
        """The cosine, which is positive, and the sine of atan(t), in terms of the symbols."""
        if self.partner:
            return _turned(ex.symbol(self.symbol), ex.symbol(self.partner), -self.quarter)
        angle = ex.mul(self.unit, ex.symbol(self.symbol))
        return _turned(ex.call("cos", angle), ex.call("sin", angle), -self.quarter)

    @property
    def is_a_tangent(self) -> bool:
        return not self.partner and self.quarter % 2 == 0

    def variable(self) -> Expr:
        """t, in terms of the symbols."""
        if self.is_a_tangent:
            return ex.call("tan", ex.mul(self.unit, ex.symbol(self.symbol)))
        cosine, sine = self.rotation()
        return ex.mul(sine, signed_power(cosine, -1))

    def arc(self) -> Expr:
        """atan(t), in terms of an angle's symbol."""
        return combination(self.unit, ex.symbol(self.symbol), fmpq(-self.quarter, 2), ex.PI)


def _turned(c: Expr, s: Expr, quarters: int) -> tuple[Expr, Expr]:
    for _ in range(quarters % 4):
        c, s = ex.neg(s), c
    return c, s


def signed_power(x: Expr, exponent: int) -> Expr:
    """With a minus sign taken outside."""
    if exponent == 0:
        return ex.ONE
    ((core, sign),) = linear_terms(x).items()
    return ex.mul(sign**exponent, ex.power(ex.ONE if core is None else core, fmpq(exponent)))


def from_charts(charts: Iterable[Chart], point: Mapping[str, Expr]) -> Point:
    """The symbols' values where the variables have these."""
    values = dict(point)
    for chart in charts:
        values |= chart.values(point[chart.symbol])
    return values


@lru_cache(maxsize=4096)  # the pieces of a region ask about the same walls
def in_charts(x: Expr, charts: tuple[Chart, ...]) -> Expr:
    """A formula in the variables, with no function of a symbol's angle left."""
    if charts:
        x = ex.substitute(x, from_charts(charts, {chart.symbol: ex.symbol(chart.symbol) for chart in charts}))
    return expand_trigonometry(x)


def bare_symbols(x: Expr) -> set[str]:
    """Those that stand outside every sine, cosine and tangent."""
    if not isinstance(x, Node) or x.op in (*ex.TRIGONOMETRIC, "CRootOf"):
        return set()
    return {x.args[0]} if x.op == "name" else set().union(*map(bare_symbols, x.args))


def linear_form(x: Expr) -> tuple[dict[str, fmpq], Expr] | None:
    """The rational multiples of symbols in x, and its constant. None if it holds more than those."""
    terms = linear_terms(x)
    multiples = {term.args[0]: q for term, q in terms.items() if term is not None and term.op == "name"}
    constant = from_terms(
        {term: q for term, q in terms.items() if term is None or (term.op != "name" and (q or term != ex.PI))}
    )
    return None if ex.symbols_of([constant]) else (multiples, constant)


def secant(t: Expr) -> Expr:
    """Of the angle atan t."""
    return ex.surd(ex.add(ex.ONE, ex.mul(t, t)))


def as_an_angle(x: Expr, charts: tuple[Chart, ...]) -> tuple[Expr, Expr]:
    """For a linear form x in angles: a positive multiple y of it, and a polynomial with the sign of sin y.

    Write y = Σ n·atan(t) + c with whole n. Then sin y is a positive multiple of cos c·(S + C tan c), where (C, S) is
    the direction of the sum.
    """
    angles = {chart.symbol: chart for chart in charts if not chart.partner}
    form = linear_form(x)
    if form is None or not form[0].keys() <= angles.keys():
        raise InputError("a condition on angles must be linear in them, or in terms of their sines and cosines")
    multiples = {name: q / angles[name].unit for name, q in form[0].items() if q}
    if not multiples:
        return form[1], form[1]
    scale = 1 / rational_gcd(list(multiples.values()))
    turns = sum(q * angles[name].quarter for name, q in multiples.items()) / 2
    q, rest = ex.split_pi(form[1])
    constant = combination(scale * (q + turns), ex.PI, scale, rest)
    real, imaginary = direction([(ex.symbol(name), int((scale * q).p)) for name, q in multiples.items()])
    if turn := quarter_turn(constant):
        return ex.mul(scale, x), combination(turn[0], imaginary, turn[1], real)
    sign, tangent = fmpq(constant_sign(ex.call("cos", constant))), _tangent(constant)
    return ex.mul(scale, x), combination(sign, imaginary, ex.mul(sign, tangent), real)


def _tangent(angle: Expr) -> Expr:
    q, rest = ex.split_pi(angle)
    if rest == 0 and (4 * q).q == 1:  # an odd multiple of π/4
        return fmpq(1 if (4 * q).p % 4 == 1 else -1)
    return expand_trigonometry(ex.call("tan", angle))
