"""Matrix Market and Octave text, with decimals kept exact."""

import re
from collections.abc import Iterable
from functools import partial

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Cells, Found, Line, whole_number
from exactbfly.matrices.matrix import check_shape
from exactbfly.numbers import expression as ex
from exactbfly.numbers.display import decimal
from exactbfly.numbers.expression import Expr

_MIRROR = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}
_EXACT = re.compile(r"% exactbfly exact ([0-9]{1,9}) ([0-9]{1,9}) (\S+)")
DIGITS = 17  # of a decimal that stands for an entry with no finite one


def _value(cells: Cells, text: str, line: int) -> Expr:
    try:
        return cells.value(text)
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None


def _coordinates(
    rows: Iterable[tuple[int, list[str]]], shape: tuple[int, int], cells: Cells, mirror: int = 0, pattern: bool = False
) -> np.ndarray:
    A = np.full(shape, ex.ZERO, dtype=object)
    given = np.zeros(shape, dtype=bool)
    for line, words in rows:
        if len(words) != 3 - pattern:
            raise InputError(f"line {line}: expected {3 - pattern} fields, and found {len(words)}")
        i, j = (whole_number(word, "an index", line) - 1 for word in words[:2])
        if not (0 <= i < shape[0] and 0 <= j < shape[1]):
            raise InputError(f"line {line}: entry ({i + 1},{j + 1}) is outside the matrix; indices start at 1")
        if given[i, j]:
            raise InputError(f"line {line}: entry ({i + 1},{j + 1}) is given twice, and may be a sum or a replacement")
        A[i, j], given[i, j] = ex.ONE if pattern else _value(cells, words[2], line), True
        if mirror < 0 and i == j and A[i, j] != 0:
            raise InputError(f"line {line}: a skew-symmetric matrix has a zero diagonal")
        if mirror:
            A[j, i], given[j, i] = A[i, j] if mirror > 0 else ex.neg(A[i, j]), True
    return A


def read_market(lines: list[Line], cells: Cells) -> list[Found]:
    lines = [(n, line.strip()) for n, line in lines if line.strip()]
    banner = lines[0][1].lower().split() if lines else []
    if len(banner) != 5 or banner[0].lstrip("%") != "matrixmarket" or banner[1] != "matrix":
        raise InputError("the first line is not '%%MatrixMarket matrix' with a layout, a field and a symmetry")
    layout, kind, symmetry = banner[2:]
    if kind == "complex":
        raise InputError("the matrix is complex, and only real entries are supported")
    known = layout in ("array", "coordinate") and symmetry in _MIRROR and (layout, kind) != ("array", "pattern")
    if not known or kind not in ("real", "double", "integer", "unsigned-integer", "pattern"):
        raise InputError(f"{excerpt(' '.join(banner[2:]))} is no kind of Matrix Market file")
    rows = [(n, line.split()) for n, line in lines if line[0] not in "%#"]
    if not rows or len(rows[0][1]) != (2 if layout == "array" else 3):
        raise InputError("the line with the size of the matrix is missing, or has the wrong number of fields")
    m, n, *promised = (whole_number(word, "a size", rows[0][0]) for word in rows[0][1])
    check_shape(m, n)
    mirror, body = _MIRROR[symmetry], rows[1:]
    if mirror and m != n:
        raise InputError(f"a {symmetry} matrix is square, and this one is {m} x {n}")
    if layout == "array":
        body = [(line, [word]) for line, words in body for word in words]
        promised = [m * n if not mirror else n * (n + mirror) // 2]
    if len(body) != promised[0]:
        raise InputError(f"line {rows[0][0]} promises {promised[0]} entries, and the file has {len(body)}")

    def load() -> np.ndarray:
        entries: Iterable[tuple[int, list[str]]] = body
        if layout == "array":
            places = ((i, j) for j in range(n) for i in range(j + (mirror < 0) if mirror else 0, m))
            entries = ((line, [str(i + 1), str(j + 1), *word]) for (line, word), (i, j) in zip(body, places))
        A = _coordinates(entries, (m, n), cells, mirror, kind == "pattern")
        for line, match in ((line, _EXACT.fullmatch(text)) for line, text in lines if text[0] == "%"):
            if match:  # our own writer keeps here what no decimal can hold
                i, j, exact = int(match[1]) - 1, int(match[2]) - 1, _value(cells, match[3], line)
                if (
                    mirror
                    or not (0 <= i < m and 0 <= j < n)
                    or ex.symbols_of([exact])
                    or A[i, j] != cells.value(decimal(exact, DIGITS))
                ):
                    raise InputError(f"line {line}: this exact value does not round to the entry below; one was edited")
                A[i, j] = A[i, j] if cells.options.binary64 else exact
        return A

    return [Found("1", f"Matrix Market {layout} {kind} {symmetry}", load)]


def read_octave(lines: list[Line], cells: Cells) -> list[Found]:
    variables: list[tuple[dict[str, str], list[tuple[int, list[str]]]]] = []
    for number, line in lines:
        if key := re.fullmatch(r"[#%]\s*(\w+):\s*(.*)", line.strip()):
            variables += [({}, [])] * (key[1] == "name")
            if variables:
                variables[-1][0][key[1]] = key[2].removeprefix("global ")
        elif line.strip() and line.strip()[0] not in "#%" and variables:
            variables[-1][1].append((number, line.split()))
    if any(keys.get("type") in ("cell", "struct", "scalar struct") for keys, _ in variables):
        raise InputError("the file holds a cell or a struct: save the matrix on its own")
    numeric = [(keys, rows) for keys, rows in variables if re.search("matrix|scalar", keys.get("type", ""))]
    return [Found(keys["name"], "Octave text", partial(_octave_variable, keys, rows, cells)) for keys, rows in numeric]


def _octave_variable(keys: dict[str, str], rows: list[tuple[int, list[str]]], cells: Cells) -> np.ndarray:
    kind, line = keys["type"], rows[0][0] if rows else "1"
    if "complex" in kind or "permutation" in kind:
        raise InputError(f"{excerpt(keys['name'])} is a {kind}: only real, full or sparse, matrices are read")
    if "ndims" in keys and (keys["ndims"] != "2" or not rows or len(rows[0][1]) != 2):
        raise InputError(f"{excerpt(keys['name'])} does not have 2 dimensions")
    sizes = (
        rows[0][1] if "ndims" in keys else [keys.get(k, "1" if "scalar" in kind else "") for k in ("rows", "columns")]
    )
    m, n = (whole_number(size, "a size", line) for size in sizes)
    check_shape(m, n)
    if "ndims" in keys:  # one value a line, by columns
        A, expected = [(number, words) for number, words in rows[1:]], m * n
        entries = [(number, [str(k % m + 1), str(k // m + 1), *words]) for k, (number, words) in enumerate(A)]
    elif "diagonal" in kind:
        entries, expected = [(number, [str(k + 1)] * 2 + words) for k, (number, words) in enumerate(rows)], min(m, n)
    elif "sparse" in kind:
        entries, expected = rows, whole_number(keys.get("nnz", ""), "nnz", line)
    else:
        if (full := cells.grid(rows)).shape != (m, n):
            raise InputError(f"the header promises {m} x {n}, and the rows give {full.shape[0]} x {full.shape[1]}")
        return full
    if len(entries) != expected:
        raise InputError(f"the header promises {expected} entries, and the file has {len(entries)}")
    return _coordinates(entries, (m, n), cells)
