"""Complex entries, from files to certificates. test_complex_oracle.py holds the comparisons with naive elimination."""

import copy
import io
import json
import pickle
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse
import sympy as sp
from sympy import I

import exactbfly as xb

TIED = [[5, 1, "2-i"], ["3+4i", 4, "i"], [1, "1+i", -3]]
HERMITIAN = [[0, "1+i", 2], ["1-i", 0, "3i"], [2, "-3i", 1]]
FOURIER_FAMILY = [[1, 1, 1, 1], [1, -1, "exp(I*a)", "-exp(I*a)"], [1, 1, -1, -1], [1, -1, "-exp(I*a)", "exp(I*a)"]]
MM = "%%MatrixMarket matrix "


def is_accepted(document):
    return xb.verify(document).verdict == "proved"


def gaussian(seed, order):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(order, order)) + 1j * rng.normal(size=(order, order))


# Known answers


def test_abs1_swaps_where_the_modulus_does_not(cli):
    for flags, rows in (((), [0, 1]), (("--magnitude", "modulus"), [0, 1]), (("--magnitude", "abs1"), [1, 0])):
        assert cli("factor", "5 1; 3+3i 2", "--pivot", "partial", *flags, "--json").json["rows"] == rows
    assert scipy.linalg.lu_factor([[5, 1], [3 + 3j, 2]])[1].tolist() == [1, 1]


def test_the_moduli_of_fouriers_pivots(cli):
    root = sp.sqrt(3)
    for order, moduli in ((4, [1, 2, 2, 4]), (6, [1, 2, root, 2 * root, 3, 6])):
        data = cli("factor", "--gallery", f"fourier:{order}", "--json").json
        assert [abs(sp.S(x)) for x in data["pivots"]] == moduli and data["growth"] == str(order)


def test_an_exact_tie_and_a_near_miss():
    assert xb.factor([[5, 1], ["3+4i", 1]], "partial").ties[0] == 2
    for entry, verdict in (("3+4i", "proved"), ("3+1e-30+4i", "refuted"), ("3-1e-30+4i", "proved")):
        result = xb.certify([[5, 1], [entry, 1]], "partial")
        assert result.verdict == verdict and is_accepted(xb.certificate(result))
    assert xb.certify([[1, "exp(2*pi*I/7)*(1+1e-30)"]]).verdict == "refuted"
    assert xb.certify([["exp(I)", "exp(2*pi*I/7)", "(1+I)/sqrt(2)"]]).verdict == "proved"


def test_growth_is_by_modulus_under_abs1():
    result = xb.certify([["3+3i", 5], [0, 1]], magnitude="abs1")
    assert (result.verdict, result.growth) == ("proved", 1) and is_accepted(xb.certificate(result))


def test_abs1_changes_nothing_for_a_real_matrix():
    A = [[1, 2, -3], [3, 1, 2], [2, -3, 1]]
    for function in (xb.certify, xb.ties):
        assert xb.certificate(function(A, magnitude="abs1"))["claim"] == xb.certificate(function(A))["claim"]


# From a file to a certificate


def test_a_file_gets_a_verified_certificate(cli, file, tmp_path):
    path = file(MM + "array complex general\n2 2\n5 0\n3 4\n1 0\n0 -2.5\n")
    assert cli("certify", path, "-o", tmp_path / "proof.json").code == 0
    assert "complex matrix [[5, 1], [3 + 4*I, -5*I/2]] is completely" in cli("verify", tmp_path / "proof.json").out


def test_the_public_complex_file(shared):
    path = shared / "data/matrix_market/complex.mtx"
    assert np.array_equal(xb.matrix(path).to_numpy(), scipy.io.mmread(path))
    assert is_accepted(xb.certificate(xb.certify(path)))


def changed(document, *path, to):
    forged = copy.deepcopy(document)
    holder = forged["claim"]
    for key in path[:-1]:
        holder = holder[key]
    if to is None:
        del holder[path[-1]]
    else:
        holder[path[-1]] = to
    return forged


