"""The checks of John Peca-Medlin's "Complete pivoting growth of butterfly matrices and butterfly Hadamard matrices".

One package holds one section of the paper. One module holds one result, with its correction if it needs one, and
uses exactbfly's public API alone. Places refer to the text checked; other versions of the paper may differ.
"""

import importlib

import exactbfly as xb

_IN_THE_PAPERS_ORDER = {
    "introduction": ["known_growth"],
    "random_butterflies": ["orthogonal", "shuffle_form", "fast_product", "group"],
    "growth": [
        "theorem_1",
        "no_pivoting",
        "lemma_1",
        "growth_formula",
        "theorem_2",
        "rotation_lu",
        "pivot_movement",
        "lemma_2",
        "proposition_3",
        "every_order",
        "tornheim",
    ],
    "experiments": ["shuffles", "table_1", "conjecture", "float_ties", "other_families"],
    "hadamard": [
        "hadamard_growth",
        "hadamard_classes",
        "hadamard_pivots",
        "counts",
        "hadamard_sign",
        "approximate_hadamard",
    ],
    "appendix": ["lipschitz"],
}

CLAIMS = [
    value
    for section, modules in _IN_THE_PAPERS_ORDER.items()
    for module in modules
    for value in vars(importlib.import_module(f"{__name__}.{section}.{module}")).values()
    if isinstance(value, xb.Claim)
]
