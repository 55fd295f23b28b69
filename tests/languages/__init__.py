"""Matrix literals in real languages, and what those languages make of them. Nothing here imports exactbfly."""

from collections.abc import Callable
from typing import NamedTuple

from . import complex_grammars, grammars, runners
from .generator import Grammar


class Language(NamedTuple):
    format: str
    program: str | None
    grammar: Grammar
    run: Callable
    complex_grammar: Grammar | None = None


LANGUAGES = {
    "octave": Language("matlab", "octave-cli", grammars.OCTAVE, runners.octave, complex_grammars.OCTAVE),
    "pari": Language("pari", "gp", grammars.PARI, runners.pari, complex_grammars.PARI),
    "maxima": Language("maxima", "maxima", grammars.MAXIMA, runners.maxima, complex_grammars.MAXIMA),
    "r": Language("r", "Rscript", grammars.R, runners.r, complex_grammars.R),
    "c": Language("c", "gcc", grammars.C, runners.c),
    "numpy": Language("python", None, grammars.NUMPY, runners.numpy, complex_grammars.NUMPY),
    "sympy": Language("python", None, grammars.SYMPY, runners.sympy, complex_grammars.SYMPY),
}
