"""Writing matrices exactly."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
from flint import fmpz

from exactbfly.errors import InputError, one_of
from exactbfly.formats.market import DIGITS
from exactbfly.matrices.matrix import Matrix, map_distinct
from exactbfly.numbers import expression as ex
from exactbfly.numbers.display import decimal, latex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.runtime import PathLike, write_atomically

_SUFFIXES = {".mtx": "mtx", ".tex": "latex", ".m": "matlab", ".jl": "julia"}


def _packed(x: Expr) -> str:
    return ex.text(x).replace(" ", "")


def _text(name: str, A: np.ndarray) -> str:
    rows = "".join(" ".join(row) + "\n" for row in map_distinct(_packed, A))
    return f"# exactbfly matrix {name}: {A.shape[0]} x {A.shape[1]}\n{rows}"


def _finite_decimal(x: Expr) -> str | None:
    if isinstance(x, Node):
        return None
    places = x.q.bit_length() if x.q > 1 else 0
    scaled = x * fmpz(10) ** places
    if scaled.q != 1:
        return None
    digits = str(abs(scaled.p)).rjust(places + 1, "0")
    return "-" * (x < 0) + (f"{digits[:-places]}.{digits[-places:]}".rstrip("0") if places else digits)


def _market(name: str, A: np.ndarray) -> str:
    """An entry with no finite decimal is rounded for other programs, and kept exactly in a comment for us."""
    if ex.symbols_of(A.ravel()):
        raise InputError("Matrix Market holds numbers, and this matrix has symbols")
    finite = map_distinct(_finite_decimal, A)
    lines = ["%%MatrixMarket matrix array real general"]
    for i, j in np.argwhere(np.equal(finite, None)).tolist():  # type: ignore[call-overload]
        lines.append(f"% exactbfly exact {i + 1} {j + 1} {_packed(A[i, j])}")
        finite[i, j] = decimal(A[i, j], DIGITS)
    return "\n".join([*lines, f"{A.shape[0]} {A.shape[1]}", *finite.T.ravel()]) + "\n"


def _latex(name: str, A: np.ndarray) -> str:
    rows = " \\\\\n".join("  " + " & ".join(row) for row in map_distinct(latex, A))
    return f"\\[ {name} = \\left[\\begin{{array}}{{{'c' * A.shape[1]}}}\n{rows}\n\\end{{array}}\\right] \\]\n"


def _formula(x: Expr) -> str:
    if any(node.op == "CRootOf" for node in ex.walk(x)):
        raise InputError("MATLAB and Julia have no CRootOf: write text")
    return _packed(x).replace("**", "^").replace("Abs", "abs")


def _matlab(name: str, A: np.ndarray) -> str:
    rows = ";\n".join("  " + ", ".join(row) for row in map_distinct(_formula, A))
    return f"% The entries are exact as written; MATLAB rounds them to doubles.\n{name} = [\n{rows}\n];\n"


def _julia(name: str, A: np.ndarray) -> str:
    rational = not any(isinstance(x, Node) for x in A.ravel())
    cells = map_distinct(lambda x: _packed(x).replace("/", "//") if rational else _formula(x), A)
    rows = ";\n".join("  " + " ".join(row) for row in cells)
    return f"{name} = {'Rational{BigInt}' * rational}[\n{rows}{';;' * (A.shape[1] == 1)}\n]\n"


WRITERS: dict[str, Callable[[str, np.ndarray], str]] = {
    "text": _text,
    "mtx": _market,
    "latex": _latex,
    "matlab": _matlab,
    "julia": _julia,
}


def write_matrices(named: dict[str, Matrix], output: PathLike | None, format: str | None) -> str:
    """The text of some named matrices, which is also written to ``output`` if that is given."""
    format = one_of("format", format or _SUFFIXES.get(Path(output or "").suffix, "text"), tuple(WRITERS))
    texts = {name: WRITERS[format](name, X.exprs()) for name, X in named.items()}
    if format == "mtx" and len(texts) > 1:
        if output is None:
            raise InputError("factors in Matrix Market go to four files: name the output")
        for name, text in texts.items():
            write_atomically(re.sub(r"(\.mtx)?$", f".{name}.mtx", str(output), count=1), text)
    elif output is not None:
        write_atomically(output, "\n".join(texts.values()))
    return "\n".join(texts.values())
