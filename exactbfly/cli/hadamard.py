"""The commands about Hadamard matrices."""

from typing import Any

import click

import exactbfly as xb
from exactbfly.cli import common
from exactbfly.cli.common import EXIT, command, conclude, emit, integer, tell
from exactbfly.errors import InputError
from exactbfly.outputs import make_folder, write_atomically
from exactbfly.runtime import Deadline


def _signs(H: "xb.Matrix") -> list[str]:
    return ["".join("+" if x > 0 else "-" for x in row) for row in H.to_numpy().tolist()]


@command
@common.source_options
@common.certificate_option
def check(file: str | None, output: str | None, **source: Any) -> int:
    """Is each matrix of the file, or sgn(B), Hadamard?"""
    from exactbfly.api.hadamard import hadamard_sources

    named = hadamard_sources(file, source)
    for _, H in named:
        tell(H.note)
    if len(named) == 1:
        return conclude(xb.hadamard_check(named[0][1]), output)
    if output:
        raise InputError(f"a certificate is for one matrix, and the file holds {len(named)}: pick one with --select")
    results = {name: xb.hadamard_check(H) for name, H in named}
    worst = min(results.values(), key=lambda result: ("refuted", "undecided", "proved").index(result.verdict))
    emit(
        lambda: worst.to_json() | {"matrices": [{"name": name} | result.to_json() for name, result in results.items()]},
        lambda: "\n".join(f"{name}: {result}" for name, result in results.items()),
    )
    return EXIT[worst.verdict]


@command
@click.option("--family", type=common.FAMILY, default="simple", show_default=True)
@click.option("--n", type=integer, required=True, help="The order is 2^n.")
@click.option("--by-listing", is_flag=True, help="Enumerate the matrices, in place of the rank over GF(2).")
def count(family: str, n: int, by_listing: bool) -> None:
    """The number of butterfly Hadamard matrices."""
    exponent = xb.hadamard_count(family, n, by_listing=by_listing)
    emit(
        lambda: {"log2_count": exponent},
        lambda: f"the {family} family has 2^{exponent} Hadamard matrices of order {2**n}",
    )


@command
@click.option("--order", type=integer, required=True)
@click.option(
    "--method",
    type=click.Choice(["sylvester", "paley1", "paley2", "kronecker", "williamson", "butterfly"]),
    help="[default: the first that applies]",
)
@click.option("--family", type=common.FAMILY, help="Draw uniformly from this butterfly family.")
@click.option("--seed", type=integer)
@click.option("--to", type=common.WRITTEN, help="[default: rows of + and -]")
@click.option("-o", "--output", metavar="FILE")
def build(
    order: int, method: str | None, family: str | None, seed: int | None, to: str | None, output: str | None
) -> None:
    """Construct a Hadamard matrix."""
    H = xb.hadamard_build(order, method, family=family, seed=seed)
    from exactbfly.formats.writing import format_of

    output = None if output == "-" else output
    if output and format_of(output, to) != "text":
        to = format_of(output, to)
    text = xb.write(H, format=to) if to else "\n".join(_signs(H)) + "\n"
    if output:
        write_atomically(output, text)
    emit(
        lambda: {"order": order, "matrix": H.to_numpy().astype(int).tolist()},
        lambda: f"wrote {output}" if output else text.rstrip(),
    )


@command
@click.argument("files", nargs=-1, required=True)
@common.file_options
def classify(files: tuple[str, ...], **reading: Any) -> int:
    """Sort matrices into equivalence classes, with witnesses and automorphism group orders."""
    result = xb.hadamard_classify(*files, **reading)
    for note in result.notes:
        tell(note)
    return conclude(result)


@command
@click.option("--order", type=integer, required=True, help="Up to 24.")
@click.option("--family", type=common.FAMILY, help="Only the classes that this butterfly family reaches.")
@click.option("--ties", is_flag=True, help="Search every tie-break of complete pivoting in each class.")
@common.seconds_option
@click.option("-o", "--output", metavar="DIR", help="Write the matrices, and with --ties the certificates.")
def classes(order: int, family: str | None, ties: bool, seconds: float | None, output: str | None) -> int:
    """One matrix of each equivalence class, and the growth in each."""
    from exactbfly.tiebreaks.result import ties as search

    deadline = Deadline(seconds)
    with deadline.enforced():
        found = xb.hadamard_classes(order, family)
    rows, lines, patterns, code = [], [], set(), 0
    for k, (H, group) in enumerate(zip(found.matrices, found.group_orders), 1):
        rows.append({"automorphisms": group, "matrix": _signs(H)})
        lines.append(f"class {k}: {group} automorphisms")
        if output:
            write_atomically(make_folder(output) / f"hadamard-{order}-{k}.txt", "\n".join(_signs(H)) + "\n")
        if ties:
            share = max(deadline.left(), 0) / (len(found.matrices) - k + 1)
            result = search(H, "complete", Deadline(share) if deadline.left() > 0 else deadline)
            rows[-1] |= result.to_json()
            patterns |= set(result.patterns)
            code = max(code, EXIT[result.verdict])
            seen = "" if result.verdict == "proved" else " so far"
            lines[-1] += (
                f"; {result.verdict}: {len(result.patterns)} patterns{seen}, "
                f"growth from {result.growth_min} to {result.growth_max}"
            )
            if output and result.verdict == "proved":
                xb.certificate(result, make_folder(output) / f"hadamard-{order}-{k}.json")
    total = {}
    if ties:
        lines.append(f"{len(patterns)} patterns in all")
        total["pattern_count"] = len(patterns)
    lines.append(f"Note: {found.assumption}.")
    emit(lambda: {"order": order, "classes": rows, "assumption": found.assumption, **total}, lambda: "\n".join(lines))
    return code


@command
@click.option("--m", type=integer, required=True, help="The factors are in O(m).")
@click.option("--n", type=integer, required=True, help="The order is m^n.")
@click.option("--seed", type=integer, default=0, show_default=True)
@click.option("--nonsimple", is_flag=True, help="Draw a factor for each block, not one for each level.")
def condition(m: int, n: int, seed: int, nonsimple: bool) -> None:
    """The certified condition number of sgn(B), for a butterfly over O(m)."""
    bounds = xb.sign_condition(xb.orthogonal_butterfly(m, n, seed, not nonsimple))
    if bounds is None:
        ends, outcome = None, "is singular"
    else:
        ends = [str(x) for x in bounds]
        low, high = bounds
        outcome = f"has condition number {float(low):.10g}, within an interval of width {float(high - low):.1g}"
    emit(
        lambda: {"order": m**n, "singular": bounds is None, "condition": ends},
        lambda: f"sgn(B) of order {m**n} {outcome}",
    )


hadamard = click.Group(
    "hadamard",
    [check, count, build, classify, classes, condition],
    help="Check, count, build and classify Hadamard matrices.",
)
