"""Large number fields, short integers, named constants, the gallery and repair, and their certificates."""

import copy
import json
import pickle
import random
from fractions import Fraction as F

import mpmath
import numeric_oracle as numeric
import numpy as np
import oracle
import pytest
import sympy as sp
from effort import slow
from flint import ctx

import exactbfly as xb
from exactbfly.elimination.factoring import factor
from exactbfly.elimination.rules import Rule
from exactbfly.matrices import realisation
from exactbfly.numbers import expression as ex
from exactbfly.numbers import separation
from exactbfly.numbers.deferred import DeferredField
from exactbfly.numbers.parser import parse

ENTRIES = xb.gallery()


def verdict(document, **changes):
    claim = {key: value for key, value in (document["claim"] | changes).items() if value is not None}
    return xb.verify(document | {"claim": claim}).verdict


def deferred(rows):
    """By balls, however small its field is."""
    exact = xb.matrix(rows)
    field, entries, scale, scales = realisation._deferred(exact.exprs())
    return xb.Matrix(field, entries, scale, exact.specification(), "", scales)


@pytest.mark.parametrize("pivot", oracle.PIVOTS)
def test_balls_take_the_steps_of_exact_arithmetic(pivot):
    rng = random.Random(pivot)
    pools = [
        ["0", "1", "-1", "sqrt(2)", "-sqrt(2)", "sqrt(3+2*sqrt(2))-1", "1+sqrt(2)", "1/sqrt(2)"],
        ["0", "1/2", "cos(pi/7)", "-cos(2*pi/7)", "cos(3*pi/7)", "sin(5*pi/14)", "tan(pi/7)", "1/2+1/10^60"],
        ["1", "-1", "2**(1/3)", "4**(1/3)", "CRootOf(x**3-2,0)", "1/(2**(1/3)-1)", "0"],
    ]
    for _ in range(40):
        pool, m, n = rng.choice(pools), rng.randint(2, 5), rng.randint(2, 5)
        rows = [rng.choices(pool, k=n) for _ in range(m)]
        rows[-1] = rng.choice([rows[-1], [f"({a})-({b})" for a, b in zip(rows[0], rows[1])]])
        rule, outcomes = Rule(pivot, rng.choice(oracle.TIES)), []
        for A in (xb.matrix(rows), deferred(rows)):
            try:
                run = factor(A, rule)
                outcomes.append((run.tied, run.pattern().tolist(), xb.matrix([[*run.pivots, run.growth or 0]]), run.U))
            except xb.Breakdown as error:
                outcomes.append(error.step)
        assert outcomes[0] == outcomes[1], rows
        result = xb.certify(deferred(rows), pivot)
        assert result.verdict == xb.certify(rows, pivot).verdict
        assert xb.verify(xb.certificate(result)).verdict == "proved", rows


def test_a_nonzero_number_keeps_its_separation_from_zero():
    p, q = 1, 1
    for _ in range(200):  # the best approximations of √2 come within a few bits of the bound
        p, q = p + 2 * q, p + q
        x = parse(f"{q}*sqrt(2) - {p}")
        bits = separation.of_formula(x).separation_bits()
        with ctx.workprec(4 * bits + 64):
            assert not separation.is_below(ex.ball(x), bits) and separation.is_below(ex.ball(x), bits - 4)
    rng = random.Random(0)
    atoms = ["sqrt(2)", "3**(1/3)", "cos(pi/7)", "tan(pi/5)", "CRootOf(3*x**3-x-1,0)", "2/7", "sqrt(1+sqrt(5))"]
    for _ in range(200):
        text = "({}{}{}){}{}".format(*(rng.choice(atoms if k % 2 == 0 else "+*/") for k in range(5)))
        near = F(mpmath.nstr(numeric.value(text), rng.randint(1, 30)))
        x = parse(f"{text} - ({near})")
        if isinstance(x, ex.Node) and not numeric.equal(numeric.value(text), numeric.value(near)):
            with ctx.workprec(2000):
                assert not separation.is_below(ex.ball(x), separation.of_formula(x).separation_bits())


@pytest.mark.parametrize("gap", ["0", "1/10^300", "-1/10^300"])
def test_a_near_tie_in_a_large_field_is_no_tie(gap):
    a, b = "cos(pi/139)", "cos(2*pi/139)"
    rows = [[4, f"2*{a}", 0], [f"2*{a}", 2, 0], [0, 0, f"3/2 - {b}/2 + {gap}"]]  # 2 - a² is 3/2 - b/2
    result = xb.certify(rows)
    assert isinstance(result.matrix.field, DeferredField)
    assert result.verdict == ("refuted" if gap == "1/10^300" else "proved")
    assert xb.factor(rows).ties[1] == (2 if gap == "0" else 1)
    document = xb.certificate(result)
    assert verdict(document) == "proved" and "separation" in document["proof"]
    if gap == "0":
        entries = copy.deepcopy(document["claim"]["matrix"]["entries"])
        entries[2][2] += " + 1/10**300"
        for bits in (1, 256, document["proof"]["separation"]):
            assert verdict(document | {"proof": {"separation": bits}}, matrix={"entries": entries}) == "rejected"


