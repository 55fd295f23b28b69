"""Named constants in a certificate, so that a long one is written once."""

from collections import Counter
from collections.abc import Iterable
from itertools import count

from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Named, Node


def named_constants(formulas: Iterable[Expr | None], symbols: Iterable[str]) -> tuple[list[list[str]], dict[Node, str]]:
    """The claim's ``let``, and the name for each value: the user's own, and one for each CRootOf that is repeated."""
    seen: set[int] = set()
    nodes = [node for x in formulas if x is not None for node in ex.walk(x, seen) if _may_be_named(node)]
    own = {node.args[0] for node in nodes if isinstance(node, Named)}
    taken = {*symbols, *(node.name for node in nodes if isinstance(node, Named))}
    spare = (name for k in count(1) if (name := f"r{k}") not in taken)
    lets, names, used = [], dict[Node, str](), set(symbols)
    for node, times in Counter(nodes).items():  # a walk gives the parts of a formula before the whole
        if isinstance(node, Named):
            value, name = node.args[0], node.name
        elif times > 1 and node not in own:
            value, name = node, next(spare)
        else:
            continue
        if value not in names:
            name = next(spare) if name in used else name  # two matrices of a product may share a name
            lets.append([name, ex.text(value, names)])
            names[value] = name
            used.add(name)
        names[node] = names[value]
    return lets, names


def _may_be_named(node: Node) -> bool:
    return isinstance(node, Named) or node.op == "CRootOf"
