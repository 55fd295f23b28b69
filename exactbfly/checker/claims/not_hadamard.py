"""Two rows are not orthogonal, or an entry does not have magnitude 1."""

from ..basics import Budget, Json, index, listed, need
from ..numbers.comparisons import Comparisons, Rows
from ..numbers.complex import Complex, conjugate
from . import words
from .hadamard import inner_product, square_matrix

KEYS = ("order", "witness")


def check(claim: Json, proof: Json, budget: Budget) -> None:
    compare, H = square_matrix(claim, proof, budget)
    witness = claim["witness"]
    if set(witness) == {"rows"}:
        _check_rows(compare, H, witness)
    else:
        need(set(witness) == {"row", "col"}, "a bad witness")
        _check_entry(compare, H, witness)


def _check_rows(compare: Comparisons, H: Rows, witness: Json) -> None:
    i, j = (index(k, len(H)) for k in listed(witness["rows"]))
    need(i != j, "the witness names one row twice")
    need(compare.nonzero(inner_product(H[i], H[j])), "those rows are orthogonal")


def _check_entry(compare: Comparisons, H: Rows, witness: Json) -> None:
    x = H[index(witness["row"], len(H))][index(witness["col"], len(H))]
    if isinstance(x, Complex):
        need(compare.nonzero(x * conjugate(x) - 1), "that entry has modulus 1")
    else:
        need(compare.nonzero(x - 1) and compare.nonzero(x + 1), "that entry is 1 or -1")


def statement(claim: Json) -> str:
    witness = claim["witness"]
    if "rows" in witness:
        i, j = witness["rows"]
        fault = f"rows {i + 1} and {j + 1} are not orthogonal"
    else:
        fault = f"entry ({witness['row'] + 1},{witness['col'] + 1}) "
        fault += "does not have modulus 1" if "numbers" in claim else "is not 1 or -1"
    return f"{words.matrix(claim)} is not Hadamard: {fault}"
