"""Identities and inequalities that hold for all values of their symbols."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from flint import fmpq

from exactbfly.butterflies.angles import random_bits
from exactbfly.elimination.certification import certify
from exactbfly.errors import InputError, Undecided, excerpt
from exactbfly.lemmas.findings import Finding, all_of
from exactbfly.matrices.matrix import Matrix, from_data
from exactbfly.numbers import expression as ex
from exactbfly.numbers.adjoin import raised
from exactbfly.numbers.convert import to_expr, to_sympy
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.formal import NONZERO
from exactbfly.numbers.functions import Function, FunctionRing
from exactbfly.symbolic.field import Counterexample, RegionField
from exactbfly.symbolic.region import parse_region, point_text


def _differences(left: Any, right: Any) -> Iterator[tuple[str, Any]]:
    """Commutative expressions that all vanish exactly if the identity holds, each with its place."""
    import sympy

    def symbolic(x: Any) -> Any:
        if isinstance(x, sympy.Basic | sympy.MatrixBase):
            return x
        if isinstance(x, list) or hasattr(x, "shape") and x.shape:
            return (x if isinstance(x, Matrix) else from_data(x)).to_sympy()
        return to_sympy(to_expr(x))

    left, right = symbolic(left), symbolic(right)
    if (
        left.is_Matrix != right.is_Matrix
        or (left.is_Matrix and left.shape != right.shape)
        or (left.is_Matrix and 0 in left.shape)
    ):
        raise InputError("the two sides of an identity must have one shape, and not be empty")
    pairs = zip(left, right) if left.is_Matrix else [(left, right)]
    for k, (a, b) in enumerate(pairs):
        place = "entry ({},{})".format(*(x + 1 for x in divmod(k, left.cols))) if left.is_Matrix else "the difference"
        difference = sympy.Add(a, -b, evaluate=False)
        if a.is_commutative and b.is_commutative:
            yield place, difference
            continue
        words: dict[Any, Any] = {}
        for term in sympy.Add.make_args(sympy.expand(a - b)):
            scalars, word = term.args_cnc()
            words[sympy.Mul(*word)] = words.get(sympy.Mul(*word), 0) + sympy.Mul(*scalars)
        for word, coefficient in words.items():
            if not all(
                x.is_Symbol or (x.is_Pow and x.base.is_Symbol and x.exp.is_Integer and x.exp > 0)
                for x in word.args_cnc()[1]
            ):
                raise InputError(f"{excerpt(str(word))} is no product of blocks")
            yield f"{place}, coefficient of {word}", coefficient


class _Trigonometry:
    """Rational functions in symbols, the imaginary unit, and the sines and cosines of other symbols.

    The relations i² = -1 and sin² = 1 - cos² are a Gröbner basis of all that hold, so reduction decides zero.
    """

    def __init__(self, exprs: list[Any]) -> None:
        import sympy

        functions = set().union(*(x.atoms(sympy.Function) for x in exprs))
        self.angles = sorted(set().union(*(f.free_symbols for f in functions)), key=str)
        self.symbols = sorted(set().union(*(x.free_symbols for x in exprs)) - set(self.angles), key=str)
        names = [*(f(x) for x in self.angles for f in (sympy.sin, sympy.cos)), *self.symbols, sympy.I]
        self.ring = FunctionRing(len(names))
        gens = self.ring.gens
        self.known = dict(zip(names, map(self.ring.polynomial, gens)))
        self.relations = [gens[2 * k] ** 2 + gens[2 * k + 1] ** 2 - 1 for k in range(len(self.angles))] + [
            gens[-1] ** 2 + 1
        ]
        self.value = cache(self._value)

    def reduce(self, p: Any) -> Any:
        for relation in self.relations:
            p %= relation
        return p

    def _value(self, x: Any) -> Function:
        import sympy

        if x in self.known:
            return self.known[x]
        if x.is_Rational:
            return self.ring.rational(to_expr(x))
        if x.is_Add or x.is_Mul:
            result, *others = map(self.value, x.args)
            for other in others:
                result = result + other if x.is_Add else result * other
            return result
        if x.is_Pow and x.exp.is_Integer:
            base = self.value(x.base)
            if x.exp < 0 and not self.reduce(base.num):
                raise InputError(f"division by zero: {excerpt(str(x.base))} is identically 0")
            return raised(base if x.exp > 0 else self.ring.one / base, abs(int(x.exp)), self.ring.one)
        if x.is_Function and len(x.args) == 1:
            c, s = sympy.cos(x.args[0]), sympy.sin(x.args[0])
            simpler = {"tan": s / c, "cot": c / s, "sec": 1 / c, "csc": 1 / s}.get(type(x).__name__)
            if (simpler := sympy.expand_trig(x) if simpler is None else simpler) != x:
                return self.value(simpler)
        raise InputError(f"{excerpt(str(x))} is not rational in symbols, and in sines and cosines of other symbols")

    def counterexample(self, x: Function) -> str:
        """A nonzero function is nonzero at nearly every point, so this loop ends at once."""
        for attempt in range(1000):
            draws = [
                fmpq(1 + random_bits(attempt, k, 3), 2 + random_bits(attempt, -k - 1, 3))
                for k in range(self.ring.count)
            ]
            circle = [v / (1 + h * h) for h in draws[: len(self.angles)] for v in (2 * h, 1 - h * h)]
            values = dict(enumerate([*circle, *draws[len(circle) : -1]]))
            if self.reduce((x.num * x.den).subs(values)):
                return point_text({str(name): value for name, value in zip(self.known, values.values())})
        raise Undecided("no point was found at which the two sides differ")


def identity(left: Any, right: Any, scope: str = "") -> Finding:
    """Are two SymPy expressions or matrices equal wherever both are defined? This is decided exactly.

    They are rational in symbols, in ``I``, and in trigonometric functions of integer combinations of other
    symbols. Noncommutative symbols stand for square blocks of any one size.

    >>> from sympy import cos, sin, symbols
    >>> from exactbfly import identity
    >>> x = symbols("x")
    >>> identity(cos(2 * x), 1 - 2 * sin(x) ** 2).verdict, identity(cos(2 * x), cos(x) ** 2).verdict
    ('proved', 'refuted')
    """
    if left is None or right is None:  # such as the growth of an undecided result
        return Finding("undecided", scope, "one side of an identity has no value")
    differences = list(_differences(left, right))
    algebra = _Trigonometry([x for _, x in differences])
    for place, x in differences:
        if algebra.reduce((value := algebra.value(x)).num):
            point = algebra.counterexample(value)
            return Finding("refuted", scope, f"the sides differ in {place}" + f" at {point}" * bool(point))
    return Finding("proved", scope)


def _sides(statement: Any) -> tuple[Expr, Expr, bool]:
    """The smaller side, the larger side, and whether the inequality is strict."""
    parts = [statement.lhs, statement.rel_op, statement.rhs] if hasattr(statement, "rel_op") else None
    if isinstance(statement, str):
        parts = re.split("(<=|>=|<|>)", statement.replace("≤", "<=").replace("≥", ">="))
    if not parts or len(parts) != 3 or parts[1][0] not in "<>":
        raise InputError("an inequality has two sides and one of <, <=, >, >=; SymPy may have evaluated this one")
    small, large = map(to_expr, parts[:: 2 if parts[1][0] == "<" else -2])
    return small, large, "=" not in parts[1]


def inequality(statement: Any, where: str, scope: str = "") -> Finding:
    """Prove an inequality of rational functions on a region, or refute it with a point.

    It is text or a SymPy relation, and its smaller side may be an absolute value. The certificate states
    ``d >= 0`` as: the matrix [d + 1, d - 1] is completely pivoted.

    >>> from exactbfly import inequality
    >>> inequality("|2*t| <= 1 + t^2", "-oo < t < oo").verdict, inequality("2*t < 1 + t^2", "0 <= t <= 1").witness
    ('proved', 'the sides are equal at t = 1')
    """
    small, large, strict = _sides(statement)
    bounds = [small.args[0], ex.neg(small.args[0])] if isinstance(small, Node) and small.op == "Abs" else [small]
    return all_of(*(_positive(ex.add(large, ex.neg(bound)), strict, where) for bound in bounds), scope=scope)


def _positive(gap: Expr, strict: bool, where: str) -> Finding:
    try:
        A = from_data([[ex.add(gap, ex.ONE), ex.add(gap, -ex.ONE)]], parse_region(where))
        result = certify(A, "complete")
        finding = all_of(result)
        if result.witness and result.witness.point and finding.verdict == "refuted":
            return replace(finding, witness=f"it fails at {point_text(result.witness.point)}")
        assert isinstance(A.field, RegionField)
        try:
            if strict:
                A.field.prove_sign(A.entries[0, 0] - A.field.one, NONZERO)
        except Counterexample as found:
            return Finding("refuted", "", f"the sides are equal at {point_text(found.point)}")
        return finding
    except Undecided as error:
        return Finding("undecided", "", str(error))
