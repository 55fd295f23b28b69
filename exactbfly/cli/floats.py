"""The commands that eliminate, exactly and in floats, and that solve."""

import os
from itertools import starmap, zip_longest
from typing import Any

import click

import exactbfly as xb
from exactbfly.cli import common
from exactbfly.cli.common import command, conclude, emit, integers, load
from exactbfly.errors import InputError
from exactbfly.outputs import check_distinct
from exactbfly.pivot_rules import LU_SOLVERS, PIVOT_RULES, with_magnitude

_DEFAULT_PRECISION = 53  # binary64
_tolerance_options = common.together(
    click.option("--tol", default="0", metavar="X", help="An absolute tolerance for candidates, such as 1000*eps."),
    click.option("--rtol", default="0", metavar="X", help="A tolerance relative to the maximum."),
)
_rhs_option = click.option(
    "--rhs", metavar="B", help="Solve Ax = B: a file, a literal, a list such as 1,2, or ones for A times ones."
)


def _solve(A: "xb.Matrix", rhs: str, source: dict[str, Any], *rule: str, **options: Any) -> "xb.Solution":
    if rhs == "ones":
        return xb.solve(A, rhs, *rule, **options)
    from exactbfly.sources import columns

    B = columns(rhs, A.shape[0], source)
    common.tell_what_was_read(B)
    return xb.solve(A, B, *rule, **options)


def _code(solutions: list["xb.Solution"]) -> int:
    return 1 if any(solution.system in ("singular", "inconsistent") for solution in solutions) else 0


def _paragraphs(*parts: object) -> str:
    return "\n\n".join(text for text in (str(part) for part in parts if part is not None) if text)


@command
@common.source_options
@common.pivot_option
@common.ties_option
@click.option("--factors", is_flag=True, help="Print L and U.")
@click.option("--steps", is_flag=True, help="Show each block, with its pivot and ties marked.")
@click.option("-o", "--output", metavar="FILE", help="Write P, L, U and Q exactly; or with --steps, the steps.")
@click.option("--to", type=common.WRITTEN, help="The format of --output.  [default: by suffix]")
@click.option(
    "--precision",
    type=common.precision,
    metavar="BITS|NAME",
    help="Eliminate in floats instead: so many bits, binary16, bfloat16, binary32, binary64 or decimal:D.",
)
@click.option(
    "--arithmetic",
    type=click.Choice(["native", "mpmath", "balls"]),
    help="Eliminate in this rounded arithmetic instead.",
)
@_tolerance_options
@_rhs_option
@common.digits_option
@common.plot_option
def factor(
    file: str | None,
    pivot: str,
    ties: str,
    factors: bool,
    steps: bool,
    output: str | None,
    to: Any,
    precision: int | str | None,
    arithmetic: str | None,
    tol: str,
    rtol: str,
    rhs: str | None,
    digits: int | None,
    plot: str | None,
    **source: Any,
) -> int:
    """Exact PAQ = LU, with the ties and the growth."""
    if output and not steps:
        from exactbfly.formats.writing import files_written

        check_distinct(filter(None, [file]), [*files_written("PLUQ", output, to), *filter(None, [plot])])
    A = load(file, source)
    if steps:
        _require_readable(A)
    click.get_current_context().with_resource(xb.digits(digits))
    is_rounded = precision is not None or arithmetic is not None
    if not is_rounded and (tol, rtol) != ("0", "0"):
        raise InputError("no tolerance decides an exact result: add --precision to eliminate in floats")
    rounding: dict[str, Any] = {"tol": tol, "rtol": rtol, "arithmetic": arithmetic or "native"}
    rounding["precision"] = _DEFAULT_PRECISION if is_rounded and precision is None else precision
    result: Any
    solution = None if rhs is None else _solve(A, rhs, source, pivot, ties, **rounding)
    if solution is not None:
        result = solution.comparison.rounded if solution.comparison else solution.exact.run
    else:
        result = xb.factor_float(A, pivot, ties, **rounding) if is_rounded else xb.factor(A, pivot, ties)
    if to and not (output or steps):
        raise InputError("--to is the format of --output")
    if output and not steps and not isinstance(result, xb.Factorization):
        raise InputError("--output writes exact factors: for rounded ones, use --factors, with or without --json")
    shown = result.show_steps() if steps else None
    if output:
        xb.write(shown or result, output, to)
    common.draw(result, plot)

    def text() -> str:
        if shown and to and not output:
            return xb.write(shown, format=to).rstrip()
        working = [shown, solution and solution.elimination_of_b()] if shown and not output else []
        return _paragraphs(*working, result, *(_factors(result) if factors else []), solution)

    def data() -> dict[str, Any]:
        return (solution.to_json() if solution else {}) | result.to_json(factors) | _steps_json(steps=shown)

    emit(data, text)
    return _code([solution] if solution else [])


def _factors(result: Any) -> list[str]:
    from exactbfly.matrices.matrix import printed

    if isinstance(result, xb.Factorization):
        return [f"{name} =\n{printed(X)}" for name, X in zip("LU", result.factor_expressions())]
    if result.arithmetic.startswith("decimal"):
        return [f"{name} =\n{printed(X, result.decimal)}" for name, X in (("L", result.L), ("U", result.U))]
    return [f"L =\n{result.L}", f"U =\n{result.U}"]


def _steps_json(**shown: "xb.Steps | None") -> dict[str, Any]:
    return {key: steps.to_json() for key, steps in shown.items() if steps}


def _permutation(text: str | None) -> list[int] | None:
    """A permutation shows whether it counts from 0 or from 1."""
    from exactbfly.api.floats import whole_numbers

    if text is None:
        return None
    order = whole_numbers(text) if os.path.lexists(text.rpartition(":")[0] or text) else integers(text)
    return order if 0 in order else [k - 1 for k in order]


