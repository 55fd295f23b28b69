"""The checker, as a function with a verdict."""

import json
from dataclasses import dataclass
from typing import Any

from exactbfly import checker
from exactbfly.errors import InputError
from exactbfly.formats.reading import read_bytes
from exactbfly.results import Verdict
from exactbfly.runtime import PathLike, current_limits


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Verdict):
    """``verdict`` is proved, with the ``statement`` of the claim, or rejected, with a ``reason``.

    A refutation's claim is that the matrix is not pivoted, and a sound certificate of it is proved.

    >>> from exactbfly import certificate, certify, verify
    >>> verify(certificate(certify([[2, 1]]))).statement
    'the 1 x 2 matrix [[2, 1]] is completely pivoted; growth = 1'
    """

    verdict: str
    claim: Any
    statement: str | None = None
    reason: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None or key == "claim"}

    def _headline(self) -> str:
        return f"{self.verdict}: {self.statement or self.reason}"

    def _lines(self) -> list[tuple[str, Any]]:
        return []


def verify(certificate: PathLike | dict[str, Any]) -> Verification:
    """Re-check a certificate, or a file that holds one, with the independent checker.

    >>> from exactbfly import certificate, certify, verify
    >>> forged = certificate(certify(tan="1/2,1/3"))
    >>> forged["claim"]["growth"] = "3/2"
    >>> verify(forged).verdict
    'rejected'
    """
    data = json.dumps(certificate) if isinstance(certificate, dict) else read_bytes(certificate, "certificate_bytes")
    try:
        document = checker.read(data)
    except checker.Unreadable as error:
        raise InputError(str(error) if isinstance(certificate, dict) else f"{certificate}: {error}") from None
    try:
        return Verification("proved", document["claim"], checker.check(document, current_limits().order))
    except checker.Rejected as error:
        return Verification("rejected", document["claim"], reason=str(error))
