"""The independent checker of certificates. docs/certificates.md is its specification.

It imports the standard library and FLINT's arithmetic, and nothing else from exactbfly. It repeats some of
the prover's logic on purpose: the two share no code, so they share no bug by inheritance.
"""

import json
from typing import Any

from flint.utils.flint_exceptions import DomainError

from .basics import Rejected, need
from .claims import KINDS, statement

FORMAT, VERSIONS = "exactbfly-certificate", (1,)


class Unreadable(ValueError):
    """The data is no certificate that this checker knows."""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) != len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def read(data: bytes | str) -> dict[str, Any]:
    try:
        certificate = json.loads(data, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"not valid JSON: {error}") from None
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Unreadable(f"not a certificate: its format is not {FORMAT!r}")
    if type(certificate.get("version")) is not int or certificate["version"] not in VERSIONS:
        raise Unreadable(f"the certificate's version is not one of {VERSIONS}: a newer exactbfly may read it")
    if set(certificate) != {"format", "version", "claim", "proof"}:
        raise Unreadable("a certificate has exactly the keys format, version, claim and proof")
    return certificate


def check(certificate: dict[str, Any], max_order: int = 4096) -> str:
    """Return the claim in words if the proof establishes it. Otherwise raise Rejected."""
    try:
        claim, proof = certificate["claim"], certificate["proof"]
        checker, keys = KINDS[claim["kind"]]
        need(set(claim) <= {"kind", "matrix", *keys.split()}, "the claim has a part that nothing checks")
        checker(claim, proof, max_order)
        return statement(claim)
    except (LookupError, TypeError, ValueError, AttributeError, SyntaxError, ArithmeticError, DomainError) as error:
        raise Rejected(f"the certificate is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    except (RecursionError, MemoryError):
        raise Rejected("the certificate is too deep or too large") from None
