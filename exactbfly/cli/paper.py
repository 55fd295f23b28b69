"""The commands that check the paper, and long runs."""

from typing import Any

import click

import exactbfly as xb
from exactbfly.cli import common, process
from exactbfly.cli.common import EXIT, command, conclude, emit, integer

_file_option = click.option("--file", metavar="PY", help="Take the claims from your own Python file, which is run.")


def _print_at_once(text: str) -> None:
    process.clear_the_line()
    print(text, flush=True)


def _wrote(paths: list[Any]) -> None:
    emit(lambda: [str(path) for path in paths], lambda: "\n".join(f"wrote {path}" for path in paths))


@command
@click.argument("ids", nargs=-1)
@click.option("--depth", "--n", "-n", type=integer, help="Check orders up to 2^n.  [default: 6]")
@click.option("-o", "--output", metavar="DIR", help="Write the certificates and a report.")
@click.option("--report", type=click.Choice(["markdown", "latex"]), default="markdown", show_default=True)
@click.option("--workers", type=click.IntRange(min=1), help="Local processes.  [default: all cores]")
@click.option("--coq", is_flag=True, help="Run Coq too, and say which claims it has checked for every n.")
@_file_option
def claims(ids: tuple[str, ...], depth: int | None, **options: Any) -> int:
    """Check the paper's claims, or those named."""
    if depth is not None:
        options["depth"] = depth
    is_json = click.get_current_context().meta["json"]
    ledger = xb.claims(*ids, **options, echo=None if is_json else _print_at_once)
    emit(ledger.to_json, lambda: f"\n{ledger.summary()}")
    verdicts = {ledger[id].verdict for id in ledger.surprises}
    if ledger.coq is not None and ledger.coq.verdict == "undecided":
        verdicts.add("undecided")
    if not verdicts:
        return EXIT["proved"]
    if verdicts == {"undecided"}:
        return EXIT["undecided"]
    return EXIT["refuted"]  # some verdict contradicts the one recorded


@command
@click.option("-o", "--output", metavar="DIR", help="Write the Coq sources here too, for reading.")
def coq(output: str | None) -> int:
    """Have Coq check the paper's main theorem, for every n."""
    return conclude(xb.coq_check(output))


@command
@click.argument("ids", nargs=-1)
@click.option("-o", "--output", metavar="DIR", required=True)
@click.option("--n", "-n", "--depth", "n", type=integer, default=3, show_default=True, help="Orders go up to 2^n.")
@click.option("--execute", is_flag=True, help="Run the notebooks, and keep their outputs.")
@click.option("--force", is_flag=True, help="Overwrite notebooks that were edited.")
@_file_option
def notebook(ids: tuple[str, ...], **options: Any) -> None:
    """Write a worked, runnable notebook for each claim named, or for all."""
    _wrote(xb.notebook(*ids, **options))


@command
@common.butterfly_options
@common.where_option
def orderings(**angles: Any) -> int:
    """Which orderings of the angles leave the perfect shuffle: the paper's Table 1."""
    return conclude(xb.orderings(**angles))


@command
@click.argument("over", type=click.Choice(["orderings", "samples", "matrices"]))
@click.argument("files", nargs=-1)
@common.butterfly_options
@common.where_option
@common.file_options
@click.option("--trials", type=integer, help="The number of samples.")
@click.option(
    "--measure",
    type=click.Choice(["factor", "certify", "ties", "extremes", "floats"]),
    default="factor",
    show_default=True,
)
@common.pivot_option
@click.option("-o", "--output", metavar="FILE", help="Save records here as they come, and resume from it.")
@click.option("--csv", metavar="FILE", help="Export the records.")
@common.pool_options
@common.plot_option
def sweep(over: str, files: tuple[str, ...], csv: str | None, plot: str | None, **options: Any) -> int:
    """A parallel, resumable run over orderings, seeded samples or files."""
    result = xb.sweep(over, *files, **options)
    if csv:
        result.to_csv(csv)
    common.draw(result, plot)
    conclude(result)
    settled = sum(1 for record in result.records if record.get("verdict") != "undecided")
    return 0 if settled >= result.total else EXIT["undecided"]


@command
@click.argument("numbers", nargs=-1, type=integer)
@click.option("-o", "--output", metavar="DIR", required=True)
@click.option("--seed", type=integer, default=0, show_default=True)
@click.option("--n", type=integer, help="Use order 2^n in place of the paper's 1024 and 256.")
@click.option("--trials", type=integer, default=10_000, show_default=True, help="For Figure 4.")
@common.pool_options
def figures(numbers: tuple[int, ...], output: str, **options: Any) -> int:
    """Redraw the paper's Figures 1 to 4, or those numbered."""
    numbers = numbers or (1, 2, 3, 4)
    paths = xb.figures(output, numbers, **options)
    _wrote(paths)
    if len(paths) < len(numbers):
        common.tell(
            f"undecided: {len(paths)} of {len(numbers)} figures were drawn in the time; raise it with --seconds"
        )
        return 3
    return 0


COMMANDS = [claims, coq, notebook, orderings, sweep, figures]
