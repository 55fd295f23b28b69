"""Rational functions on a region, as an ordered field: a comparison holds everywhere or not at all.

``signs.py`` proves comparisons, ``narrowing.py`` reads the region's conditions, and ``leaders.py`` finds the largest of
several values. This module gives formulas their values.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from exactbfly.errors import InputError, Undecided
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.fields import ExactField
from exactbfly.numbers.formal import (
    ANY,
    AT_LEAST,
    NONZERO,
    POSITIVE,
    Signs,
)
from exactbfly.numbers.functions import Function
from exactbfly.runtime import limits
from exactbfly.symbolic import leaders
from exactbfly.symbolic.charts import Chart, bare_symbols, in_charts, secant, signed_power
from exactbfly.symbolic.conditions import Requirement
from exactbfly.symbolic.failures import Counterexample, Unproved
from exactbfly.symbolic.failures import PathVaries as PathVaries  # pickles of earlier releases look for it here
from exactbfly.symbolic.narrowing import NarrowedField, own_requirements
from exactbfly.symbolic.region import Region, point_text
from exactbfly.symbolic.signs import only_proofs


class RegionField(NarrowedField):
    """With charts, ``before`` is the field of the conditions that need none, in which they were shown to apply."""

    before: "RegionField | None" = None

    def __init__(
        self,
        exprs: list[Expr],
        region: Region,
        charts: tuple[Chart, ...] = (),
        before: "RegionField | None" = None,
        requirements: list[list[Requirement]] | None = None,
    ) -> None:
        """``exprs`` are in the variables."""
        self.region, self.charts, self.before = region, charts, before
        self.requirements = requirements or own_requirements(region)
        formulas = [*exprs, *dict.fromkeys(r.formula for case in self.requirements for r in case)]
        partners = [chart.partner for chart in charts]
        roots = {
            n for x in formulas for n in ex.walk(x) if n.op in ("Abs", "surd") or (n.op == "pow" and n.args[1].q > 1)
        }
        # Each chart has one variable for its secant. Spare variables cost time, since they lengthen every monomial.
        roots -= {secant(ex.symbol(chart.symbol)) for chart in charts}
        # A root may need an Abs for its denominator, and each is made again when an equation has been solved.
        spare = (len(charts) + 2 * len(roots)) * (1 + sum(1 for _, relation, _ in region.walls if relation == "=="))
        super().__init__(formulas, tuple(name for name in region.symbols if name not in partners), spare)
        self.meaning |= {self.symbols[chart.symbol]: chart.variable() for chart in charts}
        self._history = []
        self._new_prover()
        self._refuse_if_empty()

    def _forget(self) -> None:
        super()._forget()
        self._evaluated: dict[tuple[Node, int], Function] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {
            k: v for k, v in super().__getstate__().items() if k not in ("prover", "_compared", "_values", "_evaluated")
        }

    def evaluate(self, x: Expr) -> Function:
        """Formulas in angles repeat their parts, so values are kept. Solving an equation changes them."""
        if not isinstance(x, Node):
            return super().evaluate(x)
        self.prover  # noqa: B018 (it solves the equations)
        key = (x, len(self.solved))
        if key not in self._evaluated:
            self._evaluated[key] = super().evaluate(x)
        return self._evaluated[key]

    def value(self, x: Expr) -> Function:
        """Of a formula in the region's symbols. It raises LookupError if that holds a number that the field lacks."""
        return self.evaluate(in_charts(x, self.charts))

    def formula_signs(self, x: Expr) -> Signs:
        """A set that holds every sign of a formula in the region's symbols, found without search."""
        angles = {chart.symbol for chart in self.charts if not chart.partner}
        if self.before and bare_symbols(x) & angles:
            return self.before.formula_signs(x)
        try:
            with limits(subdivisions=1), only_proofs():
                value = self.value(x)
        except (Undecided, InputError, LookupError):
            return ANY
        return self.signs([value.num, value.den])

    def check_divisor(self, x: Function, name: Expr) -> None:
        try:
            self.prove_sign(x, NONZERO)
        except Counterexample as found:
            divisor, where = self._text(x) if self.charts else ex.text(name), point_text(found.point)
            raise InputError(f"division by zero: {divisor} is 0 at {where}, inside the region") from None

    def _absolute(self, x: Function) -> Function:
        """If x changes sign, |x| is the square root of x², for its numerator and its denominator."""
        with suppress(Unproved):
            return self.magnitude(x)
        if self.prover is None:
            raise Unproved("nothing is known of the symbols yet")
        if not x.den.is_one():
            return self._absolute(self.ring.polynomial(x.num)) / self._absolute(self.ring.polynomial(x.den))
        return self._root(x * x, lambda: ex.call("Abs", self.expression(x)), self.holds(x, NONZERO))

    def _square_root(self, x: Function, name: Expr) -> Function:
        """sqrt(num/den) as z/|den|, where z² = num·den. The new variable z is never negative, and may vanish."""
        if x is self.one:  # as on a wall where an angle is 0
            return x
        for chart in self.charts:
            t = self._symbol(chart.symbol)
            if x is self.one + t * t:
                return self._root(x, lambda chart=chart: signed_power(chart.rotation()[0], -1), True)  # type: ignore[misc]
        try:
            self.prove_sign(x, AT_LEAST)
        except Counterexample as found:
            root, where = f"sqrt({self._text(x)})", point_text(found.point)
            raise InputError(f"{root} is complex at {where}, inside the region: it is not real") from None
        if self.is_zero(x):
            return self.zero
        radicand, scale = self.ring.polynomial(x.num * x.den), self._absolute(self.ring.polynomial(x.den))
        written = ex.mul(self.expression(scale), name)
        if self.charts or self.solved or x.den.is_one():  # the name is in terms of the variables, and untidy
            written = ex.power(self.expression(radicand), ex.HALF)
        return self._root(radicand, lambda: written, self.holds(x, POSITIVE)) / scale

    def _root(self, radicand: Function, meaning: Callable[[], Expr], is_positive: bool) -> Function:
        count = len(self.radicands)
        z = self._root_variable(radicand, meaning)
        if len(self.radicands) > count and not is_positive:
            self._may_vanish |= {self.ring.gens.index(z.num)}
        return z

    def largest(self, values: Sequence[Function], strict: bool = False) -> list[int]:
        return leaders.largest(self, values, strict)

    def peaks(self, values: Sequence[Function]) -> list[Function]:
        return leaders.peaks(self, values)


def reals_on_the_region(field: ExactField) -> RegionField:
    """For the field of a matrix on a region, real or complex: the one that proves things of its ``size``s."""
    assert isinstance(field.real, RegionField)
    return field.real
