"""Rational functions on a region, as an ordered field: a comparison holds everywhere or not at all."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq_mpoly

from exactbfly.errors import InputError, Undecided
from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import public
from exactbfly.numbers.display import shorten
from exactbfly.numbers.expression import Expr
from exactbfly.numbers.formal import ANY, NEGATIVE, NONZERO, NULL, POSITIVE, FormalField, Signs
from exactbfly.numbers.functions import Function
from exactbfly.runtime import how_to_raise
from exactbfly.symbolic.prover import SignProver
from exactbfly.symbolic.region import Point, Region, point_text

AT_LEAST, AT_MOST = POSITIVE | NULL, NEGATIVE | NULL
_RELATION = {POSITIVE: ">", AT_LEAST: ">=", NULL: "=", AT_MOST: "<=", NEGATIVE: "<", NONZERO: "!="}
_MESSAGE_WIDTH = 200  # characters of a formula in a message
_FEW_PEAKS = 8  # up to this many are compared in pairs by full proofs; a spare peak only lengthens a formula


class Counterexample(Undecided):
    """A condition that was asked of the whole region fails at ``point``."""

    def __init__(self, condition: str, point: Point) -> None:
        super().__init__(condition, point)
        self.condition, self.point = condition, point

    def __str__(self) -> str:
        return f"{self.condition} fails at {point_text(self.point)}"


class PathVaries(Exception):
    """The pivot path is not the same on the whole region: it differs between the two ``points``."""

    def __init__(self, first: Point, second: Point) -> None:
        super().__init__(first, second)
        self.points = tuple({name: public(x) for name, x in point.items()} for point in (first, second))

    def __str__(self) -> str:
        first, second = map(point_text, self.points)
        return f"the pivot path is not the same on the whole region: it differs between ({first}) and ({second})"


class RegionField(FormalField):
    symbolic = True

    def __init__(self, exprs: list[Expr], region: Region) -> None:
        for name in ex.symbols_of(exprs):
            if name not in region.symbols:
                raise InputError(f"the region does not mention {name}: bound it, or add -oo<{name}<oo")
        self.region = region
        super().__init__(exprs, region.symbols)
        self._history: list[tuple[list[Function], Signs]] = []
        self.prover  # noqa: B018 (an empty region is refused at once)

    def _forget(self) -> None:
        super()._forget()
        self._compared: dict[tuple[Function, Function], Signs] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in super().__getstate__().items() if k not in ("prover", "_compared")}

    @cached_property
    def prover(self) -> SignProver:
        prover = SignProver(self.region, self.symbols, self.ring.gens, self.constant_signs)
        for factors, wanted in self._history:  # after unpickling, find the hints of earlier proofs again
            self._signs([x.num for x in factors], wanted, prover)
        return prover

    def _signs(self, factors: list[fmpq_mpoly], wanted: Signs | None, prover: SignProver) -> Signs:
        if not any(p.degrees()[k] > 0 for p in factors for k in self.radicands):
            return prover.signs([self.reduce(p) for p in factors], wanted)
        # The parts of a + b·root may have either sign, so ``wanted`` passes on only whether zero must be excluded.
        if wanted is None:
            effort = None
        elif 0 in wanted:
            effort = AT_LEAST
        else:
            effort = POSITIVE
        return self.root_signs(_product(factors), lambda p: prover.signs([p], effort))

    def signs(self, factors: list[fmpq_mpoly]) -> Signs:
        """A set that holds every sign of a product, found without search."""
        return self._signs(factors, None, self.prover)

    def sign_at(self, p: fmpq_mpoly, point: Point) -> int:
        values = {self.symbols[name]: x for name, x in point.items()}
        (sign,) = self.root_signs(p, lambda q: self.constant_signs(q.subs(values)))
        return sign

    def prove(self, factors: list[fmpq_mpoly], wanted: Signs, condition: Callable[[], str]) -> None:
        """Return if a product keeps to ``wanted`` on the region. Raise Counterexample or Undecided if not."""
        if self.signs(factors) <= wanted:
            return
        whole = _product(factors)

        def search(points: Iterable[Point]) -> None:
            for point in points:
                if self.region.contains(point) and self.sign_at(whole, point) not in wanted:
                    raise Counterexample(condition(), point)

        search(self.prover.samples())
        if self._signs(factors, wanted, self.prover) <= wanted:
            self._history.append(([self.ring.polynomial(p) for p in factors], wanted))
            return
        for factor, _ in self.reduce(whole).factor()[1]:
            if not any(factor.degrees()[k] > 0 for k in self.radicands):
                search(self.prover.hard_samples(factor))
        if not self.radicands:
            search(self.prover.hard_samples(self.reduce(whole)))
        raise Undecided(
            f"the inequality {condition()} is open on {self.region}: "
            f"neither a proof nor a counterexample was found within {how_to_raise('subdivisions')}"
        )

    def _text(self, x: Function) -> str:
        return shorten(ex.text(self.expression(x)), _MESSAGE_WIDTH)

    def prove_sign(self, x: Function, wanted: Signs) -> None:
        factors = [x.num] if wanted in (NONZERO, NULL) else [x.num, x.den]
        self.prove(factors, wanted, lambda: f"{self._text(x)} {_RELATION[wanted]} 0")

    def _gap(self, x: Function, y: Function) -> list[fmpq_mpoly]:
        """Factors with the sign of |x| - |y| wherever x is defined and nonzero, and y is defined."""
        # x² - y² is (a - b)(a + b) over a square. The square of gcd(a, b) is positive where x is nonzero.
        a, b = x.num * y.den, y.num * x.den
        common = a.gcd(b)
        return [(a - b) / common, (a + b) / common] if common else [common]

    def dominance(self, x: Function, y: Function) -> Signs:
        if (x, y) not in self._compared:
            self._compared[x, y] = self.signs(self._gap(x, y))
        return self._compared[x, y]

    def prove_dominance(self, x: Function, y: Function, wanted: Signs) -> None:
        """Prove the sign of |x| - |y| wherever x is nonzero, and that |x| >= |y| where it is zero."""
        if not self.dominance(x, y) <= wanted:
            self.prove(self._gap(x, y), wanted, lambda: f"|{self._text(x)}| {_RELATION[wanted]} |{self._text(y)}|")
            self._compared[x, y] &= wanted

    def is_zero(self, x: Function) -> bool:
        """Whether ``x`` is known to vanish on the whole region."""
        return not x or self.signs([x.num]) == NULL

    def check_divisor(self, x: Function, name: Expr) -> None:
        try:
            self.prove_sign(x, NONZERO)
        except Counterexample as found:
            where = point_text(found.point)
            raise InputError(f"division by zero: {ex.text(name)} is 0 at {where}, inside the region") from None

    def sign(self, x: Function) -> int:
        sign = self.sign_at(x.num * x.den, self.prover.centre())
        self.prove_sign(x, Signs({sign}))
        return sign

    def compare(self, x: Function, y: Function) -> int:
        return self.sign(x * x - y * y)

    def magnitude(self, x: Function) -> Function:
        if self.signs([x.num, x.den]) <= AT_MOST or self.sign_at(x.num * x.den, self.prover.centre()) < 0:
            x = -x
        self.prove_sign(x, AT_LEAST)
        return x

    def magnitude_expression(self, x: Function) -> Expr:
        try:
            return super().magnitude_expression(x)
        except Undecided:
            return ex.call("Abs", self.expression(x))

    def _leader(self, values: Sequence[Function], point: Point) -> Function:
        """The first of the values that is largest at a point, or zero if all vanish there."""
        best = self.zero
        for x in values:
            known = self.dominance(best, x) if best else ANY
            if known <= AT_LEAST:
                continue
            if self.sign_at((x.num * best.den) ** 2 - (best.num * x.den) ** 2, point) > 0:
                best = x
        return best

    def largest(self, values: Sequence[Function], strict: bool = False) -> list[int]:
        """The first index is that of the first largest value at every point, and the others tie it throughout.

        With ``strict``, every other value is smaller at every point. If the answer depends on the point,
        PathVaries is raised.
        """
        distinct = [x for x in dict.fromkeys(values) if x]
        centre = self.prover.centre()
        best = self._leader(distinct, centre)
        try:
            if not best:
                for x in distinct:
                    self.prove_sign(x, NULL)
                return []
            self.prove_sign(best, NONZERO)
            first = distinct.index(best)
            for k, x in enumerate(distinct):
                if self.dominance(best, x) != NULL or k < first:
                    self.prove_dominance(best, x, POSITIVE if strict or k < first else AT_LEAST)
        except Counterexample as found:
            if strict:
                raise
            raise PathVaries(centre, found.point) from None
        tied = {x for x in distinct if self.dominance(best, x) == NULL}
        return [k for k, x in enumerate(values) if x in tied]

    def dominates(self, x: Function, y: Function) -> bool:
        try:
            self.prove_dominance(x, y, AT_LEAST)
        except Undecided:  # False says only that there is no proof
            return False
        return True

    def peaks(self, values: Sequence[Function]) -> list[Function]:
        """Few values such that each of the others is proved, directly, to be no larger than one of them."""
        distinct = [x for x in dict.fromkeys(values) if x]
        result: list[Function] = []
        for x in distinct:
            if not any(self.dominance(y, x) <= AT_LEAST for y in result):
                result = [y for y in result if not self.dominance(x, y) <= AT_LEAST] + [x]
        if len(result) <= _FEW_PEAKS:
            for x in list(result):
                if any(y is not x and self.dominates(y, x) for y in result):
                    result.remove(x)
        # A value's rival may have been dropped since, so each is compared again with those that stayed.
        for x in distinct:
            easy = any(self.dominance(y, x) <= AT_LEAST for y in result)
            if not easy and not any(self.dominates(y, x) for y in result):
                result.append(x)
        return result


def _product(factors: list[fmpq_mpoly]) -> fmpq_mpoly:
    result = factors[0]
    for factor in factors[1:]:
        result = result * factor
    return result
