"""The commands about one matrix."""

import click

import exactbfly as xb
from exactbfly.cli import common
from exactbfly.cli.common import command, conclude, emit, load
from exactbfly.errors import InputError
from exactbfly.outputs import check_suffix
from exactbfly.pivot_rules import REPAIRED_RULES, SEARCHING_RULES


@command
@common.source_options
@common.pivot_option
@common.proof_option
@common.digits_option
def certify(file: str | None, pivot: str, output: str | None, digits: int | None, **source: object) -> int:
    """Is the matrix pivoted as it stands, and what is its growth?"""
    with xb.digits(digits):
        return conclude(xb.certify(load(file, source), pivot), output)


@command
@common.source_options
@click.option("--pivot", type=click.Choice(SEARCHING_RULES), default="complete", show_default=True)
@common.threshold_option
@common.magnitude_option
@click.option("--extremes", is_flag=True, help="Keep only the range of each pivot, and so reach much further.")
@common.proof_option
def ties(file: str | None, pivot: str, extremes: bool, output: str | None, **source: object) -> int:
    """Every way to break the ties: paths, pivot patterns and the range of growth."""
    if extremes and output:
        raise InputError(
            "--extremes keeps no graph, and so has no certificate or argument: leave out one of --extremes and -o"
        )
    A = load(file, source)
    return conclude(xb.ties(A, pivot, extremes=True) if extremes else xb.ties(A, pivot), output)


@command
@common.source_options
@common.pivot_option
@common.ties_option
@common.proof_option
@common.plot_option
def cases(file: str | None, pivot: str, ties: str, output: str | None, plot: str | None, **source: object) -> int:
    """Cut a region into cases, on each of which the pivot path is constant."""
    A = load(file, source)
    if plot:
        from exactbfly.report.maps import require_drawable

        require_drawable(A)
    result = xb.cases(A, pivot, ties)
    common.draw(result, plot)
    return conclude(result, output)


@command
@common.source_options
@common.pivot_option
@common.ties_option
@click.option("--tol", default="1e-6", show_default=True, metavar="X", help="The greatest width of the enclosure.")
@common.certificate_option
def bound(file: str | None, pivot: str, ties: str, tol: str, output: str | None, **source: object) -> int:
    """Enclose the greatest growth on a region."""
    A = load(file, source)
    return conclude(xb.bound(A, pivot, ties, tol=tol), output)


@command
@click.argument("certificate")
def verify(certificate: str) -> int:
    """Re-check a certificate with the independent checker."""
    return conclude(xb.verify(certificate))


@command
@common.source_options
@click.option("--to", type=common.WRITTEN, help="[default: by the suffix of --output, or text]")
@click.option("-o", "--output", metavar="FILE")
def write(file: str | None, to: str | None, output: str | None, **source: object) -> None:
    """Write the matrix exactly: as text, Matrix Market, CSV, LaTeX, MATLAB or Julia."""
    output = None if output == "-" else output
    text = xb.write(load(file, source), output, to)
    emit(
        lambda: {"output": output} if output else {"text": text}, lambda: f"wrote {output}" if output else text.rstrip()
    )


@command
@common.source_options
@click.option("--pivot", type=click.Choice(REPAIRED_RULES), default="complete", show_default=True)
@click.option("-o", "--output", metavar="FILE", help="Write the repaired matrix.")
@click.option("--to", type=common.WRITTEN, help="The format of --output.  [default: by suffix]")
@click.option("--certificate", "proof", metavar="CERT", help="Write its certificate.")
def repair(
    file: str | None, pivot: str, output: str | None, to: str | None, proof: str | None, **source: object
) -> int:
    """A nearby rational matrix that is exactly pivoted, for one that nearly is."""
    if proof:
        check_suffix(proof, "a certificate", "json")
    result = xb.repair(load(file, source), pivot)
    if output and result.matrix is not None:
        xb.write(result.matrix, output, to)
    return conclude(result, proof)


@command
def gallery() -> None:
    """List the named matrices, for --gallery."""
    entries = xb.gallery().values()
    keys = ("name", "order", "takes_order", "known_for", "source")

    def listing() -> str:
        titles = [f"{entry.name}[:{entry.order}]" if entry.takes_order else entry.name for entry in entries]
        return "\n".join(f"{title}\n    {e.known_for}\n    {e.source}" for title, e in zip(titles, entries))

    emit(lambda: [{key: getattr(entry, key) for key in keys} for entry in entries], listing)


COMMANDS = [certify, repair, ties, cases, bound, verify, write, gallery]
