"""Where the languages differ. Each is one row of a table, and the grammar asks it."""

from dataclasses import dataclass
from typing import Literal

from exactbfly.errors import InputError


class Foreign(InputError):
    """The text is not in this language, which would stop with an error or make no matrix of it."""


class Unlikely(Foreign):
    """This language would give a value that nobody means. That matters only if no other language fits."""


@dataclass(frozen=True)
class Language:
    """``flag`` is its name for ``--format``. The defaults are the rules of ordinary mathematics.

    rows: how brackets hold rows. "spaces": as in ``[1 2; 3 4]``, with commas too. "semicolons": as in ``[1, 2; 3, 4]``.
        "lists": as in ``[[1, 2], [3, 4]]``. "any": in all of these ways.
    caret: ``a^b^c`` is a^(b^c) for "right" and (a^b)^c for "left". For "xor", ``^`` is the exclusive or of bits.
    double_slash: ``//`` makes a fraction, or rounds a quotient down, or is no operator on numbers.
    side_by_side: what two numbers with only a space between them are.
    integer_bits: of a whole number as it is typed, if its arithmetic can overflow.
    exact_casts: the functions that take the exact value of a double, so that their 0.1 is not 1/10.
    adjoint: whether the function of that name transposes a real matrix, or gives its adjugate.
    false_transposes: marks that look like a transpose, and do something else.
    units: the names of the imaginary unit. suffixes: the letters that make the number before them imaginary, as in 2i.
    prime_conjugates: whether ``A'`` is known to be the conjugate transpose.
    trap: for a message, where its arithmetic departs from that of mathematics.
    """

    name: str
    flag: str
    rows: Literal["spaces", "semicolons", "lists", "any"] = "lists"
    caret: Literal["right", "left", "xor"] = "right"
    double_slash: Literal["fraction", "floor", None] = None
    side_by_side: Literal["product", "digits", None] = None
    integer_bits: int | None = None
    exact_casts: tuple[str, ...] = ()
    adjoint: Literal["transpose", "adjugate"] = "transpose"
    false_transposes: tuple[str, ...] = ()
    units: tuple[str, ...] = ("I",)
    suffixes: tuple[str, ...] = ()
    prime_conjugates: bool = False
    trap: str = ""


MATHEMATICS = Language(
    "ordinary mathematics", "mathematics", "any", double_slash="fraction", units=("i", "j", "I", "im")
)
MATLAB = Language(
    "MATLAB",
    "matlab",
    "spaces",
    caret="left",
    adjoint="adjugate",
    units=("i", "j", "I"),
    suffixes=("i", "j"),
    prime_conjugates=True,
    trap="a^b^c is (a^b)^c",
)
JULIA = Language(
    "Julia",
    "julia",
    "spaces",
    double_slash="fraction",
    integer_bits=64,
    exact_casts=("big", "Rational"),
    units=("im",),
    prime_conjugates=True,
    trap="÷ cuts a quotient short, // binds before /, and big(0.1) is a double",
)
PARI = Language("PARI/GP", "pari", "semicolons", side_by_side="digits", false_transposes=("'",))
PYTHON = Language(
    "Python",
    "python",
    caret="xor",
    double_slash="floor",
    exact_casts=("Fraction", "Rational", "Decimal", "mpf"),
    suffixes=("j",),
    trap="// rounds down, ^ is not a power, and a cast takes a float as it is stored",
)
SAGE = Language(
    "Sage", "sage", double_slash="floor", adjoint="adjugate", units=("i", "I"), suffixes=("j",), trap="// rounds down"
)
MAXIMA = Language("Maxima", "maxima", adjoint="adjugate")
MAPLE = Language("Maple", "maple", adjoint="adjugate")
MATHEMATICA = Language("Mathematica", "mathematica", side_by_side="product")
R = Language("R", "r", false_transposes=("^T", "^{T}"), units=(), suffixes=("i",))
C = Language(  # and C++ and Java
    "C",
    "c",
    caret="xor",
    integer_bits=32,
    units=(),
    trap="a quotient of integers is cut short, ^ is not a power, and each operation rounds",
)

LANGUAGES = {
    language.flag: language
    for language in (MATHEMATICS, MATLAB, JULIA, PARI, PYTHON, SAGE, MAXIMA, MAPLE, MATHEMATICA, R, C)
}
