"""The functions of the grammar, on numbers. Each first checks that it is defined and real everywhere."""

from flint import arb, ctx, fmpq, fmpq_poly

from .balls import FIRST_PRECISION, separate_from_zero
from .basics import OutOfReach, need
from .comparisons import Comparisons
from .polynomials import bounded_power
from .quotients import Number, Quotient
from .signs import POSITIVE, mixed

HALF = fmpq(1, 2)


class Functions:
    def __init__(self, compare: Comparisons) -> None:
        self.compare, self.ring, self.field = compare, compare.ring, compare.ring.field
        self._pi: Number | None = None
        self.remembered: dict[str, Number] = {}  # square roots, by their radicands
        self._transcendentals: list[tuple[str, Number, arb, Number]] = []  # function, argument, its ball, the atom

    def magnitude(self, x: Number) -> Number:
        """|x|, for x of one sign."""
        signs = self.compare.signs(x)
        need(not mixed(signs), "a sign is not shown to be constant")
        return -x if -1 in signs else x

    def power(self, x: Number, exponent: fmpq) -> Number:
        """x^(p/q) is the p-th power of the q-th root. x^0 is 1, even for x = 0."""
        p, q = int(exponent.p), int(exponent.q)
        self.ring.budget.allow("exponent", max(abs(p), q), "an exponent")
        if q > 1:
            x = self.root(x, q)
        if p < 0:
            need(self.compare.nonzero(x), "a divisor is not shown to be nonzero")
            x = fmpq(1) / x
        return self.whole_power(x, abs(p))

    def whole_power(self, x: Number, exponent: int) -> Number:
        """For an exponent that is not negative."""
        if not isinstance(x, Quotient):
            return self.field.power(x, exponent)
        num, den = (bounded_power(part, exponent, self.ring.budget) for part in (x.num, x.den))
        return self.ring.quotient(num, den)

    def zero_of(self, f: fmpq_poly, k: int) -> Number:
        """Real root number k of f, which has one."""
        return self.field.listed_zero(f, k)

    def root(self, x: Number, m: int) -> Number:
        """The m-th root of x, which must be zero everywhere or positive everywhere."""
        if self.compare.vanishes(x):
            return fmpq(0)
        need(self.compare.signs(x) == POSITIVE, "a radicand is not shown to be positive")
        listed = None if isinstance(x, Quotient) else self.field.listed_root(x, m)
        if listed is not None:
            return listed
        need(m % 2 == 0, "the proof's field lacks a root")
        if m == 2:
            return self._unlisted_square_root(x)
        return self.root(self.root(x, 2), m // 2)

    def _unlisted_square_root(self, x: Number) -> Number:
        """For x = num/den > 0: √x = z/|den|, where z is the positive root of the polynomial num·den."""
        num, den = self.ring.parts(x)
        radicand = num * den
        if str(radicand) not in self.remembered:
            self.remembered[str(radicand)] = self.ring.variable(self.ring.new_root(radicand))
        return self.remembered[str(radicand)] / self.magnitude(self.ring.quotient(den, self.ring.one))

    def pi(self) -> Number:
        if self._pi is None:
            self._pi = self.ring.variable(self.ring.new_atom(arb.pi))
        return self._pi

    def _transcendental(self, function: str, x: Number) -> Number:
        """An atom for Arb's function of that name at the constant x. The caller has checked the domain.

        Arguments that are shown to be equal share an atom. Failing to share one loses a relation, and is not unsound.
        """
        with ctx.workprec(FIRST_PRECISION):
            ball = self.ring.ball(x)
        for known_function, argument, known_ball, atom in self._transcendentals:
            if known_function == function and known_ball.overlaps(ball) and self._shown_equal(x, argument):
                return atom
        atom = self.ring.variable(self.ring.new_atom(lambda: getattr(self.ring.ball(x), function)()))
        self._transcendentals.append((function, x, ball, atom))
        return atom

    def _shown_equal(self, x: Number, y: Number) -> bool:
        try:
            return self.compare.vanishes(x - y)
        except OutOfReach:
            return False

    def exp(self, x: Number) -> Number:
        return fmpq(1) if self._shown_equal(x, fmpq(0)) else self._transcendental("exp", x)

    def atan(self, x: Number) -> Number:
        return fmpq(0) if self._shown_equal(x, fmpq(0)) else self._transcendental("atan", x)

    def log(self, x: Number) -> Number:
        need(self.compare.signs(x) == POSITIVE, "a logarithm is not shown to be real")
        return fmpq(0) if self._shown_equal(x, fmpq(1)) else self._transcendental("log", x)

    def _cosine_sign(self, r: Number) -> int:
        """The sign of cos r. If that is zero, no ball shows a sign, and the check is out of reach."""
        return separate_from_zero(lambda: self.ring.ball(r).cos(), self.ring.budget)

    def _tangent_of_rest(self, r: Number) -> Number:
        """tan r, for a constant r. The tangent is odd, so r and -r share an atom."""
        if self.compare.vanishes(r):
            return fmpq(0)
        need(self._cosine_sign(r) != 0, "a tangent is infinite")
        if self.compare.signs(r) == POSITIVE:
            return self._transcendental("tan", r)
        return -self._transcendental("tan", -r)

    def _with_a_known_angle(self, q: fmpq, r: Number, *needed: fmpq) -> tuple[fmpq, Number]:
        """The same angle qπ + r. If the field lacks a ``needed`` cosine, q becomes the nearest multiple of 1/2."""
        if all(map(self.field.has_cos_pi, needed)):
            return q, r
        near = fmpq((2 * q + HALF).floor(), 2)
        return near, r + (q - near) * self.pi()

    def tan(self, q: fmpq, r: Number) -> Number:
        """tan(qπ + r), by the addition formula. The result is infinite exactly where the divisor is zero."""
        q, r = self._with_a_known_angle(q, r, 2 * q, HALF - 2 * q)
        t = self._tangent_of_rest(r)
        if (q - HALF).q == 1:
            above, below = fmpq(-1), t
        else:
            known = self.field.sin_pi(2 * q) / (1 + self.field.cos_pi(2 * q))  # tan(qπ)
            above, below = known + t, 1 - known * t
        need(self.compare.nonzero(below), "a tangent is infinite")
        return above / below

    def cos(self, q: fmpq, r: Number) -> Number:
        """cos(qπ + r) = cos r · (cos qπ - sin qπ · tan r), where cos r = ±1/√(1 + tan² r)."""
        q, r = self._with_a_known_angle(q, r, q, HALF - q) if r else self._with_a_known_angle(q, r, q)
        t = self._tangent_of_rest(r)
        if not t:  # r is zero
            return self.field.cos_pi(q)
        cos_r = fmpq(self._cosine_sign(r)) / self.root(1 + t * t, 2)
        return cos_r * (self.field.cos_pi(q) - self.field.sin_pi(q) * t)

    def sin(self, q: fmpq, r: Number) -> Number:
        return self.cos(q - HALF, r)
