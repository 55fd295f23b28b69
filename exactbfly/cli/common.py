"""The options and the output that commands share."""

import functools
import inspect
import json
import os
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import exactbfly as xb
from exactbfly import deadlines
from exactbfly.cli import process, supervisor
from exactbfly.errors import Breakdown, InputError, Overflow, ReadingWarning, Undecided
from exactbfly.keywords import FILE_FORMATS, LITERAL_LANGUAGES
from exactbfly.outputs import (
    ARGUMENT_SUFFIXES,
    argument_suffix,
    check_distinct,
    check_suffix,
    is_standard_output,
    suffix_of,
)
from exactbfly.pivot_rules import MAGNITUDES, PIVOT_RULES, TIE_RULES, with_magnitude
from exactbfly.runtime import limits

Decorator = Callable[[Callable[..., Any]], Any]
EXIT = {"proved": 0, "refuted": 1, "rejected": 1, "undecided": 3}
_LARGEST = 10**100  # a flag beyond any size or seed in use is refused before it reaches a loop or a message
_ECHOED = 12  # rows and columns of the largest matrix that is shown as it was read
FAMILY = click.Choice(["simple", "scalar", "simple-diagonal", "diagonal"])
WRITTEN = click.Choice(["text", "mtx", "csv", "latex", "matlab", "julia"])


def integer(text: str | int) -> int:
    """As typed: 12, 2^3 or 1e4."""
    from exactbfly.numbers.convert import to_rational

    value = to_rational(text)
    if value.q != 1 or abs(value) > _LARGEST:
        raise InputError(f"{text} is not a whole number of a usable size")
    return int(value)


def integers(text: str) -> list[int]:
    return [integer(part) for part in text.strip("[] ").replace(",", " ").split()]


def precision(text: str | int) -> int | str:
    """A number of bits, or the name of a format."""
    return text.lower() if isinstance(text, str) and text[:1].isalpha() else integer(text)


def precisions(text: str) -> list[int | str]:
    return [precision(part) for part in text.strip("[] ").replace(",", " ").split()]


def together(*decorators: Decorator) -> Decorator:
    return lambda function: functools.reduce(lambda f, decorate: decorate(f), reversed(decorators), function)