def test_the_sine_matrix_of_order_30(cli):
    rows = [[f"sqrt(2/31)*sin({i}*{j}*pi/31)" for j in range(1, 31)] for i in range(1, 31)]
    result = xb.certify(rows)
    assert "~ 15.539865" in str(result) and "cos" not in str(result)
    # The last pivot of an orthogonal matrix is the reciprocal of an entry.
    assert abs(sp.N(result.growth - 31 / (2 * sp.sin(15 * sp.pi / 31) ** 2), 60)) < 1e-50
    assert pickle.loads(pickle.dumps(result)).growth == result.growth
    document = xb.certificate(result)
    low, high = map(F, document["claim"]["growth_between"])
    assert verdict(document) == "proved" and low < F(str(sp.N(result.growth, 50))) < high < low + F(1, 10**28)
    for bounds in ((high, high + 1), (low - 1, low), (high, low)):
        assert verdict(document, growth_between=list(map(str, bounds))) == "rejected"
    for scales in ({"rows": ["-1"] * 30, "cols": ["-1"] * 30}, {"rows": ["1"], "cols": ["1"]}):
        assert xb.verify(document | {"proof": document["proof"] | {"scales": scales}}).verdict == "rejected"
    assert "growth_inf" in cli("factor", "--gallery", "sine:30").out


def test_closed_forms_by_residues_agree_with_elimination():
    A = xb.gallery("dct", 14)
    by_balls, exactly = xb.factor(A), xb.factor(A.with_exact_arithmetic())
    assert isinstance(A.field, DeferredField) and by_balls.tied == exactly.tied
    assert by_balls.pivots == exactly.pivots and by_balls.L[13, 12] == exactly.L[13, 12]


@pytest.mark.parametrize("entry", ["sin(pi/1009)", "2**(1/1000)", "sin(pi/101)*exp(1)", "cos(pi/10**30)"])
def test_floats_need_no_field(entry):
    run = xb.factor_float([[entry, "sqrt(2)+sqrt(3)"], [0, "sin(1009*pi/1009)"]], "none")
    assert run.U[0, 0] == float(sp.N(sp.sympify(entry), 40)) and run.rank == 1
    for bad in ("0/sin(pi)", "0*sqrt(cos(pi/139)-1)"):
        with pytest.raises((xb.InputError, xb.Undecided)):
            xb.matrix([[entry, bad]])


@pytest.mark.parametrize(
    "source",
    [
        {"angles": "pi/5,pi/7,pi/9"},
        {"angles": "pi/9,4pi/7,pi/5,-pi/11,pi/13"},
        {"angles": "pi/5,pi/7,pi/9", "family": "scalar"},
        {"tan": "1/sqrt(2),1/sqrt(3),1/sqrt(5),1/sqrt(7),1/sqrt(11),1/sqrt(13),1/sqrt(17)"},
    ],
)
def test_butterflies_of_large_degree(source):
    result = xb.certify(**source)
    assert abs(float(result.growth) - xb.factor_float(**source).growth) < 1e-12
    assert xb.verify(xb.certificate(result)).verdict == "proved"


def test_a_hidden_tie_between_formal_cosines_is_decided():
    result = xb.certify(tan="tan(2*pi/139),2*tan(pi/139)/(1-tan(pi/139)**2)")
    assert result.verdict == xb.verify(xb.certificate(result)).verdict == "proved"


@pytest.mark.parametrize("pivot", oracle.PIVOTS[1:])
def test_roots_that_scale_lines_stay_out_of_the_field(pivot):
    rng, primes = random.Random(pivot), list(sp.primerange(1000, 1200))
    for pool in ([1, -1, 2, 0, 3], ["1", "1+sqrt(5)", "-2", "0", "cos(pi/5)"]):
        r, c = rng.sample(primes, 7), rng.sample(primes, 7)
        r[1], c[1] = r[0], c[0]  # so that there are ties
        rows = [[f"({rng.choice(pool)})*sqrt({r[i]}/{c[j]})" for j in range(7)] for i in range(7)]
        result, expected = xb.certify(rows, pivot), numeric.eliminate(numeric.matrix({"source": rows}), pivot)
        assert result.matrix.scales and numeric.equal(numeric.value(result.growth), expected.growth)
        assert xb.factor(rows, pivot).rows == expected.rows
        document = xb.certificate(result)
        assert (
            verdict(document) == "proved"
            and verdict(document, growth=f"{document['claim']['growth']} + 1/10**40") == "rejected"
        )


