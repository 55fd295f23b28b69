"""Verdicts at the edges: the prover beside the checker, the form of a certificate, and audits of singular matrices."""

import copy
import json
import random
from fractions import Fraction as F
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import sympy as sp

import exactbfly as xb

SAMPLES = sorted((Path(__file__).parent / "samples").glob("certificate-*/*.json"))


def verdict(document):
    return xb.verify(document).verdict


# Every proof has a certificate.


@pytest.mark.parametrize(
    ("function", "source", "keywords"),
    [
        (xb.certify, "[cos(pi/131) -1 1]", {"pivot": "partial"}),
        (xb.certify, "[4 pi cos(pi/131)]", {}),
        (xb.certify, "[2*sin(1)*cos(1) sin(2); cos(pi/131)/2 1/9]", {}),
        (xb.certify, "[1/tan(pi/2-1) tan(pi/67)]", {}),
        (xb.certify, "[cos(2*a) -sin(a); sin(a) cos(2*a)]", {"where": "0<a<pi/2, sin(a)<1/2"}),
        (xb.certify, "[2 cos(a)]", {"where": "0<=a<pi, cos(2*a)>0", "pivot": "none"}),
        (xb.ties, None, {"family": "scalar", "angles": "1+pi/4,1+pi/4,pi/67"}),
        (xb.ties, None, {"family": "scalar", "angles": "2,3*pi/4,pi/67"}),
        (xb.ties, "[sqrt(s/t) s; 1/2 t]", {"where": "0<t<=1, 0<=s<=1"}),
        (xb.ties, "[sin(2*a) sin(2*a) sin(a); -sin(a) sin(2*a) sin(2*a)]", {"where": "0<a<pi/2"}),
        (xb.ties, "[1 sqrt(2)*t; sqrt(2)*t sqrt(2)*t]", {"where": "0<t<sqrt(2)", "pivot": "rook"}),
        (xb.ties, "[1; s*t]", {"where": "0<=s<=t^2", "pivot": "partial"}),
        (xb.ties, None, {"tan": "s,t", "where": "s=t^2, 0<t<1", "pivot": "rook"}),
        (xb.cases, "[sin(a) 1/2; 1/2 cos(a)]", {"where": "1<=a<=5"}),
        (xb.cases, "[sin(2*a) sin(a); sin(a)*cos(a) 1/2]", {"where": "0<=a<pi"}),
        (xb.cases, "[1 s; t 1]", {"where": "-1<=s<=1, 0<=t<=1, sqrt(s)<=t"}),
        (xb.cases, "[1 s; t 1]", {"where": "-1<=s<=1, -1<=t<=1, s/t<=1/2"}),
        (xb.cases, "[1 sin(a); 1/2 1]", {"where": "0<=a<=pi, tan(a)<2"}),
    ],
)
def test_a_proof_has_a_certificate_that_is_accepted(function, source, keywords):
    result = function(source, **keywords)
    assert result.verdict == "proved"
    assert verdict(xb.certificate(result)) == "proved"


def test_a_closed_form_beyond_the_field_of_the_cosines_that_are_written():
    """cos(π/4) and cos(π/5) generate half of their cyclotomic field, and factoring leaves that half."""
    entry = "cos(pi/4)*pi + cos(pi/4)*cos(pi/5)"
    assert abs(sp.N(xb.factor([[entry]]).det - sp.sympify(entry), 40)) < 1e-35


@pytest.mark.parametrize(
    ("source", "keywords", "false_entry"),
    [
        ("[4 pi cos(pi/131)]", {}, "4*cos(pi/131) + 1/800"),
        ("[4 exp(1) cos(pi/131)]", {}, "4 + (pi - 3)/10**50"),
        ("[4 exp(1) cos(pi/131)]", {}, "log(cos(1) - 1)"),
        ("[4 exp(1) cos(pi/131)]", {}, "tan(atan(1) + pi/4)"),
        ("[2*sin(1)*cos(1) sin(2) cos(pi/131)/2]", {}, "sin(2)*(2*cos(pi/131)**2 - cos(2*pi/131) + 1/10**60)"),
    ],
)
def test_transcendentals_beside_a_large_field_prove_nothing_false(source, keywords, false_entry):
    document = xb.certificate(xb.certify(source, **keywords))
    document["claim"]["matrix"]["entries"][0][2] = false_entry
    with xb.limits(precision=512):
        assert verdict(document) != "proved"


def test_a_hidden_zero_of_atoms_is_told_from_a_tiny_number():
    document = xb.certificate(xb.certify([[1, 1]]))
    for tiny, expected in (("0", "proved"), ("1/10**80", "rejected")):
        document["claim"]["matrix"]["entries"] = [["pi", f"pi*(tan(pi/8)**2 + 2*tan(pi/8) + {tiny})"]]
        assert verdict(document) == expected


