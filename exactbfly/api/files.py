"""Writing matrices and factors."""

from exactbfly.elimination.factorization import Factorization
from exactbfly.errors import InputError
from exactbfly.formats.writing import write_matrices
from exactbfly.matrices.matrix import Matrix
from exactbfly.runtime import PathLike


def write(value: Matrix | Factorization, output: PathLike | None = None, format: str | None = None) -> str:
    """A matrix, or the P, L, U and Q of a factorisation, as text, mtx, csv, latex, matlab or julia.

    The text is returned, and is written to ``output`` if that is given; the format then follows its suffix by
    default. Matrix Market holds one matrix, so factors go to four files: ``out.P.mtx`` and so on.

    >>> from exactbfly import matrix, write
    >>> print(write(matrix([["1/3", 2]]), format="julia"), end="")
    A = Rational{BigInt}[
      1//3 2
    ]
    """
    if isinstance(value, Matrix):
        return write_matrices({"A": value}, output, format)
    if isinstance(value, Factorization):
        return write_matrices({"P": value.P, "L": value.L, "U": value.U, "Q": value.Q}, output, format)
    raise InputError("write takes a Matrix or an exact Factorization")
