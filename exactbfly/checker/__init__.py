"""The independent checker of certificates. docs/certificates.md is its specification, and maps its modules.

It imports the standard library, FLINT's arithmetic and NumPy's integers, and nothing else from exactbfly. It repeats
some of the prover's logic on purpose: the two share no code, so they share no bug by inheritance.
"""

import json
from collections.abc import Callable
from typing import Any

from flint import ctx
from flint.utils.flint_exceptions import DomainError

from .basics import Budget, Json, OutOfReach, Rejected, natural
from .claims import KINDS, words
from .claims.form import Form
from .elimination.enclosed import TooFewBits
from .numbers.balls import FIRST_PRECISION
from .regions.region import NoPoint

__all__ = ["Budget", "OutOfReach", "Rejected", "Unreadable", "check", "read"]

FORMAT, VERSIONS = "exactbfly-certificate", (1, 2, 3, 4, 5)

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
    """Return the claim in words if the proof establishes it, with any theorem that was taken on trust.

    Raise Rejected if it does not, and OutOfReach if that cannot be told within the budget.
    """
    try:
        claim, proof = certificate["claim"], certificate["proof"]
        kind = KINDS[claim["kind"]]
        form = Form(claim)
        form.check_claim(kind.KEYS)
        form.check_proof(proof)
        if "separation" in proof:
            _with_enough_bits(lambda: kind.check(claim, proof, budget), natural(proof["separation"]), budget)
        else:
            kind.check(claim, proof, budget)
        return kind.statement(claim) + words.constants(claim) + words.reliance(proof)
    except _MALFORMED as error:
        raise Rejected(f"the certificate is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    except NoPoint:
        raise Rejected("the region is empty") from None
    except RecursionError:
        raise OutOfReach("a formula or a proof is nested more deeply than Python allows") from None


def _with_enough_bits(check: Callable[[], None], bits: int, budget: Budget) -> None:
    """Run a check by separation at the proof's precision, and again at a higher one if that turns out too low."""
    while True:
        budget.allow("separation", bits, "the precision that a tie needs")
        try:
            with ctx.workprec(max(bits, FIRST_PRECISION)):
                return check()
        except TooFewBits as shortage:
            bits = max(2 * bits, shortage.wanted + bits, FIRST_PRECISION)
