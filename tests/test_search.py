"""The search for large growth. Each matrix that it returns is eliminated again, naively."""

import os
import signal
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import oracle
import pytest
import sympy as sp

import exactbfly as xb
from exactbfly.pivot_rules import pivot_rule
from exactbfly.searching import floats
from proofs_checks.experiments.conjecture import TANGENTS_64

RULES = ("partial", "rook", "complete")
HESSENBERG = np.triu(np.ones((4, 4), int), -1)


def search(*source, starts=12, **options):
    result = xb.search(*source, starts=starts, workers=1, **options)
    assert result.verdict == "proved" and result.starts == starts and "lower bound" in str(result)
    assert xb.verify(xb.certificate(result)).verdict == "proved"
    A = result.matrix.tolist()
    if all(isinstance(x, F) for row in A for x in row):
        run = oracle.eliminate(A, options.get("pivot", "complete"))
        assert run["growth"] == result.growth and run["rows"] == tuple(range(len(A)))
        assert run["cols"] == tuple(range(len(A[0])))
    return result


@pytest.mark.parametrize("pivot", RULES)
def test_the_floats_follow_the_rules(pivot):
    stack = np.random.default_rng(0).integers(-9, 10, (60, 5, 4))
    first = floats.eliminate(stack.astype(float), pivot_rule(pivot))
    any_run = floats.eliminate(stack.astype(float), pivot_rule(pivot), np.random.default_rng(1))
    for k, A in enumerate(stack):
        run = oracle.eliminate(A.tolist(), pivot)
        assert (tuple(first.rows[k]), tuple(first.cols[k])) == (run["rows"], run["cols"])
        assert first.growth[k] == pytest.approx(run["growth"])
        assert xb.certify(A[np.ix_(any_run.rows[k], any_run.cols[k])], pivot).verdict == "proved"


@pytest.mark.parametrize(
    ("order", "pivot", "known"),
    [(1, "complete", 1), (2, "rook", 2), (3, "complete", F(9, 4)), (4, "rook", F(14, 3)), (6, "partial", 32)],
)
def test_known_maxima_are_reached_and_not_passed(order, pivot, known):
    assert known * (1 - 1e-8) <= search(order=order, pivot=pivot).growth <= known


def test_order_5_and_what_short_entries_cost():
    long, short = (search(order=5, starts=24, tol=tol) for tol in ("1e-9", "1e-3"))
    assert long.growth > F("4.1325170") and short.growth > 4.1325 * 0.999
    assert max(x.denominator for row in short.matrix.tolist() for x in row) <= 10**5


def test_a_smaller_order_is_used_and_never_returned():
    result = search(order=9, starts=40)
    assert result.matrix.shape == (9, 9) and result.growth > 8


@pytest.mark.parametrize("pivot", RULES)
def test_an_orthogonal_result_is_exactly_so(pivot):
    Q = search(order=4, pivot=pivot, orthogonal=True, starts=6).matrix.to_sympy()
    assert (Q.T * Q)[0, 0] * sp.eye(4) == Q.T * Q


def test_a_patterns_zeros_are_exact():
    result = search(pattern=HESSENBERG, pivot="partial")
    assert 4 - 1e-7 < result.growth <= 4  # Wilkinson's bound
    assert all(result.matrix[i, j] == 0 for i, j in np.argwhere(HESSENBERG == 0))
    Q = search(pattern=HESSENBERG, orthogonal=True, pivot="partial", starts=4).matrix
    assert np.eye(4, dtype=int) == Q.T @ Q and all(Q[i, j] == 0 for i, j in np.argwhere(HESSENBERG == 0))


def test_swaps_move_the_zeros():
    pattern = 1 - np.eye(4, dtype=int)
    result = search(pattern=pattern, swaps=True)
    assert result.growth > 2.9
    assert all(result.matrix[i, j] == 0 for i, j in np.argwhere(pattern[np.ix_(result.rows, result.cols)] == 0))


@pytest.mark.parametrize(
    ("A", "where", "supremum"),
    [
        ("[1 a; b 1]", "-1 < a < 1, -1 < b < 1", 2),
        ("[1 a; -b 1]", "a^2 + b^2 <= 1", 1.5),
        ("[1 a; -1 1]", "a > 0", 2),
        ("[1 a; -b 1]", "0 <= b <= a <= 1/2", 1.25),
        ("[cos(a) sin(a); -sin(a) cos(a)]", "0 <= a <= pi/4", 2),
        ("[1 1/a; -1 1]", "1 <= a <= 2", 2),
    ],
)
def test_a_point_lies_in_the_region_and_gives_the_matrix(A, where, supremum):
    result = search(A, where=where, starts=2)
    assert supremum - 1e-6 < float(result.growth) <= supremum
    assert xb.matrix(A, where=where).at(**result.point)[result.rows, result.cols] == result.matrix
    for chain in where.replace("^", "**").split(","):
        assert eval(chain, {"pi": sp.pi} | {name: sp.S(x) for name, x in result.point.items()})