def test_a_condition_is_false_where_it_has_no_value():
    where = "-2<=s<=1, 0<=t<=1, sqrt(s)<=t"
    assert xb.certify("[1 s]", where=where).verdict == "proved"
    assert xb.certify("[1 s]", where="-2<=s<=1, 0<=t<=1, sqrt(s^2)<=2*t").verdict == "refuted"
    with pytest.raises(xb.InputError, match="empty"):
        xb.certify("[1 s]", where="-2<=s<=-1, sqrt(s)<=1")


def test_a_wall_that_has_no_value_empties_no_side():
    """Else every side would be empty, and any claim would pass."""
    document = xb.certificate(xb.certify("[1 s]", where="-1<=s<=-1/2"))
    document["claim"]["matrix"]["entries"] = [["1", "3*s"]]
    side = {"order": ["s"], "empty": True}
    for wall in (["sqrt(s)", "1"], ["1/(s - s)", "1"]):
        proof = {"wall": wall, "sides": {"<": side, ">=": side}, "point": {"values": {"s": "-1"}}}
        assert xb.verify(document | {"proof": proof}).reason == "a piece is not shown to be empty"


# The form of a certificate.


def places(value, path=()):
    """Of every part. Of a list, only the first item and the last."""
    yield path
    keys = value if isinstance(value, dict) else {0, len(value) - 1} if isinstance(value, list) and value else ()
    for key in keys:
        yield from places(value[key], (*path, key))


def with_part(document, path, change):
    changed = copy.deepcopy(document)
    holder = changed
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = change(holder[path[-1]])
    return changed


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_nonsense_in_any_field_is_rejected(path):
    document, rng = json.loads(path.read_text()), random.Random(0)
    assert verdict(document) == "proved"
    paths = [place for part in ("claim", "proof") for place in places(document[part], (part,))]
    for place in rng.sample(paths, min(len(paths), 80)):
        for nonsense in ("banana", None, 0.5):
            changed = with_part(document, place, lambda _, x=nonsense: x)
            assert changed == document or verdict(changed) == "rejected", (place, nonsense)  # a box's own cut is null
        extended = with_part(document, place, lambda part: part | {"banana": 1} if isinstance(part, dict) else part)
        assert extended == document or verdict(extended) == "rejected", place


@pytest.mark.parametrize("change", [{}, {"rows": "banana"}])
def test_a_case_that_no_piece_names_is_rejected(change):
    document = xb.certificate(xb.cases([[1, "t"], [0, 1]], where="t >= 0"))
    document["claim"]["cases"].append({"where": ["t < 0"], "rows": [0, 1], "cols": [0, 1], "rank": 2} | change)
    document["proof"]["points"].append({})
    assert verdict(document) == "rejected"


@pytest.mark.parametrize(
    ("name", "part", "change"),
    [
        ("certificate-1/hadamard", "proof", {"unit": [0, 0]}),
        ("certificate-1/counterexample", "proof", {"unit": [9, 9]}),
        ("certificate-1/rational", "proof", {"splits": []}),
        ("certificate-2/lemma", "proof", {"scales": {"rows": ["1"], "cols": ["1"]}}),
        ("certificate-2/angles", "proof", {"order": ["a"]}),
        ("certificate-1/symbolic", "claim", {"where": ["0 <= t3 <= t2 <= t1 <= 1", "banana(t1) < 1"]}),
    ],
)
def test_a_field_that_no_rule_reads_is_still_checked(name, part, change):
    document = json.loads((SAMPLES[0].parents[1] / f"{name}.json").read_text())
    assert verdict(document | {part: document[part] | change}) == "rejected"


# Audits.


def lapack_in_fractions(A, rows):
    """The first wrong step of an order of the rows, or else the growth, as dgetf2 would go in exact arithmetic."""
    A = [[F(int(x)) for x in A[i]] for i in rows]
    peaks = []
    for k in range(min(len(A), len(A[0]))):
        peaks.append(max(abs(x) for row in A[k:] for x in row[k:]))
        if any(abs(row[k]) > abs(A[k][k]) for row in A[k:]):
            return k, None
        for i in range(k + 1, len(A)) if A[k][k] else ():
            A[i] = [x - A[i][k] / A[k][k] * u for x, u in zip(A[i], A[k])]
    return None, max(peaks) / peaks[0] if peaks[0] else None


def of_each_rank(rng):
    for m, n in ((3, 3), (4, 4), (2, 4), (4, 2), (3, 5), (4, 3)):
        for rank in range(min(m, n) + 1):
            for _ in range(4):
                A = rng.integers(-2, 3, (m, rank)) @ rng.integers(-1, 2, (rank, n))
                yield A[:, rng.integers(n, size=n)] if rng.random() < 0.5 else A


