"""The independent checker of certificates. docs/certificates.md is its specification, and maps its modules.

It imports the standard library and FLINT's arithmetic, and nothing else from exactbfly. It repeats some of
the prover's logic on purpose: the two share no code, so they share no bug by inheritance.
"""

import json
from typing import Any

from flint.utils.flint_exceptions import DomainError

from .basics import Budget, Json, OutOfReach, Rejected, need
from .claims import KINDS

__all__ = ["Budget", "OutOfReach", "Rejected", "Unreadable", "check", "read"]

FORMAT, VERSIONS = "exactbfly-certificate", (1,)

# What Python raises where a key is missing, or a value is of the wrong type. No such error is ever passed over.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, DomainError)


class Unreadable(ValueError):
    """The data is no certificate that this checker knows."""


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> Json:
    """With a repeated key, a reader could see one claim while another is checked."""
    if len(dict(pairs)) != len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def read(data: bytes | str) -> Json:
    try:
        certificate = json.loads(data, object_pairs_hook=_without_repeated_keys)
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"not valid JSON: {error}") from None
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Unreadable(f"not a certificate: its format is not {FORMAT!r}")
    if type(certificate.get("version")) is not int or certificate["version"] not in VERSIONS:
        raise Unreadable(f"the certificate's version is not one of {VERSIONS}: a newer exactbfly may read it")
    if set(certificate) != {"format", "version", "claim", "proof"}:
        raise Unreadable("a certificate has exactly the keys format, version, claim and proof")
    return certificate


def check(certificate: Json, budget: Budget) -> str:
    """Return the claim in words if the proof establishes it.

    Raise Rejected if it does not, and OutOfReach if that cannot be told within the budget.
    """
    try:
        claim, proof = certificate["claim"], certificate["proof"]
        kind = KINDS[claim["kind"]]
        need(set(claim) <= {"kind", "matrix", *kind.KEYS}, "the claim has a part that nothing checks")
        kind.check(claim, proof, budget)
        return kind.statement(claim)
    except _MALFORMED as error:
        raise Rejected(f"the certificate is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    except RecursionError:
        raise OutOfReach("a formula or a proof is nested more deeply than Python allows") from None
