"""Perfect shuffles: the permutations that reorder the factors of a Kronecker product."""

from collections.abc import Sequence

import numpy as np

from exactbfly.errors import InputError
from exactbfly.keywords import checks_keywords
from exactbfly.runtime import check_limit


@checks_keywords
def perfect_shuffle(order: Sequence[int], sizes: Sequence[int] | None = None) -> tuple[int, ...]:
    """The permutation p such that ``K[p][:, p]`` has K's factor number ``order[k]`` as its factor k.

    Factors count from 0, innermost first. They are 2 x 2 unless ``sizes`` gives their orders.

    >>> from exactbfly import butterfly, perfect_shuffle
    >>> p = list(perfect_shuffle([1, 0]))
    >>> p, butterfly(tan="1/2,1/3").to_sympy()[p, p] == butterfly(tan="1/3,1/2").to_sympy()
    ([0, 2, 1, 3], True)
    """
    n = len(order)
    sizes = [2] * n if sizes is None else list(sizes)
    if sorted(order) != list(range(n)) or len(sizes) != n or min(sizes, default=1) < 1:
        raise InputError("a shuffle takes a permutation of 0, ..., n - 1, and one size for each factor")
    check_limit("order", np.prod(sizes, dtype=float), "the order of the shuffle")
    indices = np.arange(np.prod(sizes, dtype=int)).reshape(sizes, order="F")
    return tuple(indices.transpose(order).ravel(order="F").tolist())