def test_constants(file, cli):
    text = "let z = CRootOf(x^5 - x - 1, 0)\nlet n = 2\nlet a = 1 + z^n  # a remark\nlet w = pi/5\na z\n-z a-cos(w)\n"
    z = sp.CRootOf(sp.Symbol("x") ** 5 - sp.Symbol("x") - 1, 0)
    assert xb.matrix(file(text)) == xb.matrix([[1 + z**2, z], [-z, 1 + z**2 - sp.cos(sp.pi / 5)]])
    document = xb.certificate(xb.certify(file(text)))
    assert json.dumps(document["claim"]).count("CRootOf") == 1 and document["version"] == 2
    assert "here z = CRootOf" in xb.verify(document).statement
    lets = document["claim"]["let"]
    for changed in (lets[::-1], [*lets, ["z", "1"]], [["pi", "3"], *lets], [["z", "5"], *lets[1:]], None):
        assert verdict(document, let=changed) == "rejected"
    assert xb.matrix(file(xb.write(xb.matrix(file(text))), "again")) == xb.matrix(file(text))
    assert xb.certify(file("let h = t/2\n1 h"), where="0<t<2").verdict == "proved"
    doubling = "let a0 = sqrt(2)\n" + "".join(f"let a{k + 1} = a{k} + 1/a{k}\n" for k in range(60))
    for bad, cause in (
        ("let a = 1\nlet a = 2\na", "already"),
        ("let pi = 3\npi", "cannot name"),
        ("let a = b\na", "'b' is not a number"),
        ("1 2\nlet a = 3\na 4", "above the rows"),
        (doubling + "a60", "written out"),
    ):
        with pytest.raises(xb.InputError, match=cause):
            xb.matrix(file(bad))


def gallery_cases():
    for name, entry in ENTRIES.items():
        for order in (entry.order, 14) if entry.takes_order else (entry.order,):
            is_long = order > 100 or name == "maximiser-5"
            yield (slow if is_long else pytest.param)(entry, order, id=f"{name}:{order}")


@pytest.mark.parametrize(("entry", "order"), list(gallery_cases()))
def test_the_gallerys_declared_properties(entry, order):
    A = xb.gallery(entry.name, order)
    assert A.shape == (order, order) and entry.source in A.note and entry.growths
    for pivot, least, most, pivoted in entry.growths:
        result = xb.certify(A, pivot)
        assert result.verdict == "proved" or not pivoted
        growth = result.growth if isinstance(result.growth, F) else F(str(sp.N(result.growth, 40, maxn=4000)))
        assert least(order) <= growth <= (most or least)(order)
        assert xb.verify(xb.certificate(result)).verdict == "proved"
    if entry.orthogonal:
        X = A.to_numpy()
        assert np.allclose(np.triu(X @ X.conj().T, 1), 0)


def test_the_gallery_holds_the_published_matrices(shared, cli):
    folder = shared / "data/frontier"
    for name in ("orthogonal-8", "rook-4"):
        assert xb.gallery(name) == xb.matrix(folder / f"{name}.txt")
    rows, cols = (
        np.array(line.split(), int) for line in (folder / "sylvester-4096-order.txt").read_text().splitlines()
    )
    expected = 1 - 2 * (np.bitwise_count(rows[:, None] & cols) % 2).astype(int)
    assert (ENTRIES["sylvester-counterexample"].build(4096).entries[::37] == expected[::37].astype(object)).all()
    assert xb.certify(folder / "column-roots-6.txt", "partial").growth == 1
    assert [entry["name"] for entry in cli("gallery", "--json").json] == list(ENTRIES)
    for bad in ("nothing", "cryer-3:4", "wright:5", "conference:7", "sine:x", "hilbert:0", "hilbert:99999"):
        assert cli("factor", "--gallery", bad).code == 2


@pytest.mark.parametrize("pivot", [slow("none"), slow("partial"), slow("rook"), "complete"])
def test_machine_integers_in_the_checker(pivot):
    rng = random.Random(pivot)
    hadamard = xb.hadamard_build(36).to_numpy().astype(int)
    sparse = np.array(oracle.random_matrix(rng, 34, 36, [0] * 12 + [1, -1, F(1, 3)])) + 5 * np.eye(34, 36, dtype=int)
    for X in (hadamard, sparse, np.array(oracle.random_matrix(rng, 33, 33, range(-999, 1000))), hadamard[[0] * 36]):
        run = oracle.eliminate(X.tolist(), pivot)
        if isinstance(run, int):
            continue
        document = xb.certificate(xb.certify(X[np.ix_(run["rows"], run["cols"])], pivot))
        assert verdict(document, growth=str(run["growth"])) == "proved"
        for factor_of_growth in (F(1000001, 1000000), F(999999, 1000000)):
            assert verdict(document, growth=str(run["growth"] * factor_of_growth)) == "rejected"
        for _ in range(4):
            entries = copy.deepcopy(document["claim"]["matrix"]["entries"])
            entries[rng.randrange(20, 33)][rng.randrange(20, 33)] = rng.choice(["0", "1", "-1", "1/2"])
            changed = oracle.eliminate(entries, pivot)
            is_pivoted = not isinstance(changed, int) and all(
                sorted(x) == list(x) for x in (changed["rows"], changed["cols"])
            )
            assert (verdict(document, matrix={"entries": entries}, growth=None) == "proved") == is_pivoted


