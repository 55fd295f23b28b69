"""What Coq's checks cost, beside those of ``verify``."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import exactbfly as xb
from benchmarks.harness import header, measure, ratio, row
from proofs_checks.experiments.conjecture import COLS_64, ROWS_64, TANGENTS_64

Timed = Callable[[], Any]


def matrix(name: str) -> xb.Matrix:
    if name == "Sylvester, order 64":
        return xb.hadamard_build(64, method="sylvester")
    if name == "the counterexample of order 64":
        rows, cols = ([int(k) for k in text.split()] for text in (ROWS_64, COLS_64))
        B = xb.butterfly(tan=TANGENTS_64)
        return (B / B[0, 0])[rows, cols]
    return xb.matrix(Path(name))


def by_coq(name: str) -> Timed:
    text = xb.coq_proof(xb.certify(matrix(name)))

    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "proof.v").write_text(text)
            subprocess.run(["coqc", "proof.v"], cwd=folder, check=True)

    return run


def by_verify(name: str) -> Timed:
    certificate, verify = xb.certificate(xb.certify(matrix(name))), xb.verify
    return lambda: verify(certificate).verdict


def development() -> Timed:
    check = xb.coq_check
    return lambda: check().verdict


def table(records: tuple[Path, ...]) -> None:
    header("Coq", "job", "Coq", "`verify`", "ratio")
    built = measure(development)
    assert built.value == "proved"
    row(["`exactbfly coq`", built, "", ""])
    for name in ("Sylvester, order 64", "the counterexample of order 64", *map(str, records)):
        theirs, ours = measure(by_coq, name), measure(by_verify, name)
        row([Path(name).name, theirs, ours, ratio(theirs, ours)])
