"""Real number fields Q(α): polynomials modulo the minimal polynomial of α, with signs from Arb."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly

from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import from_sympy, to_sympy
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.fields import OrderedField
from exactbfly.numbers.roots import precisions, real_roots

_SIZE_BITS = 128  # of the balls that are compared first; if they overlap, exact signs decide

# These choose only how a value is written.
_LONGEST_TIDIED = 2000  # characters; a longer constant is not handed to SymPy
_SHORT_ENOUGH = 80  # characters; an expansion is kept if it is this short, or no longer than the original

_LARGE_DEGREE = 24  # beyond it, finding a basis among the user's own cosines takes longer than the elimination


class Algebraic:
    """An element of a NumberField."""

    __slots__ = ("field", "poly", "size")

    def __init__(self, field: "NumberField", poly: fmpq_poly | list[fmpq]) -> None:
        self.field = field
        self.poly = fmpq_poly(poly) if isinstance(poly, list) else poly
        self.size: arb | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Algebraic, (self.field, self.poly.coeffs())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algebraic) and self.field is other.field and self.poly == other.poly

    def __bool__(self) -> bool:
        return not self.poly.is_zero()

    def __neg__(self) -> "Algebraic":
        return Algebraic(self.field, -self.poly)

    def __add__(self, other: "Algebraic") -> "Algebraic":
        return Algebraic(self.field, self.poly + other.poly)

    def __sub__(self, other: "Algebraic") -> "Algebraic":
        return Algebraic(self.field, self.poly - other.poly)

    def __mul__(self, other: "Algebraic") -> "Algebraic":
        if self.poly.is_zero() or other.poly.is_zero():  # as one part of a complex number often is
            return self.field.zero
        return Algebraic(self.field, self.poly * other.poly % self.field.modulus)

    def __truediv__(self, other: "Algebraic") -> "Algebraic":
        if not other:
            raise ZeroDivisionError
        return self * self.field.inverse(other)


class NumberField(OrderedField[Algebraic]):
    """Q(α), where α is real root number ``index``, from the left, of an irreducible polynomial.

    ``atoms`` holds the radicals and cosines that generate the field. Results are written in terms of them.
    ``cosine`` is ``(m, cos(2π/m))`` for the cyclotomic subfield that holds every trigonometric atom.
    """

    def __init__(self, coefficients: list[fmpq], index: int) -> None:
        self.coefficients, self.index = coefficients, index
        self.modulus = fmpq_poly(coefficients)
        self.degree: int = self.modulus.degree()
        self.zero, self.one = self.rational(ex.ZERO), self.rational(ex.ONE)
        self.atoms: dict[Node, Algebraic] = {}
        self.named: dict[Node, Algebraic] = {}  # the values of let constants, once they are known
        self.cosine = (4, self.zero)
        self._inverted = (self.one, self.one)
        self._roots: dict[int, arb] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return NumberField, (self.coefficients, self.index), {"atoms": self.atoms, "cosine": self.cosine}

    @property
    def is_cyclotomic(self) -> bool:
        """Whether it was built for cosines alone. Then α is 2 cos(2π/m)."""
        return all(node.op in ex.TRIGONOMETRIC for node in self.atoms)

    def rational(self, q: fmpq) -> Algebraic:
        return Algebraic(self, [q])

    def inverse(self, x: Algebraic) -> Algebraic:
        if self._inverted[0] is not x:  # elimination divides by one pivot many times
            gcd, cofactor, _ = x.poly.xgcd(self.modulus)
            self._inverted = (x, Algebraic(self, cofactor / gcd[0]))
        return self._inverted[1]

    def root(self) -> arb:
        if ctx.prec not in self._roots:
            self._roots[ctx.prec] = real_roots(self.coefficients)[self.index][0]
        return self._roots[ctx.prec]

    def ball(self, x: Algebraic) -> arb:
        return arb_poly(x.poly)(self.root())

    def key(self, x: Algebraic) -> Hashable:
        return " ".join(map(str, x.poly.coeffs()))

    def sign(self, x: Algebraic) -> int:
        if not x:
            return 0
        # The modulus is irreducible, so a nonzero polynomial is a nonzero number and this loop ends.
        for bits in precisions():
            with ctx.workprec(bits):
                value = self.ball(x)
                if value > 0:
                    return 1
                if value < 0:
                    return -1
        raise AssertionError("the precisions have no limit")

    def compare(self, x: Algebraic, y: Algebraic) -> int:
        if x.poly == y.poly:
            return 0
        a, b = self._size(x), self._size(y)
        if a > b:
            return 1
        if a < b:
            return -1
        return super().compare(x, y)  # the balls overlap

    def _size(self, x: Algebraic) -> arb:
        if x.size is None:
            with ctx.workprec(_SIZE_BITS):
                x.size = abs(self.ball(x))
        return x.size

    def _columns(self, values: list[Algebraic]) -> fmpq_mat:
        return fmpq_mat([[x.poly[k] for x in values] for k in range(self.degree)])

    @cached_property
    def _basis(self) -> tuple[list[Expr], fmpq_mat]:
        """Monomials that span the whole field, and the map to their coordinates.

        The atoms come first, so that a value which they can express is written in them alone. They may generate less
        than the field, as cos(π/4) and cos(π/5) do. The cosine of its cyclotomic part then supplies the rest.
        """
        names: list[Expr] = [ex.ONE]
        values = [self.one]
        turn, cosine = self.cosine
        for node, atom in [*self.atoms.items(), (Node("cos", (ex.mul(fmpq(2, turn), ex.PI),)), cosine)]:
            count, exponent, raised = len(values), ex.ONE, atom
            while self._columns([*values, raised]).rank() > len(values):
                power = Node("pow", (node, exponent)) if exponent > 1 else node
                names += [ex.mul(name, power) for name in names[:count]]
                values += [value * raised for value in values[:count]]
                exponent, raised = exponent + 1, raised * atom
        return names, self._columns(values).inv()

    def expression(self, x: Algebraic) -> Expr:
        return tidy(self.in_atoms(x))

    def in_atoms(self, x: Algebraic) -> Expr:
        if x.poly.degree() < 1:
            return x.poly[0]
        if self.degree > _LARGE_DEGREE and self.is_cyclotomic:
            return self._in_cosines(x)
        names, to_coordinates = self._basis
        coordinates = (to_coordinates * self._columns([x])).entries()
        return ex.add(*(ex.mul(c, name) for c, name in zip(coordinates, names) if c))

    def _in_cosines(self, x: Algebraic) -> Expr:
        """With α = z + 1/z, the coefficient of z^k for k > 0 is that of 2 cos(2πk/m)."""
        degree, z = x.poly.degree(), fmpq_poly([0, 1])
        shifted = fmpq_poly()  # z^degree times x
        for k, c in enumerate(x.poly.coeffs()):
            shifted += c * (z * z + 1) ** k * z ** (degree - k)
        terms = [shifted[degree]]
        for k in range(1, degree + 1):
            if shifted[degree + k]:
                terms.append(
                    ex.mul(2 * shifted[degree + k], ex.call("cos", ex.mul(fmpq(2 * k, self.cosine[0]), ex.PI)))
                )
        return ex.add(*terms)


def tidy(x: Expr) -> Expr:
    """Let SymPy multiply out square roots and cosines of a short constant; it decides nothing."""
    nodes = list(ex.walk(x))
    length = len(ex.text(x))
    beyond_square_roots = any(n.op == "CRootOf" or (n.op == "pow" and n.args[1].q > 2) for n in nodes)
    if not nodes or length > _LONGEST_TIDIED or beyond_square_roots:
        return x
    expanded = from_sympy(to_sympy(x).expand())
    return expanded if len(ex.text(expanded)) <= max(length, _SHORT_ENOUGH) else x
