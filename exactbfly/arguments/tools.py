"""The few functions that checks are written with. A notebook's first cell defines those that it uses."""

import re
from collections.abc import Iterable

_IMPORTS = "import sympy as sp\n\nimport exactbfly as xb"
_TOOLS = {
    "Q": "Q = sp.Rational  # Q(1, 3) is exactly 1/3",
    "equal": """\
def equal(a, b, where=None):  # exactly, for all values of the symbols
    return xb.identity(a, b, where=where).verdict == "proved\"""",
    "always": """\
def always(inequality, where):  # at every point of the region
    return xb.inequality(inequality, where).verdict == "proved\"""",
    "leads": """\
def leads(pivot, rivals):  # no rival is larger in magnitude
    return xb.certify([[pivot, *rivals]]).verdict == "proved\"""",
    "norm": """\
def norm(z):  # the square of the modulus. Symbols are real
    return z * sp.S(z).subs(sp.I, -sp.I)""",
    "abs1": """\
def abs1(z):  # |Re z| + |Im z|
    return sum(abs(part) for part in sp.S(z).as_real_imag())""",
    "step": """\
def step(S):  # what is left of S after one step of elimination
    return (S[1:, 1:] - S[1:, 0] * S[0, 1:] / S[0, 0]).applyfunc(sp.cancel)""",
}
NAMES = frozenset(["sp", "xb", *_TOOLS])
ALL_TOOLS = "\n\n".join([_IMPORTS, *_TOOLS.values()])


def tools_for(cells: Iterable[str]) -> str:
    words = set(re.findall(r"\w+", "\n".join(cells)))
    return "\n\n".join([_IMPORTS, *(code for name, code in _TOOLS.items() if name in words)])