def test_mutated_certificates_are_rejected():
    entry = ("matrix", "entries", 1, 0)
    forgeries = {
        xb.certify(TIED): [
            (*entry, "3 + 4*I + I/10**30"),
            (*entry, "I*I*6"),
            (*entry, "sqrt(-25)"),
            ("growth", "sqrt(2)"),
            ("growth", "-1"),
            ("growth", "I"),
            ("magnitude", "abs1"),
            ("numbers", None),
            ("let", [["I", "0"]]),
        ],
        xb.certify([[5, 1], ["3+3i", 2]], "partial", magnitude="abs1"): [("magnitude", None), (*entry, "3 + 2*I")],
        xb.ties(gallery="fourier:5"): [("paths", "7"), ("growth_max", "sqrt(26)"), ("patterns", 0, 1, "2")],
        xb.certify([[2, "t*I"], ["exp(I)", 1]], where="0<=t<=1"): [("where", ["0 <= t <= 3"]), (*entry, "3*I")],
        xb.ldl(HERMITIAN): [(*entry, "1 + I"), ("matrix", "entries", 2, 2, "1 + I"), ("inertia", [1, 2, 0])],
        xb.hadamard_check(gallery="fourier:6"): [("root_order", 3), ("root_order", 12), (*entry, "I"), (*entry, "2")],
    }
    for result, changes in forgeries.items():
        document = xb.certificate(result)
        assert document["version"] == 4 and is_accepted(document)
        for *path, value in changes:
            assert xb.verify(changed(document, *path, to=value)).verdict == "rejected", (result, path, value)


# Regions


@pytest.mark.parametrize("magnitude", ["modulus", "abs1"])
@pytest.mark.parametrize("function", [xb.certify, xb.cases, xb.ties, xb.bound])
def test_every_question_on_a_region_is_certified(function, magnitude):
    for A, where in ((FOURIER_FAMILY, "0 < a < pi/2"), ([[1, "t*I"], ["t + I/2", 1]], "-1/2 <= t <= 1/2")):
        result = function(A, where=where, magnitude=magnitude)
        assert result.verdict != "undecided" and is_accepted(xb.certificate(pickle.loads(pickle.dumps(result))))


def test_a_family_is_proved_as_far_as_it_holds():
    assert xb.certify(FOURIER_FAMILY, where="0 <= a <= 2*pi").growth == 4
    assert xb.certify([[5, "t + 4*I"]], where="-3 <= t <= 3").verdict == "proved"
    assert xb.certify([[5, "t + 4*I"]], where="-3 <= t <= 3.01").witness.point["t"] > 3
    result = xb.bound([[1, "exp(I*a)"], [1, "I"]], where="-pi <= a <= 0")
    assert result.lower <= 2 <= result.upper


def test_i_is_a_symbol_only_where_the_region_says_so():
    assert xb.certify([[1, "2*i"]], where="0 < i < 1/2").verdict == "proved"
    assert xb.certify([[1, "2*i*t"]], where="0 < t < 1").verdict == "refuted"
    assert "i read as the region's real symbol" in xb.matrix("[1 i]", where="0 < i < 1").note
    assert "i read as the imaginary unit" in xb.matrix("[1 i]").note
    assert xb.identity(sp.Symbol("i") ** 2, -1).verdict == "refuted"
    with pytest.raises(xb.InputError, match="may be the imaginary unit"):
        xb.matrix("[1 2i]", where="0 < i < 1")


@pytest.mark.parametrize(
    "call",
    [
        lambda: xb.repair(TIED),
        lambda: xb.sgn(TIED),
        lambda: xb.hadamard_classify(xb.gallery("fourier:4")),
        lambda: xb.butterfly(tan="1+2*I"),
        lambda: xb.matrix(TIED).to_numpy(np.float64),
        lambda: xb.matrix([["t"]], where="0<t<1").at(t=1j),
        lambda: xb.inequality("0 <= t + sqrt(-1)", "0<t<1"),
        lambda: xb.inequality(sp.Le(0, sp.Symbol("t") + I, evaluate=False), "0<t<1"),
        lambda: xb.ldl_audit(HERMITIAN, precision=24),
    ],
)
def test_what_does_not_apply_says_so(call):
    with pytest.raises(xb.InputError, match="complex"):
        call()