butterfly_options = together(
    click.option("--tan", metavar="LIST", help="A butterfly from tangents: 1/2,sqrt(2)-1,t3."),
    click.option("--half-tan", metavar="LIST", help="A butterfly from tangents of half the angles."),
    click.option("--angles", metavar="LIST", help="A butterfly from radians: pi/4,3pi/8,1,a."),
    click.option("--random", type=integer, metavar="n", help="A random butterfly of order 2^n."),
    click.option("--seed", type=integer, help="The seed of --random.  [default: 0]"),
    click.option("--family", type=FAMILY, help="The butterfly's family.  [default: simple]"),
)
where_option = click.option("--where", metavar="REGION", help='The range of the symbols: "0<t2<t1<1".')
file_options = together(
    click.option("--binary64", is_flag=True, default=None, help="Read decimals as the nearest doubles, not as exact."),
    click.option("--select", metavar="NAME", help="One of several matrices in the file, by name or place from 1."),
    click.option(
        "--format",
        type=click.Choice(FILE_FORMATS + LITERAL_LANGUAGES),
        metavar="NAME",
        help=f"If a text has two readings, its kind ({', '.join(FILE_FORMATS)}), "
        f"or the language of its literal ({', '.join(LITERAL_LANGUAGES)}).",
    ),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option("--header/--no-header", default=None, help="Whether the first row is a header."),
    click.option("--index/--no-index", default=None, help="Whether the first column is an index."),
)
_gallery_option = click.option("--gallery", metavar="NAME[:ORDER]", help="A named matrix: see exactbfly gallery.")
source_options = together(
    click.argument("file", required=False), _gallery_option, butterfly_options, where_option, file_options
)
threshold_option = click.option("--threshold", metavar="T", help="For --pivot threshold: a number in (0, 1].")
magnitude_option = click.option(
    "--magnitude",
    type=click.Choice(MAGNITUDES),
    help="Compare complex entries by |z|, or by |Re z| + |Im z| as zgetrf does.  [default: modulus, or an audit's own]",
)
pivot_option = together(
    click.option("--pivot", type=click.Choice(list(PIVOT_RULES)), default="complete", show_default=True),
    threshold_option,
    magnitude_option,
)
ties_option = click.option(
    "--ties", type=click.Choice(TIE_RULES), default="column-major", show_default=True, help="How ties are broken."
)
digits_option = click.option(
    "--digits", type=integer, metavar="D", help="Give exact values as decimals with D correct digits. That is quicker."
)
certificate_option = click.option("-o", "--output", metavar="CERT", help="Write a certificate.")
proof_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write a certificate (.json), or an argument to read (.md, .tex, .ipynb). certify also writes Coq (.v).",
)
plot_option = click.option("--plot", metavar="FILE", help="Draw the result: .png, .pdf or .svg.")
pool_options = together(
    click.option("--workers", type=integer, help="Local processes.  [default: all cores]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


def tell(message: str) -> None:
    if message:
        print(message, file=sys.stderr)


def tell_what_was_read(A: "xb.Matrix") -> None:
    """The note; and a small matrix itself, so that a misread is seen at once."""
    from exactbfly.numbers.display import brief, table_of

    tell(A.note)
    if A.note.startswith("read ") and max(A.shape) <= _ECHOED:
        tell(textwrap.indent(table_of([list(map(brief, row)) for row in A.exprs()]), "    "))


def load(file: str | None, source: dict[str, Any]) -> "xb.Matrix":
    with deadlines.extra_time():  # an undecided result names its matrix
        A = xb.matrix(file, **source)
        tell_what_was_read(A)
    return A


def draw(result: Any, path: str | None) -> None:
    if path:
        with deadlines.untimed():
            xb.plot(result, path)


def _with_warnings(data: Any, found: list[str]) -> Any:
    if not found:
        return data
    return [_with_warnings(item, found) for item in data] if isinstance(data, list) else data | {"warnings": found}


@contextmanager
def _gathering_warnings(found: list[str], is_told: bool) -> Iterator[None]:
    """The reader's warnings go into ``found``. A command that ``is_told`` them in a note does not show them twice."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", ReadingWarning)
        show_other = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if category is not ReadingWarning:
                return show_other(message, category, *place, **more)
            found.append(str(message))
            tell("" if is_told else f"warning: {message}")

        warnings.showwarning = show
        yield


def emit(data: Callable[[], Any], text: Callable[[], str]) -> None:
    """Print the result. It gives way on standard output to a file that was asked for there."""
    meta = click.get_current_context().meta
    with deadlines.extra_time():
        shown = json.dumps(_with_warnings(data(), meta["warnings"])) if meta["json"] else text()
    supervisor.send(has_answered=True)
    process.end_heartbeat()
    print(shown, file=sys.stderr if meta["stdout_is_taken"] else sys.stdout)


def _check_files(name: str, arguments: dict[str, Any]) -> bool:
    """Before any work is done. Returns whether standard output is to receive a file."""
    inputs = [*arguments.get("files", ()), arguments.get("file"), arguments.get("certificate")]
    outputs = [path for key in ("output", "csv", "plot", "proof") if (path := arguments.get(key))]
    check_distinct(filter(None, inputs), outputs)
    if arguments.get("output") and name in ("bound", "check", "ldl"):
        check_suffix(arguments["output"], "a certificate", "json")
    if arguments.get("output") and name == "certify":
        check_suffix(arguments["output"], "a proof", "json", *ARGUMENT_SUFFIXES, "v")
    if arguments.get("output") and name in ("ties", "cases"):
        check_suffix(arguments["output"], "a proof", "json", *ARGUMENT_SUFFIXES)
    if arguments.get("output") and name == "compare":
        argument_suffix(arguments["output"])
    if arguments.get("csv"):
        check_suffix(arguments["csv"], "CSV", "csv")
    if name in ("write", "build") and outputs == ["-"]:  # those print the file as their result
        return False
    return any(map(is_standard_output, outputs))


def write_proof(result: Any, output: str) -> None:
    """An argument, a Coq file or a certificate, by the suffix."""
    with deadlines.stoppable(), deadlines.extra_time():
        if suffix_of(output) in ARGUMENT_SUFFIXES:
            xb.argument(result, output)
        elif suffix_of(output) == "v":
            xb.coq_proof(result, output)
            if not Path(output).name.removesuffix(".v").isidentifier():
                tell("coqc needs a name such as proof_2.v, with no other signs: rename the file")
        else:
            xb.certificate(result, output)


def conclude(result: Any, output: str | None = None) -> int:
    """Write the proof if one is asked for, print the result, and give its exit code."""
    verdict = getattr(result, "verdict", "proved")
    if output and verdict == "undecided":
        what = "argument" if suffix_of(output) in ARGUMENT_SUFFIXES else "certificate"
        tell(f"no {what} is written for an undecided verdict")
    elif output:
        try:
            write_proof(result, output)
        except Undecided as error:  # the verdict stands, but what was asked for is not there
            emit(result.to_json, result.__str__)
            tell(f"exactbfly: {error}")
            return EXIT["undecided"]
    emit(result.to_json, result.__str__)
    return EXIT[verdict]


@contextmanager
def _in_time(seconds: float | None) -> Iterator[None]:
    with deadlines.budget(seconds), deadlines.stoppable():
        if seconds is not None:
            supervisor.send(seconds=seconds, end=deadlines.clock() + seconds)
        yield


def command(function: Callable[..., int | None]) -> click.Command:
    """A command with --json, --limit, --seconds and --quiet, whose exceptions that are answers get their exit codes."""

    @functools.wraps(function)
    def wrapper(
        as_json: bool, limit: tuple[str, ...], seconds: float | None, quiet: bool, **arguments: Any
    ) -> int | None:
        meta = click.get_current_context().meta
        meta["json"], meta["stdout_is_taken"] = as_json, _check_files(function.__name__, arguments)
        supervisor.send(stdout_is_taken=meta["stdout_is_taken"])
        if quiet:
            os.environ["EXACTBFLY_QUIET"] = "1"
        if not all("=" in item for item in limit):
            raise InputError("--limit takes NAME=N, such as order=8192")
        pairs = (item.split("=", 1) for item in limit)
        if (threshold := arguments.pop("threshold", None)) is not None:
            from exactbfly.elimination.rules import named_rule

            arguments["pivot"] = named_rule(str(arguments["pivot"]), threshold)
        if "magnitude" not in inspect.signature(function).parameters and "magnitude" in arguments:
            arguments["pivot"] = with_magnitude(str(arguments["pivot"]), arguments.pop("magnitude"))
        found = meta["warnings"] = []
        data: dict[str, Any]
        process.start_heartbeat()
        try:
            changes = {name.strip().replace("-", "_"): integer(value) for name, value in pairs}
            with limits(**changes), _in_time(seconds), _gathering_warnings(found, is_told=function.__name__ != "sweep"):
                return function(**arguments)
        except Undecided as error:
            data, text, code = {"verdict": "undecided", "reason": str(error)}, f"undecided: {error}", 3
            if isinstance(error, Overflow):
                data["overflow"] = error.step
        except Breakdown as error:
            data, text, code = (
                {"verdict": "refuted", "breakdown": error.step, "reason": str(error)},
                f"breakdown: {error}",
                1,
            )
            data |= getattr(error, "details", {})
        except xb.PathVaries as error:
            points = [{name: str(x) for name, x in point.items()} for point in error.points]
            data, text, code = {"verdict": "refuted", "points": points, "reason": str(error)}, f"refuted: {error}", 1
        emit(lambda: data, lambda: text)
        return code

    made = click.command(function.__name__.rstrip("_"))(wrapper)
    made.params += [
        click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON value, 0-based."),
        click.Option(["--limit"], multiple=True, metavar="NAME=N", help="Change a limit or a budget."),
        click.Option(["--seconds"], type=float, metavar="S", help="Stop after this long, with what is known."),
        click.Option(["-q", "--quiet"], is_flag=True, help="Show no progress."),
    ]
    return made
