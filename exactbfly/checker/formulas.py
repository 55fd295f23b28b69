"""From the text of a claim to numbers: formulas, the region, and the matrix."""

import ast
import operator
import re
from itertools import product
from typing import Any

from flint import arb, fmpq, fmpq_poly

from .basics import POSITIVE, Rejected, arguments, index, listed, need, rational, tree
from .numbers import Field, Number, ball_sign, real_roots
from .region import Cell, Region, cells

_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_RELATIONS = {ast.Lt: [1], ast.LtE: [1], ast.Gt: [-1], ast.GtE: [-1], ast.Eq: [1, -1]}
_FAMILIES = ("simple", "scalar", "simple-diagonal", "diagonal")


def _texts(value: Any) -> set[str]:
    if isinstance(value, str):
        return {value}
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return set().union(*map(_texts, parts))


class Reader(Field):
    """The field of one claim. Its symbols range over the region, or have the values of ``point``."""

    def __init__(self, claim: dict[str, Any], proof: dict[str, Any], point: dict[str, str] | None = None) -> None:
        spec, hint, symbols = claim["matrix"], proof.get("field", {}), listed(claim.get("symbols", []))
        formulas = [text for text in _texts(claim) if re.search(r"\(|pi", text) and not re.search("[<>=]", text)]
        nodes = [node for text in formulas for node in ast.walk(tree(text))]
        calls = {ast.dump(n) for n in nodes if isinstance(n, ast.Call) and not arguments(n, "Max")}
        roots = {
            ast.dump(n)
            for n in nodes
            if isinstance(n, ast.BinOp) and isinstance(n.right, ast.BinOp) and isinstance(n.op, ast.Pow)
        }
        angles = spec.get("angles") or (spec.get("family") != "simple" and spec.get("tan")) or []
        atoms = 2 * len(calls) + 4 * len(roots) + 2 * len(angles) + any("pi" in text for text in formulas)
        super().__init__(atoms, 0 if point else len(symbols), hint)
        self.atoms: dict[tuple[str, Any], Number] = {}
        self.bars: dict[str, int] | None = None  # while the region is read: the sign under each Abs
        self.radicals = [self.number(self.lift(self.univariate(x))) for x in listed(hint.get("radicals", []))]
        self.turn, h = (
            index(hint.get("turn", 4), 40000),
            self.number(self.lift(self.univariate(hint.get("cosine", [])))),
        )
        self.cosines = [fmpq(1), h]  # of the multiples of 2π/turn, by Chebyshev's recurrence
        while len(self.cosines) <= self.turn:
            self.cosines.append(2 * h * self.cosines[-1] - self.cosines[-2])
        near = ball_sign(lambda: fmpq(1, self.turn**2) - abs(self.ball(h) - arb.cos_pi_fmpq(fmpq(2, self.turn))))
        need(near > 0 and self.vanishes(self.cosines[self.turn] - 1), "the field's cosine is wrong")
        need(all(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", s) and s != "pi" for s in symbols), "a bad symbol")
        need(
            len(set(symbols)) == len(symbols) and bool(symbols) == ("where" in claim),
            "symbols and a region go together",
        )
        self.names: dict[str, Any] = {}
        if point is not None:
            need(symbols and set(point) == set(symbols), "the point does not give the symbols")
            self.names = {name: rational(point[name]) + 0 for name in symbols}  # type: ignore[operator]
            need(
                all(x > 0 if strict else x >= 0 for x, strict in self.conditions(claim["where"])),
                "the point is outside the region",
            )
        elif symbols:
            self.read_region({name: atoms + k for k, name in enumerate(symbols)}, claim["where"], proof)

    def conditions(self, chains: Any) -> list[tuple[Number, bool]]:
        result = []
        for chain in map(tree, listed(chains)):
            if not isinstance(chain, ast.Compare):
                raise Rejected("a condition is no inequality")
            sides = [self.value(side) for side in (chain.left, *chain.comparators)]
            for left, op, right in zip(sides, chain.ops, sides[1:]):
                result += [(s * (right - left), isinstance(op, ast.Lt | ast.Gt)) for s in _RELATIONS[type(op)]]
        return result

    def read_region(self, symbols: dict[str, int], chains: Any, proof: dict[str, Any]) -> None:
        order = [symbols[name] for name in listed(proof["order"])]
        need(sorted(order) == sorted(symbols.values()), "the order does not list the symbols")
        bars = {ast.dump(a[0]): a[0] for c in chains for n in ast.walk(tree(c)) if (a := arguments(n, "Abs"))}
        need(len(bars) <= 16, "there are too many absolute values")
        region, shared = Region(), {}  # type: ignore[var-annotated]
        for signs in product((1, -1), repeat=len(bars)):  # one case for each sign under each Abs
            self.bars = dict(zip(bars, signs))
            flipped = [
                symbols[n.id]
                for n, s in zip(bars.values(), signs)
                if s < 0 and isinstance(n, ast.Name) and n.id in symbols
            ]
            mirror = [-x if v in flipped else x for v, x in enumerate(self.gens)]
            self.names = {name: self.number(mirror[v]) for name, v in symbols.items()}
            forms = [(s * self.value(n), False) for n, s in zip(bars.values(), signs)] + self.conditions(chains)
            constraints = [(self.parts(x)[0], strict) for x, strict in forms]
            need(all(f.total_degree() <= 1 for f, _ in constraints), "the region is not linear")
            for levels in cells(constraints, order, self.gens):
                cell = shared.get(str(levels)) or shared.setdefault(str(levels), Cell(levels, self.gens, self.constant))
                region.pieces.append((mirror if flipped else None, cell))
        need(region.pieces, "the region is empty")
        self.region, self.bars = region, None
        self.names = {name: self.number(self.gens[v]) for name, v in symbols.items()}

        def polynomial(terms: Any) -> Any:  # each term: a coefficient, then the exponents of the symbols and alpha
            pad, total = [0] * (len(self.gens) - len(symbols) - 1), 0 * self.one
            for c, *exponents in terms:
                total += self.parts(self.read(c))[0] * self.context.term(
                    1, (*pad, *(index(e, 10**4) for e in exponents))
                )
            return total / total.leading_coefficient()

        for factors in listed(proof.get("factors", [])):
            region.add_factors([(polynomial(f), 1 + index(e - 1, 1000)) for f, e in factors])
        for f, cuts in listed(proof.get("splits", [])):
            region.cuts[str(polynomial(f))] = {path: symbols[name] for path, name in cuts.items()}

    def read(self, text: str) -> Number:
        return self.value(tree(text)) if (q := rational(text)) is None else q

    def value(self, node: ast.expr) -> Number:
        if isinstance(node, ast.Name) and (node.id != "pi" or self.bars is not None):
            return rational(node.id[1:]) + 0 if node.id[0] == "_" else self.names[node.id]  # type: ignore[operator]
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return 0 - self.value(node.operand)
        if isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
            chain = []
            while isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
                chain.append(node)
                node = node.left
            x = self.value(node)
            for link in reversed(chain):
                y = self.divisor(link.right) if isinstance(link.op, ast.Div) else self.value(link.right)
                x = _ARITHMETIC[type(link.op)](x, y)
            return x
        if args := arguments(node, "Abs"):
            x = self.value(args[0])
            return self.magnitude(x) if self.bars is None else self.bars[ast.dump(args[0])] * x
        need(self.bars is None, "the region is not linear")
        if isinstance(node, ast.Name):
            return self.opaque("pi", fmpq(0))
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            return self.power(self.value(node.left), self.value(node.right))
        if args := arguments(node, "CRootOf"):
            return self.root_of(*args)
        for name in ("sqrt", "sin", "cos", "tan", "exp", "log", "atan"):
            if args := arguments(node, name):
                x = self.value(args[0])
                return (
                    self.root(x, 2)
                    if name == "sqrt"
                    else self.trig(name, x)
                    if name in ("sin", "cos", "tan")
                    else self.opaque(name, x)
                )
        raise Rejected("a formula is outside the grammar")

    def divisor(self, node: ast.expr) -> Number:
        x = self.value(node)
        need(self.bars is None or type(x) is fmpq, "the region is not linear")
        if not self.nonzero(x):  # the proof's hints may be for the factors
            if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Pow)):
                raise Rejected("a divisor is not shown to be nonzero")
            for part in (node.left, node.right) if isinstance(node.op, ast.Mult) else (node.left,):
                self.divisor(part)
        return x

    def magnitude(self, x: Number) -> Number:
        need(not {-1, 1} <= self.signs(x), "a sign is not shown to be constant")
        return 0 - x if -1 in self.signs(x) else x

    def power(self, x: Number, e: fmpq) -> Number:
        if type(x) is fmpq_poly:
            return x ** index(int(e) if e.q == 1 else -1, 4097)
        sizes = (
            [x.height_bits() - 1] if type(x) is fmpq else [5000 * (len(p) + p.total_degree()) for p in self.parts(x)]
        )
        need(type(e) is fmpq and e.q <= 4096 and abs(e.p) * max(sizes) <= 10**7, "a power is too large")
        x = self.root(x, int(e.q)) if e.q > 1 else x
        need(e >= 0 or self.nonzero(x), "a divisor is not shown to be nonzero")
        num, den = (p ** abs(int(e.p)) for p in self.parts(x))
        return self.number(num, den) if e >= 0 else self.number(den, num)

    def root(self, x: Number, degree: int) -> Number:
        if self.vanishes(x):
            return fmpq(0)
        need(self.signs(x) == POSITIVE, "a radicand is not shown to be positive")
        for y in self.radicals:
            if self.vanishes(self.power(y, fmpq(degree)) - x) and self.signs(y) == POSITIVE:
                return y
        if type(x) is fmpq and (y := fmpq(x.p.root(degree), x.q.root(degree))) ** degree == x:
            return y
        need(degree % 2 == 0, "the proof's field lacks a root")
        if degree > 2:
            return self.root(self.root(x, 2), degree // 2)
        num, den = self.parts(x)  # sqrt(num/den) is sqrt(num·den)/|den|
        if (key := ("sqrt", str(num * den))) not in self.atoms:
            self.atoms[key] = self.atom(lambda: self.enclose(num * den).sqrt(), num * den)
        return self.atoms[key] / self.magnitude(self.number(den))

    def root_of(self, polynomial: ast.expr, number: ast.expr) -> Number:
        outer, self.names = self.names, {"x": fmpq_poly([0, 1])}
        f, k, self.names = self.value(polynomial), self.value(number), outer
        need(type(f) is fmpq_poly and k.q == 1 and 0 <= k < len(real_roots(f)), "a bad CRootOf")
        simple = f // f.gcd(f.derivative())
        for y in self.radicals:
            if self.vanishes(sum(c * self.power(y, fmpq(j)) for j, c in enumerate(f.coeffs()))):

                def verdict(y: Number = y) -> arb:  # y is some real root: is it number k?
                    near = [r for r in real_roots(simple) if r.overlaps(self.ball(y))]
                    same = [r for r in real_roots(simple) if r.overlaps(real_roots(f)[int(k)])]
                    return arb(0 if (len(near), len(same)) != (1, 1) else 1 if near[0].overlaps(same[0]) else -1)

                if ball_sign(verdict) > 0:
                    return y
        raise Rejected("the proof's field lacks a root")

    def opaque(self, name: str, x: Number) -> Number:
        """A transcendental, as a variable of which only an enclosure is known. It must be finite."""
        if (key := (name, str(self.parts(x)))) not in self.atoms:

            def enclosure() -> arb:
                return arb.pi() if name == "pi" else getattr(self.ball(x), name)()

            ball_sign(lambda: arb(int(enclosure().is_finite())))
            self.atoms[key] = self.atom(enclosure)
        return self.atoms[key]

    def split(self, x: Number) -> tuple[fmpq, Number]:
        """``(q, r)`` with x = qπ + r. Any rational q is right; this one is x's coefficient of π."""
        pi = self.atoms.get(("pi", str(self.parts(fmpq(0)))))
        num, den = self.parts(x)
        q = num[pi.num.monoms()[0]] if pi and den.is_one() else fmpq(0)
        return q, x - q * pi if q else x

    def cosine(self, q: fmpq) -> Number:
        """cos(qπ)."""
        k = q * self.turn / 2
        need(k.q == 1 or (2 * q).q == 1, "the proof's field lacks a cosine")
        return self.cosines[int(k.p % self.turn)] if k.q == 1 else fmpq((1, 0, -1, 0)[int((2 * q).p % 4)])

    def trig(self, name: str, x: Number) -> Number:
        (q, r), half = self.split(x), fmpq(1, 2)
        (sign,) = self.signs(r)
        t = sign * self.opaque("tan", sign * r) if sign else fmpq(0)
        if name == "tan":  # of qπ + r, from the cosine and sine of qπ up to a common factor
            c, s = (fmpq(0), fmpq(1)) if (q - half).q == 1 else (1 + self.cosine(2 * q), self.cosine(half - 2 * q))
            need(self.nonzero(c - s * t), "a tangent is infinite")
            return (s / c + t) / (1 - s / c * t) if c else -1 / t
        q -= half if name == "sin" else 0
        if not sign:
            return self.cosine(q)
        unit = ball_sign(lambda: self.ball(r).cos())
        return unit / self.root(1 + t * t, 2) * (self.cosine(q) - self.cosine(half - q) * t)

    def matrix(self, spec: dict[str, Any], max_order: int) -> list[list[Number]]:
        """The claim's matrix. A simple butterfly is built up to a nonzero scalar, which no claim depends on."""
        if set(spec) == {"entries"}:
            rows = [listed(row) for row in listed(spec["entries"])]
            need(len(set(map(len, rows))) == 1 and rows[0] and max(len(rows), len(rows[0])) <= max_order, "a bad shape")
            values = {text: self.read(text) for text in dict.fromkeys(text for row in rows for text in row)}
            self.reducing = not (self.atoms.keys() - {("pi", str(self.parts(fmpq(0))))} or self.region)
            return [[values[text] for text in row] for row in rows]
        (kind,), family = set(spec) - {"family"}, spec["family"]
        need(family in _FAMILIES and kind in ("tan", "half_tan", "angles"), "an unknown butterfly")
        simple, diagonal = family.startswith("simple"), "diagonal" in family
        pairs = [self.rotation(kind, self.read(text), family == "simple") for text in listed(spec[kind])]
        self.reducing = not (self.atoms.keys() - {("pi", str(self.parts(fmpq(0))))} or self.region)
        sizes = [n if family == "simple" else n << n >> 1 if family == "diagonal" else (1 << n) - 1 for n in range(31)]
        need(len(pairs) in sizes[1 : max_order.bit_length()], "the number of angles is wrong, or too large")
        n, angles = sizes.index(len(pairs)), iter(pairs)
        blocks = [[[fmpq(1)]]] * (1 << n)
        for level in range(n):  # [[C A1, S A2], [-S A1, C A2]], innermost level first, from top to bottom
            joined = []
            for A1, A2 in zip(blocks[:1] if simple else blocks[0::2], blocks[1::2]):
                turns = [next(angles) for _ in A1] if diagonal else [next(angles)] * len(A1)
                top = [[c * x for x in a] + [s * x for x in b] for (c, s), a, b in zip(turns, A1, A2)]
                joined.append(
                    top + [[-1 * s * x for x in a] + [c * x for x in b] for (c, s), a, b in zip(turns, A1, A2)]
                )
            blocks = joined * (1 << (n - 1 - level)) if simple else joined
        return blocks[0]

    def rotation(self, kind: str, x: Number, up_to_scale: bool) -> tuple[Number, Number]:
        if kind == "angles":
            if not up_to_scale:
                return self.trig("cos", x), self.trig("sin", x)
            q, r = self.split(x)
            return (
                (fmpq(0), fmpq(1)) if (q - fmpq(1, 2)).q == 1 and self.vanishes(r) else (fmpq(1), self.trig("tan", x))
            )
        c, s = (fmpq(1), x) if kind == "tan" else (1 - x * x, 2 * x)
        norm = 1 if up_to_scale else self.root(1 + x * x, 2) if kind == "tan" else 1 + x * x
        return c / norm, s / norm
