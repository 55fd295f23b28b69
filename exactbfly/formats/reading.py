"""Reading a file by its content, and telling what was read."""

import re
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Cells, Found, Line, Options
from exactbfly.formats.binary import read_binary
from exactbfly.formats.decoding import decode, numbered, without_comments
from exactbfly.formats.delimited import read_delimited
from exactbfly.formats.literals import first_literal, read_literals
from exactbfly.formats.market import read_market, read_octave
from exactbfly.formats.signs import read_hex, read_signs
from exactbfly.matrices.matrix import Matrix, from_exprs
from exactbfly.runtime import PathLike, check_limit, current_limits
from exactbfly.symbolic.region import Region

_OWN = re.compile(r"# exactbfly matrix (\w+): ([0-9]{1,9}) x ([0-9]{1,9})")


def read_bytes(path: PathLike, limit: str = "file_bytes") -> bytes:
    most = getattr(current_limits(), limit)
    try:
        if path != "-":
            check_limit(limit, Path(path).stat().st_size, "the size of the file")
        chunks, size = [], 0
        with open(sys.stdin.fileno(), "rb", closefd=False) if path == "-" else open(path, "rb") as stream:
            while size <= most and (chunk := stream.read(1 << 22)):  # a pipe has no size, and may have no end
                chunks.append(chunk)
                size += len(chunk)
    except OSError as error:
        raise InputError(f"cannot read {excerpt(str(path), 200)}: {error.strerror}") from None
    check_limit(limit, size, "the size of the file")
    return b"".join(chunks)


def _own_text(lines: list[Line], cells: Cells) -> list[Found]:
    """What ``write`` makes: the comment above each matrix leaves nothing to detect."""
    blocks: list[tuple[re.Match[str], list[Line]]] = []
    for number, line in lines:
        if title := _OWN.fullmatch(line.strip()):
            blocks.append((title, []))
        elif blocks:
            blocks[-1][1].append((number, line))
    rows = [[(n, line.split()) for n, line in without_comments(body)[0]] for _, body in blocks]

    def load(k: int) -> np.ndarray:
        grid = cells.grid(rows[k])
        if grid.shape != (int(blocks[k][0][2]), int(blocks[k][0][3])):
            raise InputError(f"the comment above the matrix does not give its size, {grid.shape[0]} x {grid.shape[1]}")
        return grid

    return [Found(title[1], "exact text", partial(load, k)) for k, (title, _) in enumerate(blocks)]


def _find_in_text(text: str, cells: Cells) -> list[Found]:
    kind, lines = cells.options.format, numbered(text)
    if kind == "mtx" or (kind is None and re.match(r"\s*%*\s*matrixmarket", text, re.IGNORECASE)):
        return read_market(lines, cells)
    if kind == "octave" or (kind is None and re.search(r"^[#%] name: .*\r?\n?[#%] type: ", text, re.MULTILINE)):
        return read_octave(lines, cells)
    if kind is None and _OWN.match(text):
        return _own_text(lines, cells)
    lines, comments = without_comments(lines)
    if kind == "literal" or (kind is None and first_literal(lines) is not None):
        return read_literals(lines, cells, comments)
    for name, reader in (("signs", read_signs), ("hex", read_hex)):
        if kind in (None, name) and (found := reader(lines, cells.options, comments)):
            return found
    return read_delimited(lines, cells, comments)


def read_matrices(
    path: PathLike, options: Options, select: str | int | None, region: Region | None, every: bool
) -> list[tuple[str, Matrix]]:
    """The selected matrix of a file, or with ``every`` all of them, each with a name for messages."""
    data, label = read_bytes(path), "standard input" if path == "-" else str(path)
    cells = Cells(replace(options, symbols=region.symbols if region else ()), len(data))
    try:
        binary = read_binary(data)
        found = _find_in_text(decode(data), cells) if binary is None else binary
        result = []
        for item in _selected(found, select, every):
            exprs = item.load()
            name = label if len(found) == 1 else f"{label}:{item.name}"
            notes = item.notes if binary else [*item.notes, cells.decimals_note()]
            note = f"read {name}: {exprs.shape[0]} x {exprs.shape[1]}, {item.format}; " + "; ".join(notes)
            result.append((name, from_exprs(exprs, region, note)))
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None
    return result


def _selected(found: list[Found], select: str | int | None, every: bool) -> list[Found]:
    if not found:
        raise InputError("the file holds no real matrix")
    names = ", ".join(excerpt(item.name, 20) for item in found[:10]) + ", ..." * (len(found) > 10)
    if select is None:
        if len(found) > 1 and not every:
            join = "; --format text reads rows with blank lines between them as one" * found[0].format.startswith(
                "text"
            )
            raise InputError(f"the file holds {len(found)} matrices ({names}): pick one with --select{join}")
        return found
    chosen = [item for item in found if item.name == str(select)] or [
        item for k, item in enumerate(found, 1) if str(k) == str(select)
    ]
    if len(chosen) != 1:
        raise InputError(f"--select {select} does not name one matrix: give one of {names}, or its place from 1")
    return chosen
