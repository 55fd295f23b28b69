"""The command for symmetric matrices."""

from typing import Any

import click

import exactbfly as xb
from exactbfly.cli import common
from exactbfly.cli.common import EXIT, command, emit, load
from exactbfly.errors import InputError
from exactbfly.pivot_rules import SYMMETRIC_RULE_NAMES


@command
@common.source_options
@click.option("--pivot", type=click.Choice(SYMMETRIC_RULE_NAMES), help="[default: bunch-kaufman]")
@click.option("--triangle", type=click.Choice(["lower", "upper"]), help="Read only this triangle, as LAPACK does.")
@common.magnitude_option
@click.option("--factors", is_flag=True, help="Print L and D.")
@click.option("--steps", is_flag=True, help="Show why each pivot is taken.")
@click.option("--audit", type=click.Choice(["dsytrf", "zhetrf", "ldl", "dpstrf", "zpstrf"]), help="Audit SciPy's run.")
@click.option("--ipiv", metavar="LIST", help="Audit this list from dsytrf, or with --pivot rook from dsytrf_rook.")
@click.option("--precision", type=common.precision, metavar="BITS|NAME", help="Factor in these floats too.")
@common.certificate_option
@common.digits_option
def ldl(
    file: str | None,
    pivot: str | None,
    triangle: str | None,
    magnitude: str | None,
    factors: bool,
    steps: bool,
    output: str | None,
    digits: int | None,
    **source: Any,
) -> int:
    """Exact P A P' = L D L' of a symmetric or Hermitian matrix, with its rank and inertia."""
    floats = {"solver": source.pop("audit"), "ipiv": source.pop("ipiv"), "precision": source.pop("precision")}
    has_floats = any(value is not None for value in floats.values())
    if has_floats and output:
        raise InputError("a certificate is of the exact factorisation: write it without --audit, --ipiv or --precision")
    click.get_current_context().with_resource(xb.digits(digits))
    A = load(file, source)
    audit = xb.ldl_audit(A, pivot, triangle=triangle, magnitude=magnitude, **floats) if has_floats else None
    exact = (
        xb.ldl(A, pivot or "bunch-kaufman", triangle=triangle, magnitude=magnitude) if audit is None else audit.exact
    )
    result = exact if audit is None else audit
    if output:
        common.write_proof(exact, output)

    def text() -> str:
        parts = [exact.reasons()] if steps else []
        return "\n\n".join([*parts, str(result), *([f"L =\n{exact.L}", f"D =\n{exact.D}"] if factors else [])])

    emit(lambda: result.to_json(factors) | ({"reasons": exact.reasons()} if steps else {}), text)
    # Floats of our own are compared, and only a library's are judged.
    return 0 if audit is None or (floats["solver"] or floats["ipiv"]) is None else EXIT[audit.verdict]


COMMANDS = [ldl]
