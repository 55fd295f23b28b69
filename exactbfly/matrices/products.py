"""Kronecker products of 2 x 2 factors, with each distinct value computed once."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from exactbfly.matrices.arrays import objects
from exactbfly.numbers.fields import Element, ExactField

Factor = Sequence[Sequence[Element]]


def partial_products(
    field: ExactField, unit: Element, factors: Sequence[Factor]
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """``(table, index)`` for unit·F1, unit·F2⊗F1, ...: the product is ``table[index]``."""
    table, index = [unit], np.zeros((1, 1), dtype=np.int32)
    for factor in factors:
        places: dict[Hashable, tuple[int, Element]] = {}
        blocks = []
        for row in factor:
            products = [[entry * x for x in table] for entry in row]
            maps = [[places.setdefault(field.key(x), (len(places), x))[0] for x in xs] for xs in products]
            blocks.append([np.array(numbers, dtype=np.int32)[index] for numbers in maps])
        table, index = [x for _, x in places.values()], np.block(blocks)
        yield objects(table), index
