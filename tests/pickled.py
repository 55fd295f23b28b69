"""One result of each kind, and what must be readable from it once it has been pickled.

``samples/pickle-1`` was written by running this file with the first release.
"""

import json
import pickle
import sys
from pathlib import Path

import exactbfly as xb
from proofs_checks import CLAIMS

KRONECKER = "1/2,1/3,1/5,1/7"
DENSE = [[(7 * i * i + 13 * j + 5 * i * j * j) % 101 - 50 for j in range(13)] for i in range(13)]
HINTED = [["1+(t-1/3)^2", 1, "1+(t-1/3)^2-(t-1/2)^2-1/1000"]]


def raised(call):
    try:
        call()
    except Exception as error:
        return error


MAKERS = {
    "matrix": lambda: xb.matrix([[1, "sqrt(2)"], ["cos(pi/7)", "1/3"]]),
    "butterfly": lambda: xb.butterfly(tan="1/2,1/3,2", family="scalar"),
    "factor-kronecker": lambda: xb.factor(tan=KRONECKER),
    "factor-dense": lambda: xb.factor(DENSE, "rook"),
    "factor-algebraic": lambda: xb.factor(angles="pi/4,pi/8"),
    "factor-transcendental": lambda: xb.factor(angles="1/2,1/3"),
    "factor-region": lambda: xb.factor(tan="t1,t2", where="0<t2<t1<1"),
    "certify": lambda: xb.certify([[4, 1, "1/2"], [2, 3, 1], [-1, 1, 2]]),
    "certify-refuted": lambda: xb.certify([["sqrt(2)", 1], [1, "2**(1/3)+1"]]),
    "certify-hinted": lambda: xb.certify(HINTED, where="0<t<1"),
    "certify-point": lambda: xb.certify(tan="t1,t2", where="0<t1<t2<1"),
    "ties": lambda: xb.ties(xb.hadamard_build(4)),
    "ties-region": lambda: xb.ties(tan="t1,t2", where="0<t2<t1<1"),
    "orderings": lambda: xb.orderings(tan="t1,t2", where="0<t2<t1<1"),
    "floats": lambda: xb.factor_float([[1, 2], [3, 4]], precision=24),
    "mpmath": lambda: xb.factor_float([[1, 2], [3, "1/3"]], precision=70),
    "balls": lambda: xb.factor_float([[1, 2], [3, 4]], arithmetic="balls"),
    "compare": lambda: xb.compare(tan="3/4,5/12,7/24"),
    "audit": lambda: xb.audit([[1, 2], [3, 4]], rows=[1, 0]),
    "verify": lambda: xb.verify(xb.certificate(xb.certify([[2, 1]]))),
    "hadamard-check": lambda: xb.hadamard_check([[1, 1], [1, 1]]),
    "hadamard-classify": lambda: xb.hadamard_classify(xb.hadamard_build(4)),
    "hadamard-classes": lambda: xb.hadamard_classes(4),
    "sweep": lambda: xb.sweep("orderings", tan="1/2,1/3", workers=1),
    "finding": lambda: xb.inequality("t <= 1", "0 < t < 1"),
    "ledger": lambda: xb.claims(
        *(claim for claim in CLAIMS if claim.id not in ("hadamard-pivots", "hadamard-20")), depth=1
    ),
    "breakdown": lambda: raised(lambda: xb.factor([[0, 1]], "none")),
    "path-varies": lambda: raised(lambda: xb.factor([["t", 1]], where="0<t<2")),
}


def contents(result):
    """What a user can read from a result, as JSON."""
    if isinstance(result, xb.Matrix):
        return str(result.tolist())
    if isinstance(result, xb.HadamardClasses):
        return [[contents(H) for H in result.matrices], list(result.group_orders)]
    if isinstance(result, xb.Finding):
        return [result.verdict, [xb.verify(document).verdict for document in result.certificates]]
    if isinstance(result, xb.Ledger):
        return {row["id"]: [row["verdict"], row["scope"]] for row in result.to_json()}
    if isinstance(result, Exception):
        return str(getattr(result, "step", None)) + str(getattr(result, "points", None))
    if isinstance(result, xb.Factorization | xb.FloatFactorization):
        return result.to_json(factors=True)
    if isinstance(result, xb.Certification | xb.Ties | xb.HadamardCheck):
        return result.to_json() | {"certificate": xb.verify(xb.certificate(result)).verdict}
    return result.to_json()


if __name__ == "__main__":
    folder, expected = Path(sys.argv[1]), {}
    for name, make in MAKERS.items():
        data = pickle.dumps(make())
        (folder / f"{name}.pickle").write_bytes(data)
        expected[name] = contents(pickle.loads(data))
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in expected.items()]
    (folder / "contents.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
