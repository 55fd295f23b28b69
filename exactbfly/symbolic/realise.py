"""From expressions to elements of the simplest field that holds them all."""

from exactbfly.errors import InputError
from exactbfly.numbers import adjoin
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.fields import QQ, Element, ExactField
from exactbfly.numbers.formal import FormalField, expand_trigonometry
from exactbfly.symbolic.field import RegionField
from exactbfly.symbolic.region import Region


def realise(exprs: list[Expr], region: Region | None = None) -> tuple[ExactField, list[Element]]:
    nodes = list(dict.fromkeys(x for x in exprs if isinstance(x, Node)))
    if region is None and not nodes:
        return QQ, exprs
    if region is None and all(map(adjoin.is_algebraic, nodes)):
        numbers = adjoin.number_field(nodes)
        known = {x: adjoin.evaluate(x, numbers) for x in nodes}
        return numbers, [known[x] if isinstance(x, Node) else numbers.rational(x) for x in exprs]
    if region is None and (names := ex.symbols_of(nodes)):
        raise InputError(f'{names[0]} is a symbol: give its range with --where, as in "0<{names[0]}<1"')
    expanded = [expand_trigonometry(x) for x in nodes]
    field = FormalField(expanded) if region is None else RegionField(expanded, region)
    values = dict(zip(nodes, map(field.evaluate, expanded)))
    return field, [values[x] if isinstance(x, Node) else field.evaluate(x) for x in exprs]