@pytest.mark.parametrize(("family", "kind"), [("simple", "tan"), ("scalar", "half_tan"), ("diagonal", "half_tan")])
def test_families(family, kind):
    result = search(family=family, order=4, starts=2)
    B = xb.butterfly(family=family, **{kind: list(result.point.values())})
    assert result.growth == 4 and B[result.rows, result.cols] == result.matrix


@pytest.mark.parametrize("pivot", RULES)
def test_runs_reach_the_greatest_growth_of_all_tie_breaks(pivot):
    rng = np.random.default_rng(3)
    for shape in ((5, 5), (5, 5), (4, 6), (6, 4)):
        A = xb.matrix(rng.choice([-1, 1, 1, 0], shape))
        result = search(A, pivot=pivot, runs=True, starts=2)
        assert result.growth == xb.ties(A, pivot).growth_max and A[result.rows, result.cols] == result.matrix


def test_runs_refute_the_conjecture_at_order_64():
    assert search(tan=TANGENTS_64, runs=True, starts=4).growth == F(97044701, 1546875)


def test_one_seed_gives_one_result_on_any_workers():
    alone, shared, other = (xb.search(order=7, starts=20, seed=s, workers=w) for s, w in ((1, 1), (1, 2), (2, 1)))
    assert alone.to_json() == shared.to_json() and alone.matrix == shared.matrix != other.matrix


def test_no_time_still_gives_a_proved_matrix():
    result = xb.search(order=12, seconds=0, workers=1)
    assert (result.verdict, result.starts) == ("proved", 0) and xb.certify(result.matrix).growth == result.growth > 6


def test_the_command_writes_what_it_reports(cli, tmp_path):
    matrix, proof = tmp_path / "best.csv", tmp_path / "best.json"
    result = cli("search", "--order", 4, "--starts", 6, "--workers", 1, "-o", matrix, "--certificate", proof, "--json")
    assert result.code == 0 and (result.json["starts"], result.json["bound"]) == (6, "lower")
    assert cli("certify", matrix, "--json").json["growth"] == result.json["growth"]
    assert cli("verify", proof, "--json").json["claim"]["growth"] == result.json["growth"]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_gives_the_best_so_far(tmp_path):
    command = [Path(sys.executable).with_name("exactbfly"), "search", "--order", "9", "-o", tmp_path / "best.txt"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"EXACTBFLY_QUIET": ""}, **streams) as process:
        next(line for line in process.stderr if "growth" in line)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0].startswith("proved: a lower bound")
    assert xb.certify(tmp_path / "best.txt").verdict == "proved"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "say what to search"),
        (["--family", "simple"], "say what to search"),
        (["[1 2; 3 4]"], "--runs"),
        (["[1 2; 3 4]", "--order", 2], "no other matrix"),
        (["--order", 0], "at least 1"),
        (["--order", 6, "--family", "scalar"], "2, 4, 8"),
        (["--order", 3, "--pattern", "[1 0; 0 1]"], "of order 3"),
        (["--pattern", "[0 1; 1 1]"], "--swaps"),
        (["--pattern", "[1 1; 0 0]"], "zero row"),
        (["[1 a; b 1]", "--where", "a^2 + b^2 = 1"], "equation"),
        (["[1 a; 0 1]", "--where", "0 < a < 1", "--runs"], "has symbols"),
        (["[0 0; 0 0]", "--runs"], "no growth"),
        (["--order", 3, "--tol", 2], "share"),
        (["--order", 3, "-o", "best.pdf"], "cannot write"),
    ],
)
def test_refusals(arguments, cause, cli):
    result = cli("search", *arguments)
    assert result.code == 2 and cause in result.err


def test_without_ipopt(monkeypatch):
    monkeypatch.setitem(sys.modules, "casadi", None)
    with pytest.raises(xb.InputError, match="extra 'search'"):
        xb.search(order=3)
    assert search([[1, 1], [1, -1]], runs=True, starts=1).growth == 2


def test_the_gallerys_finds_pass_the_published_values():
    rook, Q = xb.gallery("rook-5"), xb.gallery("orthogonal-8-larger")
    assert oracle.eliminate(rook.tolist(), "rook")["growth"] > F("6.84") > F(893, 131)
    assert oracle.eliminate(Q.tolist(), "partial")["growth"] > F("84.27") > F(5272, 63)
    assert np.eye(8, dtype=int) == Q.T @ Q


@pytest.mark.parametrize(("order", "published"), [(13, "13.7698"), (27, "36.8867"), (30, "43.4068")])
def test_the_gallerys_finds_pass_edelman_and_urschels(order, published):
    """Their values are rounded up here."""
    A = xb.gallery(f"complete-{order}")
    run = oracle.eliminate(A.tolist())
    assert run["rows"] == run["cols"] == tuple(range(order)) and run["growth"] > F(published)
    assert xb.verify(xb.certificate(xb.certify(A))).claim["growth"] == str(run["growth"])


def test_a_stored_certificate_of_version_5_verifies():
    assert xb.verify(Path(__file__).parent / "samples/certificate-5/boxes.json").verdict == "proved"