# Reading and writing

READINGS = {
    "[1+2i 1+2j; 1+2im 1+2*I]": [[1 + 2 * I] * 2] * 2,
    "[1 +2i; 3 4]": [[1, 2 * I], [3, 4]],
    "[1 + 2i; 3]": [[1 + 2 * I], [3]],
    "[1+2i 3]'": [[1 - 2 * I], [3]],
    "[1+2i 3].'": [[1 + 2 * I], [3]],
    "[1, I; 2, 3]~": [[1, 2], [I, 3]],
    "np.array([[1j, 2]]).conj().T": [[-I], [2]],
    "np.array([[1. +2.j, 3.5-1.j]])": [[1 + 2 * I, F(7, 2) - I]],
    "[[1. +2.j  3.5-1.j]\n [0. +0.j  1. +0.j]]": [[1 + 2 * I, F(7, 2) - I], [0, 1]],
    "{{1, 2 I}}": [[1, 2 * I]],
    "matrix([1, %i], [2*%i, 3])": [[1, I], [2 * I, 3]],
    "1.0000 + 2.0000i   3.0000 - 1.0000i\n": [[1 + 2 * I, 3 - I]],
    "     [,1] [,2]\n[1,] 1+ 2i 3-1i\n[2,] 0+10i 1+0i\n": [[1 + 2 * I, 3 - I], [10 * I, 1]],
    "[1 2 %i+1\n3 4 %i+2\n]": [[1, 2], [3, 4]],
    "[1 2 %i, j\n3 4]": [[1, 2], [3, 4]],
    "[1 2; 3 4] %i*2": [[1, 2], [3, 4]],
    "matrix([1, %i + 1], [3,\n%i])": [[1, 1 + I], [3, I]],
    "A: %i*matrix([1, 2]);": [[I, 2 * I]],
    "i^2 i^3\n1 2\n": [[-1, -I], [1, 2]],
    "conj(i) i\n1 2\n": [[-I, I], [1, 2]],
    "[[+1.125+1.j +2.   +0.j]\n [+2.   +0.j +1.   +1.j]]": [[F(9, 8) + I, 2], [2, 1 + I]],
    "i 1 i\n1 1 i\n": [[I, 1, I], [1, 1, I]],
    "exp(I*pi/3) exp(I*pi/5)\n1 2\n": [[sp.exp(I * sp.pi / 3), sp.exp(I * sp.pi / 5)], [1, 2]],
    "let w = exp(2*pi*I/3)\nw^2 w^3\n": [[-F(1, 2) - sp.sqrt(3) * I / 2, 1]],
    r"\begin{pmatrix} i & e^{\pi i/2} & \frac{1+\mathrm{i}}{2}\end{pmatrix}": [[I, I, (1 + I) / 2]],
    MM + "coordinate complex hermitian\n2 2 2\n1 1 3 0\n2 1 1 2\n": [[3, 1 - 2 * I], [1 + 2 * I, 0]],
    MM + "array complex hermitian\n2 2\n3 0\n1 2\n0 0\n": [[3, 1 - 2 * I], [1 + 2 * I, 0]],
    MM + "array complex symmetric\n2 2\n3 1\n1 2\n0 0\n": [[3 + I, 1 + 2 * I], [1 + 2 * I, 0]],
    MM + "array complex skew-symmetric\n2 2\n1 2\n": [[0, -1 - 2 * I], [1 + 2 * I, 0]],
    "# name: A\n# type: complex matrix\n# rows: 1\n# columns: 2\n (1,2) (0.5,0)\n": [[1 + 2 * I, F(1, 2)]],
}


