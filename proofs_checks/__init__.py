"""The checks of John Peca-Medlin's "Complete pivoting growth of butterfly matrices and butterfly Hadamard matrices".

One module holds one result, with its correction if it needs one, and uses exactbfly's public API alone. Places
refer to the text checked; other versions of the paper may differ.
"""

import importlib

import exactbfly as xb

_IN_THE_PAPERS_ORDER = (
    "known_growth orthogonal shuffle_form fast_product group theorem_1 no_pivoting lemma_1 growth_formula theorem_2 "
    "rotation_lu pivot_movement lemma_2 proposition_3 tornheim shuffles table_1 conjecture float_ties hadamard_growth "
    "hadamard_classes hadamard_pivots counts hadamard_sign approximate_hadamard lipschitz"
)

CLAIMS = [
    value
    for name in _IN_THE_PAPERS_ORDER.split()
    for value in vars(importlib.import_module(f"{__name__}.{name}")).values()
    if isinstance(value, xb.Claim)
]
