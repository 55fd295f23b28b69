"""The exact check that a matrix is Hadamard, and matrices of signs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from exactbfly.errors import InputError, Undecided
from exactbfly.matrices.arrays import map_distinct
from exactbfly.matrices.matrix import Matrix
from exactbfly.results import Verdict


def signs_of(matrix: Matrix) -> np.ndarray:
    matrix.require_numbers()
    return map_distinct(matrix.field.sign, matrix.entries).astype(np.int64)


def inner_products(signs: np.ndarray) -> np.ndarray:
    """H Hᵀ. Every partial sum is an integer far below 2^53, so the product of doubles is exact."""
    doubles = signs.astype(np.float64)
    return (doubles @ doubles.T).astype(np.int64)


def is_hadamard(signs: np.ndarray) -> bool:
    return np.array_equal(inner_products(signs), len(signs) * np.eye(len(signs)))


@dataclass(frozen=True, eq=False, repr=False)
class HadamardCheck(Verdict):
    """``witness`` is two ``rows`` with their ``inner_product``, or the ``row`` and ``col`` of a bad entry.

    >>> from exactbfly import hadamard_check
    >>> hadamard_check([[1, 1], [1, 1]]).witness
    {'rows': [0, 1], 'inner_product': 2}
    """

    matrix: Matrix
    verdict: str
    witness: dict[str, Any] | None = None
    reason: str | None = None

    @property
    def order(self) -> int:
        return self.matrix.shape[0]

    def to_json(self) -> dict[str, Any]:
        extras = {key: value for key, value in (("witness", self.witness), ("reason", self.reason)) if value}
        return {"verdict": self.verdict, "order": self.order, **extras}

    def _headline(self) -> str:
        verb = {"proved": "the matrix is", "refuted": "the matrix is not", "undecided": "whether the matrix is"}
        return f"{self.verdict}: {verb[self.verdict]} Hadamard of order {self.order}"

    def _lines(self) -> list[tuple[str, Any]]:
        if not (w := self.witness):
            return [("reason", self.reason)] if self.reason else []
        if "rows" in w:
            return [
                ("witness", f"rows {w['rows'][0] + 1} and {w['rows'][1] + 1} have inner product {w['inner_product']}")
            ]
        return [("witness", f"entry ({w['row'] + 1},{w['col'] + 1}) is not 1 or -1")]


def check(matrix: Matrix) -> HadamardCheck:
    """The matrix must carry no scalar beside its entries."""
    matrix.require_numbers()
    assert matrix.scale == 1
    (m, n), field = matrix.shape, matrix.field
    if m != n:
        raise InputError(f"a Hadamard matrix is square, and this one is {m} x {n}")
    try:
        bad = np.argwhere(map_distinct(lambda x: field.compare(x, field.one) != 0, matrix.entries).astype(bool))
    except Undecided as error:
        return HadamardCheck(matrix, "undecided", reason=str(error))
    if len(bad):
        return HadamardCheck(matrix, "refuted", {"row": int(bad[0][0]), "col": int(bad[0][1])})
    products = np.triu(inner_products(signs_of(matrix)), 1)
    skewed = np.argwhere(products)
    if len(skewed):
        i, j = skewed[0].tolist()
        return HadamardCheck(matrix, "refuted", {"rows": [i, j], "inner_product": int(products[i, j])})
    return HadamardCheck(matrix, "proved")


def hadamard_signs(matrix: Matrix, name: str = "the matrix") -> np.ndarray:
    """The entries of a matrix that must be Hadamard."""
    result = check(matrix)
    if result.verdict != "proved":
        raise InputError(f"{name} is not Hadamard: {result._lines()[0][1]}")
    return signs_of(matrix)
