"""Regions: conjunctions of linear inequalities, with absolute values and unbounded ends."""

import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from exactbfly.errors import InputError, excerpt
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.parser import parse, split_list

_RELATIONS: dict[str, Any] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
}
_INFINITY = re.compile(r"([-+−]?)\s*(?:oo|inf|infinity|∞)", re.IGNORECASE)
_INTERVAL = re.compile(r"(\w+)\s*(?:\bin\b|∈)\s*([(\[])(.*)([)\]])")
Point = dict[str, fmpq]


@dataclass(frozen=True)
class Region:
    """The points that satisfy every ``(left, relation, right)``. A symbol in none of them is free."""

    symbols: tuple[str, ...]
    conditions: tuple[tuple[Expr, str, Expr], ...]

    def chains(self) -> list[str]:
        """The conditions as text, joined where one ends as the next begins."""
        chains: list[str] = []
        previous = None
        for left, relation, right in self.conditions:
            if not chains or left != previous:
                chains.append(ex.text(left))
            chains[-1] += f" {relation} {ex.text(right)}"
            previous = right
        return chains

    def __str__(self) -> str:
        bound = ex.symbols_of(side for left, _, right in self.conditions for side in (left, right))
        return ", ".join(self.chains() + [f"-oo < {name} < oo" for name in self.symbols if name not in bound])

    def contains(self, point: Mapping[str, fmpq]) -> bool:
        return all(
            _RELATIONS[relation](ex.substitute(left, point), ex.substitute(right, point))
            for left, relation, right in self.conditions
        )


def point_text(point: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())


def parse_region(source: str) -> Region:
    """Read chains such as ``0<=t2<t1<=1``, ``|t|<1``, ``1<t<oo`` or ``t in (0,1]``, joined by commas.

    >>> print(parse_region("0 < |t2| ≤ t1 < oo and s in [0, 1/2)"))
    0 < Abs(t2) <= t1, 0 <= s < 1/2
    """
    if not isinstance(source, str):
        raise InputError('a region is text, such as "0<t2<t1<1"')
    conditions, sides = [], []
    for chain in split_list(re.sub(r"\band\b|&&?|;", ",", source)):
        terms, relations = _split_chain(chain)
        infinite = [_INFINITY.fullmatch(term) for term in terms]
        values = [ex.ZERO if end else _linear(parse(term)) for term, end in zip(terms, infinite)]
        heights = [_height(end) for end in infinite]
        sides += values
        for k, relation in enumerate(relations):
            if not (heights[k] or heights[k + 1]):
                conditions.append((values[k], relation, values[k + 1]))
            elif not _RELATIONS[relation](heights[k], heights[k + 1]):
                raise InputError(f"the region is empty: nothing satisfies {excerpt(chain)}")
    return Region(tuple(sorted(ex.symbols_of(sides), key=lambda name: (len(name), name))), tuple(conditions))


def _height(infinity: re.Match[str] | None) -> int:
    """-1 for minus infinity, 0 for a finite term and 1 for infinity: enough to compare a term with an infinity."""
    if infinity is None:
        return 0
    return 1 if infinity[1] in ("", "+") else -1


def _split_chain(chain: str) -> tuple[list[str], list[str]]:
    interval = _INTERVAL.fullmatch(chain)
    if interval and len(ends := split_list(interval[3])) == 2:
        relations = ["<" if bracket in "()" else "<=" for bracket in (interval[2], interval[4])]
        return [ends[0], interval[1], ends[1]], relations
    if "!=" in chain or "≠" in chain:
        raise InputError(f"{excerpt(chain)}: a region takes no 'not equal'; run each side on its own")
    parts = re.split(r"(<=|>=|==|<|>|=)", chain.replace("≤", "<=").replace("≥", ">="))
    if len(parts) < 3:
        raise InputError(f"{excerpt(chain)} is no inequality: write a region such as 0<t2<t1<1")
    return [part.strip() for part in parts[::2]], ["==" if r == "=" else r for r in parts[1::2]]


def _linear(x: Expr) -> Expr:
    for node in ex.walk(x):
        product = node.op == "mul" and sum(1 for arg in node.args if isinstance(arg, Node)) > 1
        if product or node.op not in ("name", "add", "mul", "Abs"):
            raise InputError(f"a region must be linear with rational ends, and {ex.text(x)} is not")
    return x
