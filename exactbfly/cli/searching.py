"""The command that seeks large growth."""

from typing import Any

import click

import exactbfly as xb
from exactbfly import deadlines
from exactbfly.cli import common, process
from exactbfly.cli.common import command, conclude, integer
from exactbfly.keywords import FileKeywords
from exactbfly.outputs import check_suffix
from exactbfly.pivot_rules import REPAIRED_RULES
from exactbfly.runtime import is_quiet


def _tell_at_once(text: str) -> None:
    process.clear_the_line()
    common.tell(text)


@command
@common.source_options
@click.option("--order", type=integer, metavar="N", help="Search all matrices of this order, or a --family.")
@click.option("--pivot", type=click.Choice(REPAIRED_RULES), default="complete", show_default=True)
@click.option("--orthogonal", is_flag=True, help="Only those with orthogonal columns of one length.")
@click.option("--pattern", metavar="FILE", help="Only those that vanish where this matrix does, and need no swap.")
@click.option("--swaps", is_flag=True, help="With --pattern: allow swaps, which move the zeros.")
@click.option("--runs", is_flag=True, help="Search the tie-breaks of the matrix that is given.")
@click.option("--tol", default="1e-9", show_default=True, help="The share of the growth that short entries may cost.")
@click.option("--starts", type=integer, metavar="K", help="Stop after so many starts.  [default: after 30 seconds]")
@common.pool_options
@click.option("-o", "--output", metavar="FILE", help="Write the matrix, in pivoted order.")
@click.option("--to", type=common.WRITTEN, help="The format of --output.  [default: by suffix]")
@click.option("--certificate", "proof", metavar="CERT", help="Write its certificate (.json), or a Coq file (.v).")
def search(file: str | None, output: str | None, to: str | None, proof: str | None, **options: Any) -> int:
    """Seek large growth, and prove what is found: a lower bound."""
    if proof:
        check_suffix(proof, "a proof", "json", "v")
    if output:  # a name that cannot be written must not cost the search
        from exactbfly.formats.writing import format_of

        format_of(output, to)
    reading = {key: options.pop(key) for key in FileKeywords.__annotations__}
    source: Any = None
    if file is not None:
        source = common.load(file, reading | {"where": options.pop("where")})
    if options["pattern"]:
        options["pattern"] = common.load(options["pattern"], reading)
    result = xb.search(source, **options, echo=None if is_quiet() else _tell_at_once)
    if output and result.matrix is not None:
        with deadlines.extra_time():
            xb.write(result.matrix, output, to)
    return conclude(result, proof)


COMMANDS = [search]