@pytest.mark.parametrize("text", READINGS)
def test_readings(text):
    assert xb.matrix(text) == READINGS[text]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[1/2i 1]", "--format matlab"),
        ("[1.00 E-5, 2.00 E-5*I; 3.00 E-5, 4.00 E5]", "--format pari"),
        ("[1.00 E-5 2.00 E-5]\n\n[3.00 E-5 4.00 E-5]\n", "PARI"),
        ("1.00 E-5 2.00 E-5\n3.00 E-5 4.00 E-5\n", "PARI"),
        ("1 %i\n2 %i\n", "Maxima's unit"),
        ("%i,1\n1,2\n3,4\n", "Maxima's unit"),
        ("%i*\nmatrix([1,2],[3,4])", "Maxima's unit"),
        ("[ 2 %i  1 ]\n[         ]\n[ 3 %i  1 ]\n", "Maxima's unit"),
        ("i,1,2\n1,5,6\n2,7,8\n", "--header"),
        ("i 1 2\nj 3 4\n", "may be labels"),
        ("i: 9$\nmatrix([1, i], [2, 3]);", "sets i"),
        ("for j in range(3):\n    A = np.array([[1, j], [3, 4]])", "sets j"),
        ("matrix(c(complex(1,3),0,1,2),2)", "is a length"),
        ("[2i^2 1]", "--format matlab"),
        ("[[1j], [2]]'", "prime may conjugate"),
        ("np.array([[1j, 2]], dtype=float)", "is real"),
        ("np.array([[1j, 2]]).astype(float)", "changes the matrix"),
        ("Hermitian([1 im; im 2])", "not Hermitian"),
        (r"\begin{pmatrix} I & 0 \\ 0 & I\end{pmatrix}", "identity matrix"),
        (MM + "array complex hermitian\n1 1\n3 1\n", "real diagonal"),
        (MM + "array real general\n1 1\n3+i\n", "header says real"),
        ("[" + "*".join(["(pi+I)"] * 40) + "]", "terms"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(xb.InputError, match=cause):
        xb.matrix(text)


@pytest.mark.parametrize("header", ["i j", "i-1 i", "i/2 j/2"])
def test_a_header_in_i_and_j_stays_one_and_says_so(header):
    with pytest.warns(xb.ReadingWarning, match="read as a header"):
        assert xb.matrix(f"{header}\n1 2\n3 4\n") == [[1, 2], [3, 4]]


@pytest.mark.parametrize("entry", ["2*t", "2*t*I"])
def test_a_refutation_is_found_beside_a_common_zero(entry):
    assert xb.certify([["t", entry]], where="-1 <= t <= 1").verdict == "refuted"


def test_cases_by_abs1_are_certified_on_a_wall_where_a_part_vanishes():
    family = [["t+2*I", "t"], ["t", "t"], ["1+t*I", "t"]]
    result = xb.cases(family, "partial", where="0 <= t <= 2", magnitude="abs1")
    assert xb.verify(xb.certificate(result)).verdict == "proved"


def test_a_symbol_that_is_declared_imaginary_is_refused():
    with pytest.raises(xb.InputError, match="not to be real"):
        xb.certify([[1, sp.Symbol("t", imaginary=True)]], where="0 < t < 1")


@pytest.mark.filterwarnings("error")
def test_a_zero_part_raises_no_warning_in_half_precision():
    assert xb.factor_float("[1 i; 0 2]", precision="binary16").rank == 2


def test_paris_exponents():
    assert xb.matrix("[1.00 E-5, 2.5 E3*I]", format="pari") == [[F(1, 10**5), 2500 * I]]


@pytest.mark.parametrize("order", range(2, 9))
def test_every_run_of_a_small_fourier_matrix_has_its_order_as_growth(order):
    result = xb.ties(gallery=f"fourier:{order}")
    assert result.verdict == "proved" and result.growth_min == result.growth_max == order
    assert xb.verify(xb.certificate(result)).verdict == "proved"


def test_other_libraries_values_and_files(file):
    X = gaussian(0, 3)
    for data in (X, X.tolist(), mpmath.matrix(X.tolist()), scipy.sparse.csr_array(X), xb.matrix(X).to_sympy()):
        assert np.array_equal(xb.matrix(data), X)
    for save in (lambda f: np.save(f, X), lambda f: scipy.io.savemat(f, {"A": X}), lambda f: np.savez(f, A=X)):
        save(stream := io.BytesIO())
        assert np.array_equal(xb.matrix(file(stream.getvalue())), X)
    assert xb.matrix(xb.matrix(X).to_mpmath()) == X and xb.matrix(xb.matrix(X).to_arb()) == X
    assert not xb.matrix(X.real + 0j).is_complex
    assert xb.matrix([[sp.Integer(-1) ** sp.Rational(1, 3)]]) == [["exp(I*pi/3)"]]


@pytest.mark.parametrize("format", ["text", "mtx", "latex", "matlab", "julia"])
def test_what_is_written_is_read_back(format):
    for A in (xb.matrix(TIED) / 3, xb.matrix([["exp(2*pi*I/5)", "sqrt(2) - I/4"], ["10^30 + I/7", "-I"]])):
        assert xb.matrix(xb.write(A, format=format)) == A


def test_other_programs_read_what_is_written():
    A = xb.matrix(TIED) / 4
    assert np.array_equal(scipy.io.mmread(io.StringIO(xb.write(A, format="mtx"))), A.to_numpy())
    assert np.array_equal(np.loadtxt(io.StringIO(xb.write(A, format="csv")), complex, delimiter=","), A.to_numpy())


# Floats


@pytest.mark.parametrize("seed", range(4))
def test_lapack_follows_the_magnitudes_that_its_source_names(seed):
    X = gaussian(seed, 14)
    for solver, pivot, own, other in (
        ("zgetrf", "partial", "abs1", "modulus"),
        ("zgetc2", "complete", "modulus", "abs1"),
    ):
        result = xb.audit(X, solver=solver)
        assert result.verdict == "proved" and result.within_bound and 0 < result.residual < 1e-14
        assert result.rows == xb.factor(X, pivot, magnitude=own).rows == xb.factor_float(X, pivot, magnitude=own).rows
        assert np.allclose(result.float_pivots, xb.factor_float(X, pivot, magnitude=own).pivots, rtol=1e-11)
        wrong, by_the_other = xb.audit(X, solver=solver, magnitude=other), xb.factor(X, pivot, magnitude=other)
        if (by_the_other.rows, by_the_other.cols) != (result.rows, result.cols):
            assert wrong.verdict == "refuted" and not wrong.rounding_explains
        else:
            assert (seed, solver) in ((1, "zgetrf"), (3, "zgetrf"))


def test_an_audit_takes_what_libraries_return(cli, tmp_path):
    X = gaussian(5, 6)
    lu, ipiv = scipy.linalg.lu_factor(X)
    assert xb.audit(X, solver=scipy.linalg.lu(X.astype(np.complex64))).within_bound
    np.save(tmp_path / "A.npy", X)
    for change, holds in ((0, True), (1e-12j, False)):
        np.save(tmp_path / "lu.npy", lu + change)
        data = cli("compare", tmp_path / "A.npy", "--ipiv", ipiv.tolist(), "--lu", tmp_path / "lu.npy", "--json").json
        assert (data["verdict"], data["within_bound"]) == ("proved", holds)
        assert [complex(sp.S(x)) for x in data["float_pivots"]] == pytest.approx((lu + change).diagonal())


@pytest.mark.parametrize("precision", [53, 24, "binary16", "bfloat16", 113, "decimal:4"])
def test_complex_floats_of_each_kind(precision):
    A, b = xb.gallery("fourier:5"), ["1+i", 2, 3, "-i", 0]
    result = xb.solve(A, b, "partial", precision=precision)
    run, eps = pickle.loads(pickle.dumps(result.comparison.rounded)), result.comparison.rounded.floats().eps
    L, U = (np.array(X, dtype=complex) for X in (run.L, run.U))
    assert np.abs(L @ U - A.to_numpy()[list(run.rows)]).max() < max(10 * float(eps), 1e-14)
    assert 0 < result.forward_error < 20 * float(eps) and result.condition == pytest.approx(5)
    assert A @ xb.matrix([[x] for x in result.x]) == [[x] for x in b]
    assert json.dumps([result.to_json(), result.comparison.to_json(), run.show_steps().to_json()])


def test_floats_break_fouriers_ties():
    result = xb.compare(gallery="fourier:12")
    assert (result.cause, result.gap) == ("tie", 0)
    assert xb.compare(gallery="fourier:12", tol="1000*eps").first_divergence is None


def test_balls_enclose_the_pivots():
    A = [[1, "2+i"], ["7i", 3]]
    balls = pickle.loads(pickle.dumps(xb.factor_float(A, arithmetic="balls")))
    assert [complex(x) for x in balls.pivots] == pytest.approx([complex(x) for x in xb.factor(A).pivots])


# Hermitian matrices


@pytest.mark.parametrize("solver", ["zhetrf", "ldl"])
def test_hermitian_runs_agree_with_lapack(solver):
    for seed in range(6):
        X = gaussian(seed, 7)
        X += X.conj().T
        for triangle in ("lower", "upper"):
            result = xb.ldl_audit(X, solver=solver, triangle=triangle)
            assert result.verdict == "proved" and result.float_inertia == result.inertia
            assert result.inertia.positive == (np.linalg.eigvalsh(X) > 0).sum()
            assert float(result.to_json()["pivot_error"]) < 1e-13


def test_a_hermitian_family_and_a_matrix_that_is_only_symmetric():
    run = xb.ldl([[2, "exp(I*a)"], ["exp(-I*a)", -1]], where="0 < a < 1")
    assert tuple(run.inertia) == (1, 1, 0) and is_accepted(xb.certificate(run))
    for A in ([[1, "i"], ["i", 1]], [["i"]]):
        with pytest.raises(xb.InputError, match="not Hermitian"):
            xb.ldl(A)
    assert xb.ldl([[1, 7], ["i", 1]], triangle="lower").matrix == [[1, "-i"], ["i", 1]]


# Hadamard matrices


def test_complex_hadamard_matrices(cli):
    for order in (3, 4, 6, 7):
        data = cli("hadamard", "check", "--gallery", f"fourier:{order}", "--json").json
        assert (data["verdict"], data["roots_of_unity"], data["root_order"]) == ("proved", True, order)
    for z, are_roots, order in (
        ("(1+I)/sqrt(2)", True, 8),
        ("(-1+I*sqrt(3))/2", True, 6),  # with its negative
        ("(3+4*I)/5", False, None),
        ("(1+2*sqrt(2)*I)/3", False, None),
        ("exp(I)", None, None),
    ):
        result = xb.hadamard_check([[1, z], [1, f"-({z})"]])
        assert (result.verdict, result.roots_of_unity, result.root_order) == ("proved", are_roots, order)
        assert is_accepted(xb.certificate(result))


def test_what_is_not_complex_hadamard():
    for A, key in (([[1, "i"], [1, 1]], "rows"), ([[1, "i"], [1, "-i*(1+1e-30)"]], "col"), ([[2, 2], [2, -2]], "col")):
        result = xb.hadamard_check(A)
        assert result.verdict == "refuted" and key in result.witness and is_accepted(xb.certificate(result))


# Arguments


def test_arguments_leave_out_no_step():
    results = [
        xb.certify(TIED),
        xb.certify(TIED, "scaled", magnitude="abs1"),
        xb.certify([[2, "exp(I*a)"], ["t*I", 1]], where="0 <= a <= 1, 0 <= t <= 1"),
        xb.ties(gallery="fourier:3"),
        xb.compare(gallery="fourier:5", pivot="partial", magnitude="abs1"),
        xb.audit(TIED, solver="zgetrf"),
    ]
    for result in results:
        argument, names = xb.argument(result), {}
        assert "The entries are complex" in argument.markdown() and "leaves out" not in argument.markdown()
        for cell in json.loads(argument.notebook())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
