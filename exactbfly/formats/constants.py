"""Lines of the form ``let NAME = FORMULA``, which name a constant for the lines below."""

import re
from collections.abc import Iterator
from dataclasses import replace

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Line, placed
from exactbfly.formats.cells import Cells
from exactbfly.numbers.expression import Expr, Named, Node, is_complex
from exactbfly.numbers.parser import IMAGINARY_UNITS, checked_symbol
from exactbfly.runtime import check_limit

_LET = re.compile(r"\s*let\s+([A-Za-z]\w*)\s*=\s*([^\[{#]*?(?:\w\[[^#]*)?);?\s*(?:#.*)?")


def without_lets(lines: Iterator[Line], cells: Cells) -> Iterator[Line]:
    """Take the definitions out, and give them to ``cells``. They must all stand above the first row."""
    sizes: dict[int, int] = {}
    first_row = None
    for line in lines:
        match = _LET.fullmatch(line.text) if "let" in line.text[:40] else None
        if not match or not match[2]:
            if first_row is None and re.match(r"\s*[-+(\[]*[0-9]", line.text):
                first_row = line.number
            yield line
            continue
        try:
            if first_row is not None:
                raise InputError(f"a let must stand above the rows, which start on line {first_row}")
            _define(match[1], match[2], cells, sizes)
        except InputError as error:
            raise placed(error, f"line {line.number}") from None


def _define(name: str, formula: str, cells: Cells, sizes: dict[int, int]) -> None:
    if name in IMAGINARY_UNITS:
        raise InputError(f"{name} is the imaginary unit: choose another name")
    checked_symbol(name)
    if name in cells.options.symbols:
        raise InputError(f"{excerpt(name)} is already the name of a constant or a symbol")
    value = cells.value(f"+{formula}" if formula[0] == "(" else formula)  # with a sign, (2) is no accountant's -2
    if isinstance(value, Node) and not is_complex(value):
        size = _written_out(value, sizes)
        check_limit("terms", size, f"the length of {name} when it is written out")
        value = Named(name, value)
        sizes[id(value)] = size
    cells.constants[name] = value
    cells.options = replace(cells.options, symbols=(*cells.options.symbols, name))


def _written_out(x: Expr, sizes: dict[int, int]) -> int:
    """The number of its operations. Each definition may double that of the one before."""
    if id(x) in sizes:
        return sizes[id(x)]
    return 1 + sum(_written_out(arg, sizes) for arg in x.args) if isinstance(x, Node) else 0
