"""Exact values for people: decimals, shortened text and LaTeX."""

import re
from collections.abc import Callable

from flint import ctx

from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import to_sympy
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.roots import precisions

_SHOWN = 8  # rows and columns of a large matrix that a notebook shows


def decimal(x: Expr, digits: int = 10) -> str:
    """A constant to ``digits`` significant digits."""
    for bits in precisions(1 << 15):
        with ctx.workprec(bits + 4 * digits):
            value = ex.ball(x)
            if value.rel_accuracy_bits() > 4 * digits + 8:
                mantissa, e, exponent = value.str(digits, radius=False).partition("e")
                return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
    return "0" if value.is_finite() else "nan"


def shorten(source: str, width: int = 60) -> str:
    source = re.sub(r"[0-9]{25,}", lambda m: f"{m[0][:6]}...{m[0][-4:]}", source)
    return source if len(source) <= width else f"{source[: width - 15]} ... {source[-10:]}"


def readable(x: Expr) -> str:
    """The exact value, shortened if it is long, beside a decimal."""
    exact = ex.text(x)
    if ex.symbols_of([x]):
        return shorten(exact, 400)
    if re.fullmatch(r"-?[0-9]{1,24}", exact):
        return exact
    return f"{shorten(exact, 100)} ~ {decimal(x)}"


def brief(x: Expr) -> str:
    """The exact value if it is short, and otherwise a decimal."""
    exact = ex.text(x)
    if ex.symbols_of([x]):
        return shorten(exact, 100)
    return exact if len(exact) <= 24 else "~" + decimal(x, 7)


def latex(x: Expr) -> str:
    """The whole exact value."""
    if isinstance(x, Node):
        import sympy

        return sympy.latex(to_sympy(x))
    return str(x) if x.q == 1 else rf"{'-' if x < 0 else ''}\frac{{{abs(x.p)}}}{{{x.q}}}"


def brief_latex(x: Expr, width: int = 40) -> str:
    if len(ex.text(x)) <= (200 if ex.symbols_of([x]) else width):
        return latex(x)
    if ex.symbols_of([x]):
        return r"\ast"
    return r"\approx " + re.sub(r"e\+?(-?[0-9]+)", r" \\cdot 10^{\1}", decimal(x, 6))


def matrix_latex(shape: tuple[int, int], entry: Callable[[int, int], Expr]) -> str:
    """A matrix with the middle rows and columns of a large one left out."""
    rows, cols = ([*range(n)] if n <= _SHOWN else [*range(_SHOWN - 2), None, n - 1] for n in shape)

    def cell(i: int | None, j: int | None) -> str:
        if i is None or j is None:
            return r"\ddots" if i is j else r"\vdots" if i is None else r"\cdots"
        return brief_latex(entry(i, j))

    body = r" \\ ".join(" & ".join(cell(i, j) for j in cols) for i in rows)
    return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
