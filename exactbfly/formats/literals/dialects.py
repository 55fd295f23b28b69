"""Where languages differ. Each is a row of one table, and the grammar asks it."""

import re
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from exactbfly.errors import InputError, excerpt
from exactbfly.matrices.matrix import map_distinct
from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.floats import BINARY32, BINARY64, Floats


@dataclass(frozen=True)
class Dialect:
    """``calls`` is a pattern for the functions that make a matrix of a list of rows.

    ``flat`` is what such a call makes of one plain list: a row, a column, or None if that depends on the language.
    ``foreign`` is a pattern for what our grammar would read in another sense, and ``sense`` is the language's.
    """

    name: str
    calls: str | None = None
    flat: str | None = "row"
    foreign: str | None = None
    sense: str = ""

    def check(self, text: str, line: int) -> None:
        if self.foreign and re.search(self.foreign, text):
            raise InputError(f"line {line}: {excerpt(text)} is not what it seems: in {self.name}, {self.sense}")


_PYTHON = {"foreign": r"//|\^", "sense": "// rounds down and ^ is not a power"}
_WHOLE_QUOTIENT = r"(?<![.\w])[0-9]+\)*\s*/\s*\(*-?[0-9]+(?![.\w])|\^"

# Brackets alone: rows as MATLAB, Julia and PARI write them, or a list of lists.
BARE = Dialect("MATLAB, Julia, Python or PARI")
MATHEMATICA = Dialect("Mathematica", "MatrixForm|SparseArray|Normal", foreign="//", sense="// applies a function")
C = Dialect("C", foreign=_WHOLE_QUOTIENT, sense="a quotient of integers is cut short and ^ is not a power")
EIGEN = Dialect("Eigen", foreign=C.foreign, sense=C.sense)
R = Dialect("R", r"rbind|cbind|structure|as\.matrix")
MAPLE = Dialect("Maple")
LATEX = Dialect("LaTeX")
DIALECTS = (
    Dialect("NumPy", r"(?:(?:np|numpy|jnp|sp|scipy)\.)?(?:as)?array|Array|(?:np|numpy)\.mat(?:rix)?", **_PYTHON),
    Dialect("SciPy", r"(?:[\w.]+\.)?(?:cs[rc]|coo|lil)_(?:matrix|array)", **_PYTHON),
    Dialect("PyTorch", r"(?:torch\.)?(?:tensor|as_tensor|Tensor|DoubleTensor)", **_PYTHON),
    Dialect("SymPy", r"(?:sp|sy|sym|sympy)\.\w*Matrix|(?:Imm|M)utable\w*Matrix", "column", "//", "// rounds down"),
    Dialect("mpmath", r"(?:mp|mpmath)\.matrix", "column", **_PYTHON),
    Dialect("FLINT", r"(?:flint\.)?fmp[qz]_mat", **_PYTHON),
    Dialect("SymPy, Sage, Maple or Julia", r"Matrix(?:\{.*\})?", None),
    Dialect("Sage or Maxima", "matrix", foreign="//", sense="// rounds down"),
    Dialect("MATLAB", "sym|sparse|full|double"),
    Dialect("PARI", "Mat"),
    MATHEMATICA,
    R,
)
ANY_CALL = "|".join(dialect.calls for dialect in DIALECTS if dialect.calls)
TRANSPOSING_CALL = r"(?:\w+[.:-]+)?(?:[Tt]ranspose|ctranspose|ConjugateTranspose|mattranspose|permutedims|adjoint)|t"
_RAISED_T = r"(?:T|\\top|\\intercal|\\(?:mathsf|mathrm|rm|text)\{?T\}?)"
TRANSPOSE_MARK = (
    r"\.?'|’|′|ᵀ|⊤|~|\.m?T|\.(?:t|transpose)\(\)|//Transpose"
    rf"|\^(?:%T|\+(?![\w(])|{_RAISED_T}|\{{{_RAISED_T}\}})"
)
DISPLAY_MARK = r"//MatrixForm|//TableForm|\.finished\(\)|\.astype\((?:float|(?:np|numpy)\.float64)\)"

# What a type does to the numbers that are stored in it: it keeps them, needs them whole, or rounds to so many bits.
# In a call, a double is the default that most people type, and typed decimals stay exact, as everywhere else.
_ELEMENT_TYPES: dict[str, str | int] = {
    r"object|float|float64|f8|double|Float64|BigFloat|Rational(?:\{\w+\})?|Any|Real|QQ|SR|AA|QQbar|rational": "kept",
    r"int|u?int(?:8|16|32|64)|long|Int|Int64|Int32|Int128|BigInt|ZZ|integer": "whole",
    r"float32|single|Float32": BINARY32,
    r"RDF|RR": BINARY64,
}
_C_TYPES: dict[str, str | int] = {
    r"\bdouble\b|\b(?:Matrix|Array)[0-9X]+d\b|\barma::mat\b|^mat\b": BINARY64,
    r"\bfloat\b|\b(?:Matrix|Array)[0-9X]+f\b": BINARY32,
    r"\b(?:int|long|short)\b|\b(?:Matrix|Array)[0-9X]+i\b": "whole",
}


def dialect_of_call(name: str) -> Dialect | None:
    return next((dialect for dialect in DIALECTS if dialect.calls and re.fullmatch(dialect.calls, name)), None)


def element_type(name: str) -> str | int | None:
    bare = re.sub(r"^(?:np|numpy|torch|jnp)\.", "", name.strip("'\""))
    return next((effect for pattern, effect in _ELEMENT_TYPES.items() if re.fullmatch(pattern, bare)), None)


def declared_type(declaration: str) -> str | int | None:
    """Of a C-like declaration. The length of a long double depends on the machine."""
    if re.search(r"long double|complex|unsigned", declaration):
        return None
    return next((effect for pattern, effect in _C_TYPES.items() if re.search(pattern, declaration)), None)


def _integers_of(type_name: str) -> range | None:
    """Of a type that states its bits, such as ``uint8``. A number outside them would wrap around."""
    match = re.search(r"\b(u?)int(8|16|32|64)\b", type_name, re.I)
    if not match:
        return None
    count = 2 ** int(match[2])
    return range(count) if match[1] else range(-count // 2, count // 2)


def stored(A: np.ndarray, effect: str | int, type_name: str) -> np.ndarray:
    """The entries as a type with that effect holds them."""
    if effect == "kept":
        return A
    floats = Floats(effect) if isinstance(effect, int) else None
    held = _integers_of(type_name)

    def is_held(x: fmpq) -> bool:
        return x.q == 1 and (held is None or int(x.p) in held)

    def convert(x: Expr) -> Expr:
        if isinstance(x, Node) or (floats is None and not is_held(x)):
            raise InputError(f"the dtype or type {excerpt(type_name)} changes the entry {excerpt(ex.text(x))}")
        return x if floats is None else to_rational(floats.round(x))

    return map_distinct(convert, A)


def rounding_note(effect: str | int) -> list[str]:
    names = {BINARY64: "doubles", BINARY32: "singles"}
    return [f"entries taken as the nearest {names[effect]}, as declared"] if isinstance(effect, int) else []
