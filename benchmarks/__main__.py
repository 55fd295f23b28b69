from pathlib import Path

import click

from benchmarks import (
    complex_entries,
    coq,
    doubles,
    elimination,
    frontier,
    proofs,
    reach,
    reading,
    regions,
    rules,
    searches,
)

SUITES = (
    "elimination",
    "doubles",
    "rules",
    "complex",
    "frontier",
    "peers",
    "proofs",
    "coq",
    "regions",
    "error-bars",
    "search",
    "ties",
    "kernel",
    "sweeps",
    "reading",
    "order-24",
)


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(SUITES))
@click.option("--timeout", default=30.0, show_default=True, help="Seconds that a peer is given.")
@click.option("--depth", default=7, show_default=True, help="The largest n for Theorem 2.")
@click.option(
    "--record", type=click.Path(exists=True, path_type=Path), help="Edelman and Urschel's order 50, as p/q text."
)
@click.option("--for-coq", multiple=True, type=click.Path(exists=True, path_type=Path), help="One more matrix for Coq.")
@click.option("--seconds", default=10.0, show_default=True, help="For each search of the suite kernel.")
def main(
    suites: tuple[str, ...], timeout: float, depth: int, record: Path | None, for_coq: tuple[Path, ...], seconds: float
) -> None:
    """Print Markdown tables for the suites named, or for all but order-24."""
    actions = {
        "elimination": lambda: elimination.headlines(timeout, record),
        "doubles": doubles.table,
        "rules": rules.table,
        "complex": complex_entries.table,
        "frontier": frontier.extremal,
        "peers": lambda: elimination.peers(timeout),
        "proofs": lambda: proofs.theorem_2(timeout, depth),
        "coq": lambda: coq.table(for_coq),
        "regions": lambda: regions.tables(timeout),
        "error-bars": reach.error_bars,
        "search": reach.table,
        "ties": lambda: searches.hadamard((16, 20)),
        "kernel": lambda: searches.kernel(seconds),
        "sweeps": searches.sweeps,
        "reading": reading.formats,
        "order-24": searches.order_24,
    }
    for suite in suites or SUITES[:-1]:
        actions[suite]()


if __name__ == "__main__":
    main()
