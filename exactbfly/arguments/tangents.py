"""A family in angles, rewritten as one in their tangents, in which the entries and the conditions are algebraic."""

from dataclasses import dataclass
from itertools import count

import sympy as sp

from exactbfly.arguments.formulas import Formula, code, variable
from exactbfly.arguments.hypotheses import rising
from exactbfly.matrices.matrix import Matrix, from_data
from exactbfly.numbers.convert import to_expr, to_sympy
from exactbfly.symbolic.charts import Chart
from exactbfly.symbolic.conditions import Requirement
from exactbfly.symbolic.field import RegionField
from exactbfly.symbolic.region import RELATION_OF, Condition, Region


@dataclass(frozen=True)
class InTangents:
    """Where the new symbols have these ``meanings``, the old matrix is ``scale`` times the new one."""

    matrix: Matrix
    meanings: dict[sp.Symbol, Formula]
    scale: Formula
    rotations: dict[sp.Symbol, tuple[Formula, Formula]]  # the positive cosine and the sine whose quotient each is

    @property
    def substitution(self) -> str:
        """Code that takes a formula back to the angles."""
        return ".subs({" + ", ".join(f"{variable(t)}: {code(x)}" for t, x in self.meanings.items()) + "})"

    def guess(self, x: Formula) -> Formula:
        """A formula of the angles in the new symbols, for a check to confirm. The cosine is 1/√(1 + t²)."""
        for t, (cosine, sine) in self.rotations.items():
            x = x.xreplace({self.meanings[t]: t})
            for value, replacement in ((sine, t / sp.sqrt(1 + t**2)), (cosine, 1 / sp.sqrt(1 + t**2))):
                sign, bare = value.as_coeff_Mul()
                x = x.xreplace({bare: sign * replacement})
        return x


def _new_symbol(chart: Chart, taken: set[str]) -> sp.Symbol:
    stem = chart.symbol.removeprefix("theta").lstrip("_")
    names = [f"t_{stem}" if stem and not chart.partner else "t"]
    name = next(name for k in count(1) for name in [*names, f"t_{k}"] if name not in taken)
    taken |= {name, name.replace("_", "")}
    return sp.Symbol(name)


def _condition(requirement: Requirement, renaming: dict[Formula, Formula]) -> list[Condition] | None:
    """A chart's secant is positive, so it is dropped from the denominator. None if there is any other denominator."""
    above, below = sp.fraction(sp.cancel(to_sympy(requirement.formula).xreplace(renaming)))
    is_positive = below.xreplace({t: sp.Dummy(real=True) for t in below.free_symbols}).is_positive
    if not is_positive or requirement.signs not in RELATION_OF:
        return None
    if not above.free_symbols:
        return []
    right = -sp.Add(*(term for term in sp.Add.make_args(above) if term.could_extract_minus_sign()))
    left = above + right
    if len(above.free_symbols) == 1 and (above.free_symbols <= left.free_symbols) != bool(right.free_symbols):
        # The one symbol stands alone, with every constant on the other side.
        constant = (left if left.free_symbols else right).as_independent(*above.free_symbols, as_Add=True)[0]
        left, right = left - constant, right - constant
    relation = RELATION_OF[requirement.signs]
    condition = to_expr(left), relation, to_expr(right)
    return [condition] if relation == "==" else rising(condition)


def in_tangents(A: Matrix) -> InTangents | None:
    """None if the matrix has no angles, or cannot be written so."""
    field = A.field
    if not isinstance(field, RegionField) or not field.charts:  # a complex matrix keeps its angles
        return None
    requirements, *other_cases = field.requirements or [[]]
    if other_cases:
        return None
    taken = {name for own in field.region.symbols for name in (own, own.replace("t", "t_", 1))}
    new = {chart: _new_symbol(chart, taken) for chart in field.charts}
    entries = sp.Matrix([[to_sympy(field.expression(x)) for x in row] for row in A.entries])
    rotations = {}
    for chart, t in new.items():
        cosine, sine = map(to_sympy, chart.rotation())
        sign, bare_sine = sine.as_coeff_Mul()
        entries = entries.xreplace({to_sympy(chart.variable()): t}).xreplace({bare_sine: sign * t * cosine})
        rotations[t] = cosine, sine
    angles = {sp.Symbol(name) for chart in new for name in (chart.symbol, chart.partner) if name}
    # The cosines are positive on the charts. A power of each may divide every entry.
    cosines = [cosine for cosine, _ in rotations.values()]
    first = sp.factor(next((x for x in entries if x != 0), sp.S.One))
    common = sp.Mul(*(cosine ** first.as_powers_dict().get(cosine.as_coeff_Mul()[1], 0) for cosine in cosines))
    entries = (entries / common).applyfunc(sp.cancel)
    renaming = {sp.Symbol(chart.symbol): t for chart, t in new.items()}
    conditions = [_condition(requirement, renaming) for requirement in requirements]
    if entries.free_symbols & angles or None in conditions:
        return None
    symbols = [name for name in field.region.symbols if sp.Symbol(name) not in angles] + [t.name for t in new.values()]
    region = Region(tuple(symbols), tuple(dict.fromkeys(c for own in conditions for c in own or ())))
    meanings = {t: to_sympy(chart.variable()) for chart, t in new.items()}
    return InTangents(from_data(entries, region), meanings, to_sympy(A.scale) * common, rotations)
