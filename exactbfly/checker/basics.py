"""Failing, and reading indices and formulas. Formulas are parsed to syntax trees, and are never run."""

import ast
import re
from typing import Any

from flint import fmpq, fmpz

Signs = frozenset[int]  # a set that holds every sign that something takes
ZERO, POSITIVE, ANY = Signs({0}), Signs({1}), Signs({-1, 0, 1})


class Rejected(Exception):
    """The proof does not establish the claim. The claim itself may be true or false."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def times(a: Signs, b: Signs) -> Signs:
    return Signs(x * y for x in a for y in b)


def index(value: Any, bound: int) -> int:
    need(type(value) is int and 0 <= value < bound, f"an index is not in the range from 0 to {bound - 1}")
    return value


def listed(value: Any) -> list[Any]:
    need(type(value) is list, "a list is expected")
    return value


def permutation(values: Any, size: int) -> list[int]:
    need(sorted(index(x, size) for x in listed(values)) == list(range(size)), "a list is no permutation")
    return values


def rational(text: str) -> fmpq | None:
    match = re.fullmatch(r"(-?[0-9]+)(?:/([0-9]+))?", text)
    return fmpq(fmpz(match[1]), fmpz(match[2] or "1")) if match else None


def tree(text: str) -> ast.expr:
    """Integers become names such as ``_12``, because Python refuses to parse long ones."""
    need(re.fullmatch(r"[A-Za-z0-9_ ()+*/,<>=-]+", text), "a formula has a character that is not allowed")
    need(not re.search(r"\b_", text), "a name starts with an underscore")
    return ast.parse(re.sub(r"\b([0-9]+)\b", r"_\1", text), mode="eval").body


def arguments(node: ast.AST, function: str) -> list[ast.expr] | None:
    """The arguments, if this is a call of that function."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == function:
        need(node.args and not node.keywords and (len(node.args) == 1 or function in ("Max", "CRootOf")), "a bad call")
        return node.args
    return None