@pytest.mark.parametrize("rows", ["0 1 2; 0 3 4; 0 5 7", "1 2 3; 2 4 7; 1 2 5", "0 1", "0 0 1; 0 0 2"])
def test_lapack_passes_over_a_zero_column(rows, cli):
    result = cli("compare", f"[{rows}]", "--audit", "lu_factor", "--json")
    assert (result.code, result.json["verdict"]) == (0, "proved") and result.json["zero_columns"]
    audit = xb.audit(f"[{rows}]", solver="lu_factor")
    assert "as LAPACK does" in str(audit)
    with pytest.raises(xb.InputError, match="no certificate"):
        xb.certificate(audit.certification)


def test_every_order_of_matrices_of_every_rank():
    outcomes = set()
    for A in of_each_rank(np.random.default_rng(0)):
        for rows in permutations(range(len(A))):
            step, growth = lapack_in_fractions(A, rows)
            result = xb.audit(A, "partial", rows=rows)
            assert (result.verdict, result.step, result.growth) == (
                "proved" if step is None else "refuted",
                step,
                growth,
            )
            outcomes.add((result.verdict, bool(result.certification.zero_columns)))
    assert len(outcomes) == 4


def test_the_librarys_own_runs_on_matrices_of_every_rank():
    """Where its arithmetic was exact, its order must be proved."""
    exact_runs = 0
    for A in of_each_rank(np.random.default_rng(1)):
        LU, swaps, _ = scipy.linalg.lapack.dgetrf(A.astype(float))
        result = xb.audit(A, solver=(LU, swaps))
        assert result.step == lapack_in_fractions(A, result.rows)[0]
        if (LU * 1024 % 1 == 0).all():
            assert result.verdict == "proved"
            exact_runs += 1
        if A.shape[0] == A.shape[1]:
            assert xb.audit(A, solver="dgetc2").verdict == "proved", A
    assert exact_runs > 50


def test_zero_columns_in_other_fields_and_on_regions():
    assert xb.audit("[1 pi 0; 1 pi 1; 0 0 1/2]", "partial", rows=[0, 1, 2]).verdict == "proved"
    hidden = "[sin(1)^2+cos(1)^2-1 1; (sqrt(2)-1)*(sqrt(2)+1)-1 2]"
    assert xb.audit(hidden, "partial", rows=[0, 1]).growth == 1
    assert xb.audit("[0 1; 0 t]", "partial", rows=[0, 1], where="0<t<1").verdict == "undecided"
    assert xb.audit("[0 1; 0 t; 0 2]", "partial", rows=[0, 1, 2], where="0<t<1").step == 1
    assert xb.certify("[0 1; 0 2]", "partial").verdict == "refuted"  # our own rule swaps the next column in


# Smaller verdicts.


def test_equal_expressions_in_other_spellings():
    x, root = sp.Symbol("x"), sp.sqrt(2)
    for a, b in [
        (sp.sqrt(3 + 2 * root), 1 + root),
        ((x + root) * (x - sp.sqrt(3 + 2 * root) + 1), x**2 - 2),
        (sp.sin(1) ** 2 + sp.cos(1) ** 2, 1),
        (sp.cos(sp.pi / 7) - sp.cos(2 * sp.pi / 7) + sp.cos(3 * sp.pi / 7), sp.Rational(1, 2)),
        ([(1 + sp.pi) ** 2, 1], [1 + 2 * sp.pi + sp.pi**2, F(1)]),
    ]:
        assert "identity(a, b)" in xb.holds(a == b).witness
        assert xb.identity(a, b).verdict == "proved"
    assert xb.identity(root, sp.Rational(665857, 470832)).verdict == "refuted"
    assert "at x = " in xb.identity(root * x, sp.sqrt(3) * x).witness
    with xb.limits(precision=256):
        assert xb.identity(sp.log(6), sp.log(2) + sp.log(3)).verdict == "undecided"
    with pytest.raises(xb.InputError, match="division by zero"):
        xb.identity(x / (sp.sqrt(3 + 2 * root) - 1 - root), 1)


def test_a_breakdown_in_floats_gives_no_determinant():
    broken = xb.compare([[1, 1, 0], [1, "1+1e-30", 1], [0, 1, 1]], "none")
    assert broken.exact.det != 0 and broken.rounded.det is None and broken.rounded.to_json()["det"] is None
    assert xb.compare([[1, 1], [1, "1+1e-30"]], "none").rounded.det == 0  # there the whole block is zero


@pytest.mark.parametrize("name", ["p.lean", "p.smt2", "p.html", "p.csv", "p.thy", "p.yaml"])
def test_a_certificate_is_not_written_under_another_formats_name(name, cli, tmp_path):
    assert cli("certify", "[2 1]", "-o", tmp_path / name).code == 2 and not (tmp_path / name).exists()
    assert cli("certify", "[2 1]", "-o", tmp_path / "p.cert").code == 0