@command
@common.source_options
@click.option("--pivot", type=click.Choice(list(PIVOT_RULES)), help="[default: complete]")
@common.threshold_option
@common.magnitude_option
@common.ties_option
@click.option(
    "--precision",
    type=common.precisions,
    metavar="BITS|NAME",
    help="One, or a list: bfloat16,binary16,24,53,113,decimal:3.  [default: 53]",
)
@click.option(
    "--arithmetic",
    type=click.Choice(["native", "mpmath"]),
    default="native",
    help="With mpmath, 24 and 53 bits have an unbounded exponent.",
)
@_tolerance_options
@_rhs_option
@click.option("--refine", type=common.integer, default=0, metavar="K", help="Refine the solution in floats K times.")
@click.option("--steps", is_flag=True, help="Show each block of both runs.")
@click.option("--audit", type=click.Choice(LU_SOLVERS), help="Audit SciPy's run instead.")
@click.option("--ipiv", metavar="LIST", help="Audit this list of row swaps instead, from 0 or from 1; or a file of it.")
@click.option("--jpiv", metavar="LIST", help="The column swaps that go with --ipiv.")
@click.option("--base", type=click.IntRange(0, 1), help="What --ipiv counts from, if that cannot be told.")
@click.option("--rows", metavar="LIST", help="Audit this order of the rows instead, from 0 or from 1.")
@click.option("--cols", metavar="LIST", help="Audit this order of the columns.")
@click.option("--lu", metavar="FILE", help="Audit these packed factors too: L below the diagonal, and U on and above.")
@click.option("-o", "--output", metavar="FILE", help="Write an argument to read: .md, .tex or .ipynb.")
@common.digits_option
@common.plot_option
def compare(
    file: str | None,
    pivot: str | None,
    magnitude: str | None,
    ties: str,
    precision: list[int | str] | None,
    rhs: str | None,
    refine: int,
    steps: bool,
    output: str | None,
    digits: int | None,
    plot: str | None,
    **source: Any,
) -> int:
    """Floats beside exact numbers: the pivots, a solve, or an audit of a library's run."""
    rounding = {name: source.pop(name) for name in ("arithmetic", "tol", "rtol")}
    given = {name: source.pop(name) for name in ("audit", "ipiv", "jpiv", "base", "rows", "cols", "lu")}
    click.get_current_context().with_resource(xb.digits(digits))
    A = load(file, source)
    is_chosen = precision is not None
    # An empty list is refused, as a precision of 0 bits is.
    precision = [_DEFAULT_PRECISION] if precision is None else precision or [0]
    if plot and len(precision) > 1:
        raise InputError("--plot draws one comparison, at one precision")
    if output and len(precision) > 1:
        raise InputError("--output writes one comparison, at one precision")
    if refine and rhs is None:
        raise InputError("--refine improves a solution: add --rhs")
    if any(value is not None for value in given.values()):
        if rhs is not None or steps:
            raise InputError("an audit takes neither --rhs nor --steps: run those on their own")
        return conclude(
            _audit(A, pivot, precision[0] if is_chosen else None, plot, given | {"magnitude": magnitude}), output
        )
    if steps:
        _require_readable(A)
    rule = with_magnitude(pivot or "complete", magnitude), ties
    if rhs is None:
        solutions, results = [], xb.compare(A, *rule, precision=precision, **rounding)
    else:
        solutions = [_solve(A, rhs, source, *rule, precision=each, refine=refine, **rounding) for each in precision]
        results = [solution.comparison for solution in solutions if solution.comparison]
    common.draw(results[0], plot)
    if output:
        common.write_proof(solutions[0] if solutions else results[0], output)

    def data(result: "xb.Comparison", solution: "xb.Solution | None") -> dict[str, Any]:
        shown = _steps_json(steps=result.exact.show_steps(), float_steps=result.rounded.show_steps()) if steps else {}
        return result.to_json() | (solution.to_json() if solution else {}) | shown

    def text(result: "xb.Comparison", solution: "xb.Solution | None") -> str:
        shown = [result.exact.show_steps(), result.rounded.show_steps()] if steps else []
        return _paragraphs(*shown, solution.elimination_of_b() if steps and solution else None, result, solution)

    pairs = list(zip_longest(results, solutions))
    emit(
        lambda: list(starmap(data, pairs)) if len(pairs) > 1 else data(*pairs[0]),
        lambda: _paragraphs(*starmap(text, pairs)),
    )
    return _code(solutions)


def _audit(
    A: "xb.Matrix", pivot: str | None, precision: int | str | None, plot: str | None, given: dict[str, Any]
) -> "xb.Audit":
    from exactbfly.api.floats import narrow_precision
    from exactbfly.sources import further_matrix

    solver = given.pop("audit")
    given |= {name: _permutation(given[name]) for name in ("rows", "cols")}
    if given["lu"] is not None:
        precision = narrow_precision(given["lu"]) if precision is None else precision
        given["lu"] = further_matrix(given["lu"], {})  # once only, since it may be a pipe
        common.tell_what_was_read(given["lu"])
    if solver and precision not in (None, 24, "binary32", 53, "binary64"):
        common.tell(f"{solver} runs in binary64 here: LAPACK has only that and binary32")
    result = xb.audit(A, pivot, solver=solver, precision=precision, **given)
    if result.verdict != "undecided":
        common.draw(result, plot)
    return result


def _require_readable(A: "xb.Matrix") -> None:
    from exactbfly.elimination.steps import require_readable

    require_readable(A.shape)


COMMANDS = [factor, compare]