def test_the_lemma_agrees_with_elimination():
    for source in ({"random": 6, "seed": 3}, {"tan": "1,1/2,-1/2,1/3,1/9,0"}, {"angles": "pi/3,pi/2,pi/4,1,2,3"}):
        document = xb.certificate(xb.certify(**source))
        assert (
            document["proof"].pop("lemma")
            and verdict(document | {"proof": document["proof"] | {"unit": [0, 0]}}) == "proved"
        )
    rng, outcomes = random.Random(0), set()
    for _ in range(300):  # the lemma may reject a true claim, and must accept no false one
        tangents = rng.choices([F(1), F(1, 2), F(-1, 3), F(2), F(0)], k=3)
        cols, exchanged = xb.perfect_shuffle(rng.sample(range(3), 3)), rng.randrange(8)
        rows, B = [j ^ exchanged for j in cols], oracle.butterfly(tangents)
        run = oracle.eliminate([[B[i][j] for j in cols] for i in rows])
        witness = xb.certify(B).witness
        claim = {"matrix": {"family": "simple", "tan": list(map(str, tangents))}, "pivot": "complete"}
        claim |= {"kind": "pivoted", "growth": str(run["growth"] + rng.choice([0, 0, 1]))}
        if witness:
            claim |= {"kind": "not-pivoted", "witness": witness.place(), "order": {"rows": rows, "cols": list(cols)}}
        found = xb.verify(document | {"claim": claim, "proof": {"lemma": "sorted-butterfly"}}).verdict
        outcomes.add(found)
        if found == "proved":
            assert claim["growth"] == str(run["growth"]) and (
                not witness or run["rows"] == run["cols"] == tuple(range(8))
            )
    assert outcomes == {"proved", "rejected"}


@pytest.mark.parametrize("pivot", oracle.PIVOTS[1:])
def test_repair(pivot):
    rng = np.random.default_rng(0)
    ties = xb.hadamard_build(12).to_numpy() / 3
    for X in (ties, ties[:7], ties[:, :7], xb.gallery("sine", 9).to_numpy(), 1e-30 * ties):
        run = xb.factor(X, pivot)
        noisy = X[np.ix_(run.rows, run.cols)] * (1 + 1e-13 * rng.standard_normal(X.shape))
        result = xb.repair(noisy, pivot)
        repaired = np.array(result.matrix.tolist())
        found = oracle.eliminate(repaired.tolist(), pivot)
        assert list(found["rows"]) == sorted(found["rows"]) and list(found["cols"]) == sorted(found["cols"])
        change = max(abs(x - F(y)) for x, y in zip(repaired.ravel(), noisy.ravel())) / F(abs(noisy).max())
        assert (result.growth, result.distance) == (found["growth"], change) and change < 1e-8
        assert max(len(str(abs(x.numerator))) for x in repaired.ravel()) <= 21
        assert xb.verify(xb.certificate(result)).verdict == "proved"
    assert (
        xb.repair([[2, 1], [1, 1]], pivot).distance == 0 and xb.repair([[0, 1], [1, 0]], pivot).verdict == "undecided"
    )
    assert xb.repair([["sqrt(2)", 1], [1, "-1/sqrt(2)"]], pivot).distance < 1e-14


def test_repair_from_the_command_line(cli, file, tmp_path):
    path = file("1 1.00000000001\n-1 1\n")
    assert "repair" in cli("certify", path).out and "repair" not in cli("certify", "[1 2]").out
    result = cli("repair", path, "-o", tmp_path / "r.txt", "--certificate", tmp_path / "r.json", "--json")
    assert result.code == 0 and F(result.json["distance"]) < 1e-10
    assert cli("certify", tmp_path / "r.txt", "--json").json["growth"] == result.json["growth"]
    assert cli("verify", tmp_path / "r.json").code == 0


def test_the_record_of_order_18_is_repaired(shared):
    result = xb.repair(shared / "data/growth/n18_21p2524_A.txt", binary64=True)
    assert abs(result.growth - 21.252448) < 1e-6 and result.distance < 1e-12
