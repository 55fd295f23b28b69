"""Octave's text files. They declare their types, so that a matrix of doubles is read as doubles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Advice, Found, Line, Refusal, whole_number
from exactbfly.formats.cells import Cells
from exactbfly.formats.coordinates import from_coordinates, listed_values
from exactbfly.formats.literals import storage
from exactbfly.formats.literals.storage import Storage
from exactbfly.matrices.data import check_shape
from exactbfly.numbers import expression as ex
from exactbfly.numbers.binary import BINARY32, BINARY64
from exactbfly.runtime import check_limit, current_limits

_KEY = re.compile(r"\s*[#%]\s*(\w+):\s*(.*?)\s*")


@dataclass
class _Variable:
    name: str
    line: int
    keys: dict[str, str] = field(default_factory=dict)
    data: list[Line] = field(default_factory=list)

    @property
    def type(self) -> str:
        return self.keys.get("type", "")

    def number(self, key: str) -> int:
        return whole_number(self.keys.get(key, ""), key, self.line)

    def shape(self) -> tuple[int, ...]:
        if "ndims" in self.keys and self.data:
            return tuple(whole_number(word, "a size", self.data[0].number) for word in self.data[0].text.split())
        if "rows" in self.keys:
            return self.number("rows"), self.number("columns")
        return (self.number("size"),) * 2 if "size" in self.keys else (1, 1)

    def is_numeric(self) -> bool:
        return bool(re.search(r"(?:matrix|scalar)$", self.type))

    def member_count(self) -> int:
        if "struct" in self.type or self.type == "class":
            return self.number("length")
        if self.type == "cell":
            return int(np.prod(self.shape(), dtype=object))
        return self.number("length") if self.type == "function handle" and "length" in self.keys else 0


def is_octave(head: list[Line]) -> bool:
    keys = [match[1] if (match := _KEY.fullmatch(line.text)) else "" for line in head]
    return ("name", "type") in zip(keys, keys[1:])


def _variables(lines: Iterator[Line]) -> Iterator[_Variable]:
    variable, keep = None, True
    for line in lines:
        key = _KEY.fullmatch(line.text) if line.text.lstrip()[0] in "#%" else None
        if key and key[1] == "name":
            if variable:
                yield variable
            variable, keep = _Variable(key[2], line.number), True
        elif key and variable:
            variable.keys.setdefault(key[1], key[2].removeprefix("global "))
        elif line.text.lstrip()[0] in "#%":
            continue
        elif variable is None:
            advice = Advice("if it changes nothing, delete it", {"deleted": (line.number,)})
            raise Refusal(f"{line.quoted()} belongs to no variable", advice)
        elif keep:
            variable.data.append(line)
            if len(variable.data) == 1 and variable.is_numeric():  # one that is too large is refused by its shape
                keep = max(variable.shape(), default=0) <= current_limits().order
    if variable:
        yield variable


def read_octave(lines: Iterator[Line], cells: Cells) -> list[Found]:
    variables = _variables(lines)
    return [found for variable in variables for found in _found(variable, variable.name, variables, cells, 0)]


def _found(variable: _Variable, name: str, rest: Iterator[_Variable], cells: Cells, depth: int) -> list[Found]:
    """A struct or a cell is followed by its members."""
    check_limit("nesting", depth, "the depth of structs")
    if variable.is_numeric():
        notes: list[str] = []
        load = partial(_load, variable, cells, notes)
        return [Found(name, "Octave text", load, notes, variable.shape(), nested=depth > 0)]
    if variable.type.endswith("range"):  # Octave computes its entries, with rounding
        name = f"{name} (a range)"
    result = []
    for k in range(variable.member_count()):
        if (member := next(rest, None)) is None:
            raise InputError(f"line {variable.line}: the file ends inside {excerpt(name)}")
        member_name = f"{name}{{{k + 1}}}" if variable.type == "cell" else f"{name}.{member.name}"
        result += _found(member, member_name, rest, cells, depth + 1)
    if variable.type == "function handle":
        result = []
    return result or [Found(name, "Octave text", None, nested=depth > 0)]


def _load(variable: _Variable, cells: Cells, notes: list[str]) -> np.ndarray:
    kind, shape = variable.type, variable.shape()
    if "complex" in kind:  # an entry is written (1,2)
        data = [line._replace(text=line.text.replace("(", "complex(")) for line in variable.data]
        variable = replace(variable, data=data)
    if len(shape) != 2:
        raise InputError(f"{excerpt(variable.name)} does not have 2 dimensions")
    check_shape(*shape)
    A = _entries(variable, shape[0], shape[1], cells)
    if re.search("int|bool", kind):
        return (storage.named(kind.split()[0]) or Storage(kind, whole=True)).stored(A)
    floats = Storage(kind, BINARY32 if kind.startswith("float") else BINARY64, is_real="complex" not in kind)
    notes[:] = floats.notes()
    return floats.stored(A)


def _permutation(variable: _Variable, n: int) -> np.ndarray:
    """It lists the place of the 1 in each column, or with ``orient: r`` in each row."""
    places = [whole_number(line.text.strip(), "a place", line.number) - 1 for line in variable.data]
    orient = variable.keys.get("orient")
    if sorted(places) != list(range(n)) or orient not in ("c", "r"):
        raise InputError(f"line {variable.line}: {excerpt(variable.name)} is no permutation of {n} rows or columns")
    A = np.full((n, n), ex.ZERO, dtype=object)
    A[places, range(n)] = ex.ONE
    return A if orient == "c" else A.T


def _entries(variable: _Variable, m: int, n: int, cells: Cells) -> np.ndarray:
    if "ndims" in variable.keys:  # one value a line, by columns
        return listed_values(variable.data[1:], m * n, cells).reshape(n, m).T
    if "diagonal" in variable.type:
        A = np.full((m, n), ex.ZERO, dtype=object)
        np.fill_diagonal(A, listed_values(variable.data, min(m, n), cells))
        return A
    if "permutation" in variable.type:
        return _permutation(variable, m)
    if "sparse" in variable.type:
        return from_coordinates(variable.data, (m, n), variable.number("nnz"), cells)
    if len(variable.data) > m:
        raise InputError(f"the header promises {m} rows, and {variable.data[m].quoted()} follows them")
    A = cells.grid([(line.number, line.text.split()) for line in variable.data])
    if A.shape != (m, n):
        raise InputError(f"the header promises {m} x {n}, and the rows give {A.shape[0]} x {A.shape[1]}")
    return A
