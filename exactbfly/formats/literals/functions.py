"""The functions and marks that may stand around a literal. Any other is refused."""

import re
from typing import Literal, NamedTuple

from exactbfly.formats.literals.languages import JULIA, MAPLE, MATHEMATICA, MATLAB, PARI, PYTHON, SAGE, Language, R


class Constructor(NamedTuple):
    """A function of these ``languages`` that makes a matrix of a list of rows.

    ``flat`` is what it makes of one plain list, or None if that depends on the language. ``dtype`` is the type that it
    implies, and ``integers`` the one in which it stores whole numbers if no type is given.
    """

    pattern: str
    languages: tuple[Language, ...]
    flat: Literal["row", "column", None] = "row"
    dtype: str = "object"
    integers: str = "BigInt"


_CONSTRUCTORS = (
    Constructor(r"(?:(?:np|numpy|jnp|sp|scipy)\.)?(?:as)?array|(?:np|numpy)\.mat(?:rix)?", (PYTHON,), integers="int64"),
    Constructor(r"(?:[\w.]+\.)?(?:cs[rc]|coo|lil)_(?:matrix|array)", (PYTHON,), integers="int64"),
    Constructor(r"(?:torch\.)?(?:tensor|as_tensor)", (PYTHON,), integers="int64"),
    Constructor(r"Tensor|(?:torch\.)?DoubleTensor", (PYTHON,)),
    Constructor(r"torch\.Tensor|(?:torch\.)?FloatTensor", (PYTHON,), dtype="float32"),
    Constructor(r"(?:torch\.)?LongTensor", (PYTHON,), dtype="int64"),
    Constructor(r"(?:torch\.)?IntTensor", (PYTHON,), dtype="int32"),
    Constructor(r"(?:sp|sy|sym|sympy)\.\w*Matrix|(?:Imm|M)utable\w*Matrix|(?:mp|mpmath)\.matrix", (PYTHON,), "column"),
    Constructor(r"(?:flint\.)?fmp[qz]_mat", (PYTHON,)),
    Constructor(r"Array", (PYTHON, MAPLE, JULIA)),
    Constructor(r"Matrix", (PYTHON, SAGE, MAPLE, JULIA), None),
    Constructor(r"Matrix\{.*\}", (JULIA,), None),
    Constructor(r"LinearAlgebra:-Matrix", (MAPLE,)),
    Constructor(r"matrix", (PYTHON, SAGE)),  # its arguments may show that it is Maxima's or R's
    Constructor(r"sym|full|double", (MATLAB,)),
    Constructor(r"sparse", (MATLAB, JULIA)),
    Constructor(r"Mat", (PARI,)),
    Constructor(r"MatrixForm|SparseArray|Normal", (MATHEMATICA,)),
    Constructor(r"rbind|cbind|structure|as\.matrix", (R,)),
)
ANY_CONSTRUCTOR = "|".join(constructor.pattern for constructor in _CONSTRUCTORS)
_PACKAGE = r"np|numpy|jnp|sp|sy|sym|sympy|scipy|torch|mp|mpmath|linalg|lapack|la|LA|sla|spla|base|Base|LinearAlgebra"
_MODULE = rf"(?:(?:{_PACKAGE})(?:\.|::|:-))*"

TRANSPOSING = re.compile(rf"{_MODULE}(?:[Tt]ranspose|mattranspose|permutedims|t)")
CONJUGATING = re.compile(rf"{_MODULE}(?:ctranspose|ConjugateTranspose|HermitianTranspose|adjoint)")  # and transposing
ADJOINT = re.compile(rf"{_MODULE}adjoint")
SYMMETRISING = re.compile(rf"{_MODULE}(?:Symmetric|Hermitian)")  # Julia's. They read one triangle
# These factor, measure or print their first argument, and leave it as it is. ``inv`` is not among them, since its
# result may be the matrix that is meant.
FACTORING = r"lu|LU|lu_factor|LU[Dd]ecomposition|[sdcz]getrf|[dz]getc2|ldlt?|chol|cholesky|cho_factor"
PRINTING = r"print|println|pprint|disp|display|show"
CONSUMER = (
    rf"{FACTORING}|{PRINTING}|qr|svd|svdvals|eig|eigen|eigvals|eigvalsh|eigh|(?:slog|log|mat)?det|Det|[Dd]eterminant"
    r"|(?:mat|matrix_)?rank|Rank|MatrixRank|r?cond|norm|trace"
)
CONSUMING = re.compile(rf"{_MODULE}(?:{CONSUMER})")

_RAISED_T = r"(?:T|\\top|\\intercal|\\(?:mathsf|mathrm|rm|text)\{?T\}?)"
TRANSPOSE_MARK = re.compile(
    rf"\.'|ᵀ|⊤|~|\.m?T|\.(?:t|transpose)\(\)|//Transpose|\^(?:%T|{_RAISED_T}|\{{{_RAISED_T}\}})"
)
CONJUGATE_TRANSPOSE_MARK = re.compile(r"\^(?:H|\{H\})|\.conj\(\)\.T|\.T\.conj\(\)")
PRIME = re.compile("['’′]")  # whether it conjugates depends on the language
DISPLAY_MARK = re.compile(r"//MatrixForm|//TableForm|\.finished\(\)")
AS_REALS_MARK = re.compile(r"\.astype\((?:float|(?:np|numpy)\.float64)\)")


def constructor_of(name: str) -> Constructor | None:
    return next((each for each in _CONSTRUCTORS if re.fullmatch(each.pattern, name)), None)
