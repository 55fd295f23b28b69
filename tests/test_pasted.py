"""Matrices as people paste them: literals, console displays, and the lines around them."""

import random
import re
import shlex
from fractions import Fraction as F

import numpy as np
import pytest
import sympy as sp
from effort import counts

import exactbfly as xb

pytestmark = pytest.mark.filterwarnings("ignore::exactbfly.ReadingWarning")

A = [[4, -7, 1], [2, 5, 9]]
ROWS = "4 -7 1\n2 5 9\n"
LIST = "[[4, -7, 1], [2, 5, 9]]"
BRACES = "{{4, -7, 1}, {2, 5, 9}}"
LATEX = "\\begin{pmatrix}\n4 & -7 & 1 \\\\\n2 & 5 & 9\n\\end{pmatrix}"
LITERALS = [
    "[4 -7 1; 2 5 9]",
    "[4, -7, 1\n 2, 5, 9]",
    "Int[4 -7 1; 2 5 9]",
    "sym([4 -7 1; 2 5 9])",
    "Mat([4,-7,1;2,5,9])",
    f"np.array({LIST})",
    "np.array(\n  [[4, -7, 1],  # first\n   [2, 5, 9]],\n  dtype=np.int64,\n)",
    "np.array(((4, -7, 1), (2, 5, 9)))",
    f"torch.tensor({LIST}, dtype=torch.float32, device='cpu')",
    f"sp.Matrix({LIST})",
    "Matrix(2, 3, [4, -7, 1, 2, 5, 9])",
    f"matrix(QQ, {LIST})",
    "matrix(ZZ, 2, 3, [4, -7, 1, 2, 5, 9])",
    "matrix([4, -7, 1], [2, 5, 9])",
    "matrix(c(4, 2, -7, 5, 1, 9), 2)",
    "matrix(c(4L, -7, 1,\n 2, 5, 9), ncol = 3, byrow = TRUE)",
    "rbind(c(4, -7, 1), c(2, 5, 9))",
    "cbind(c(4, 2), c(-7, 5), c(1, 9))",
    "structure(c(4, 2, -7, 5, 1, 9), dim = c(2L, 3L))",
    "<<4,2>|<-7,5>|<1,9>>",
    "<<4|-7|1>,<2|5|9>>",
    "<4,-7,1;2,5,9>",
    BRACES,
    LATEX,
    r"\left[\begin{array}{ccc} 4 & -7 & 1 \\ 2 & 5 & \frac{18}{2} \\ \end{array}\right]",
]
DISPLAYS = [
    ROWS,
    "4,-7,1\n2,5,9\n",
    "4\t-7\t1\n2\t5\t9\n",
    "[ 4 -7  1]\n[ 2  5  9]\n",
    "[4 -7 1]\n\n[2 5 9]\n",
    "⎡4  -7  1⎤\n⎢        ⎥\n⎣2  5   9⎦\n",
    "  Columns 1 and 2\n\n 4 -7\n 2 5\n\n  Column 3\n\n 1\n 9\n",
]
WHOLE = [
    f"double A[2][3] = {BRACES};",
    "static const int A[2][3] = {4, -7, 1, 2, 5, 9};",
    "double[][] a = new double[][] {\n {4, -7, 1}, // first\n {2, 5, 9} /* second */\n};",
    "Eigen::MatrixXd A(2, 3);\nA << 4, -7, 1, 2, 5, 9;",
    "A << 4, -7, 1,\n     2, 5, 9;",
    f">>> import numpy as np\n>>> A = np.array([[4, -7, 1],\n...     [2, 5, 9]])\n>>> A\narray({LIST})",
    f"In [1]: B / 2\nOut[1]: \narray({LIST})",
    f">> A = [4 -7 1; 2 5 9]\n\nA =\n\n{ROWS}",
    f">> B'\n\nans =\n\n{ROWS}",
    f"julia> B\n2×3 Matrix{{Int64}}:\n{ROWS}",
    "> B\n     [,1] [,2]\n[1,]    4   -7\n[2,]    2    5\n     [,3]\n[1,]    1\n[2,]    9",
    "? B\n%1 = \n[4 -7 1]\n\n[2 5 9]",
    "(%i1) B;\n      [ 4  - 7  1 ]\n(%o1) [           ]\n      [ 2  5    9 ]",
    f"In[1]:= m = {BRACES} // MatrixForm",
    f"$$\nA =\n{LATEX}.\n$$",
    f"import numpy as np\nn = 3\nA = np.array({LIST})\ntol = 1e-9\nprint(A)\nP, L, U = scipy.linalg.lu(A)",
    "clear; A = [4 -7 1; 2 5 9]; [L, U] = lu(A)",
    f"%{{\n1 1 1\n%}}\n{ROWS}",
    f"=== Results ===\nn = 2, seed = 7\nFrom https://example.org/a/\n{ROWS}-----\ndet = 3/2\nAll done here.",
    f"```\n{ROWS}```",
]


@pytest.mark.parametrize("text", LITERALS + [f"A = {text};" for text in LITERALS] + DISPLAYS + WHOLE)
def test_one_matrix_in_many_forms(text, file):
    assert xb.matrix(file(text)).tolist() == A


@pytest.mark.parametrize("text", LITERALS)
def test_a_literal_stands_in_place_of_a_file(text, cli):
    assert xb.matrix(text).tolist() == A
    assert cli("factor", text, "--json").json["rank"] == 2


def test_a_file_of_that_name_comes_first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "[1 2]").write_text("3 4")
    assert xb.matrix("[1 2]").tolist() == [[3, 4]] and xb.matrix("1 2; 3 4").shape == (2, 2)
    with pytest.raises(xb.InputError, match="No such file"):
        xb.matrix("[1] data.txt")


M = sp.Matrix(A)
ABOVE = {"H = 1/sqrt(2) *": M / sp.sqrt(2), "1.0e+03 *": 1000 * M, "H = -": -M, "H = -1/2 * ...": -M / 2, "3·": 3 * M}
BELOW = {"/ 4": M / 4, "* pi": M * sp.pi, "'": M.T, ".T": M.T, "^T": M.T, "' / 2": M.T / 2}
NOT_APPLIED_ABOVE = [
    *("A = eye(2) -", "A = eye(2) - ...", "A = np.eye(2) - \\", "B @", "A = B *", "A = 1 + 2 *", "A = 2 /", "A = 2 ^"),
    *("A +=", "inv(", "A = kron(B,", "1/2", "H = 1/sqrt(n)", "H = 2", "sqrt(2)", "pi", "-", "½", "A = B \\"),
    *("2 times", "the transpose of", "Scale factor 1000", "Inverse[", "B ⊗", "2 *\nA title", "Let H = 1/sqrt(2)"),
]
NOT_APPLIED_BELOW = [
    *("+ eye(2)", "- B", "- 1", "* B", "^-1", "^2", "* 2 + 1", "@ B", ")", "T", "times 2", "transposed", "mod 7"),
    *("ans = ans'", "A(1,1) = 0", "A = 2*A", "A *= 2", "A.sort()", "%*% B", "// Inverse", "all divided by 3"),
    *("for i in range(2): A[i][i] = 0", "B = A; B[0] = 1", "lu!(A)", "x 10", "* [1 0; 0 1]", "0.5", ".inv()"),
]


def read_or_refused(text, file):
    try:
        return xb.matrix(file(text)).to_sympy()
    except xb.InputError:
        return None


@pytest.mark.parametrize("body", LITERALS + DISPLAYS)
def test_factors_and_transposes_are_applied(body, file):
    body = body.rstrip()
    for above, expected in ABOVE.items():
        assert xb.matrix(file(f"{above}\n{body}")).to_sympy() == expected, above
    for below, expected in BELOW.items():
        assert xb.matrix(file(f"{body}\n{below}")).to_sympy() == expected, below


@counts(600, 4000)
def test_surrounded_matrices_are_read_rightly_or_refused(file, count):
    """Each surrounding line comes with what it does to the matrix; None means that only a refusal is right."""
    rng, outcomes = random.Random(0), set()
    harmless = ["", "", "A test matrix", "% a comment", "# 2 *", "----"]
    above = [("", lambda X: X), ("2/3 *", lambda X: 2 * X / 3), ("A = -", lambda X: -X), ("A =", lambda X: X)]
    below = [("", lambda X: X), ("/ 5", lambda X: X / 5), ("'", lambda X: X.T)]
    above += [(text, None) for text in NOT_APPLIED_ABOVE]
    below += [(text, None) for text in NOT_APPLIED_BELOW]
    for _ in range(count):
        body = rng.choice(LITERALS + DISPLAYS).rstrip()
        (before, first), (after, second) = (rng.choice(lines[: rng.choice([3, 99])]) for lines in (above, below))
        gap = rng.choice(["\n", "\n", "\n\n", "\n# note\n"])
        text = gap.join([rng.choice(harmless), before, body, after, rng.choice(harmless)])
        found = read_or_refused(text, file)
        if found is not None and first is None and body.startswith("\\"):
            # In LaTeX a line end is only a space, so that a value above the matrix is its factor.
            factor = -1 if before == "-" else sp.sympify(before.split("=")[-1])
            assert second and found == second(M * factor), text
            continue
        assert found is None or (first and second and found == second(first(M))), text
        outcomes.add(found is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A = (1/2) * [4 -7 1; 2 5 9]' / 3", M.T / 6),
        (f"-np.array({LIST}).T * sp.Rational(1, 2)", -M.T / 2),
        (f"Transpose[2 {BRACES}]", 2 * M.T),
        (f"{BRACES} // Transpose", M.T),
        ("t(matrix(c(4, 2, -7, 5, 1, 9), nrow = 2))", M.T),
        ("[4,-7,1;2,5,9]~", M.T),
        (f"H = \\frac{{1}}{{\\sqrt2}} {LATEX}^{{\\top}}", M.T / sp.sqrt(2)),
        ("[[np.float64(0.1), np.sqrt(2), S(1)/3]]", sp.Matrix([[sp.Rational(0.1), sp.sqrt(2), sp.Rational(1, 3)]])),
        ("double A[1][2] = {{0.1, 1.0/3}};", sp.Matrix([[sp.Rational(0.1), sp.Rational(1 / 3)]])),
        ("array([[0.1]], dtype=float32)", sp.Matrix([[sp.Rational(float(np.float32(0.1)))]])),
        ("{{2 Pi}, {3 Sqrt[2]}}", sp.Matrix([2 * sp.pi, 3 * sp.sqrt(2)])),
        ("sp.Matrix([1, 2])", sp.Matrix([1, 2])),
        (
            "3×3 UpperTriangular{Int64, Matrix{Int64}}:\n 1 2 3\n ⋅ 4 5\n ⋅ ⋅ 6",
            sp.Matrix(3, 3, [1, 2, 3, 0, 4, 5, 0, 0, 6]),
        ),
    ],
)
def test_what_a_form_means(text, expected, file):
    assert xb.matrix(file(text)).to_sympy() == expected


def test_what_sympy_and_numpy_print(file):
    X = sp.Matrix([[sp.sqrt(2) / 2, sp.Rational(-123, 457), 1 + sp.sqrt(3)], [-sp.pi, 0, 2 * sp.sqrt(5)]])
    for text in (sp.pretty(X, use_unicode=True), sp.latex(X), repr(X), str(X.tolist()), sp.mathematica_code(X)):
        assert xb.matrix(file(text)).to_sympy() == X, text
    Y = np.random.default_rng(0).integers(-999, 999, (30, 30)) / 8
    for text in (str(Y), repr(Y)):
        assert xb.matrix(file(text)).tolist() == Y.tolist()


def test_our_own_latex_reads_back(file):
    entries = ["-1/3", "sqrt(2)-1", "-2**(2/3)/7", "cos(1)**2", "pi^2", "exp(2)", "E", "atan(1/2)*log(3)", "10^50"]
    entries += [
        "CRootOf(x**3-3*x+1,1)",
        "sin(pi/7)/tan(1/2)",
        "(1+sqrt(2))^3",
        "t1^2*theta/(1+t_2)",
        "Abs(t1-2)",
        "ab*t1",
    ]
    where = "0<t1<1, 0<t_2<1, 0<theta<1, 0<ab<1"
    for entry in entries:
        X = xb.matrix([[entry, 1]], where=where)
        assert xb.matrix(file(xb.write(X, format="latex")), where=where) == X, entry
    factors = xb.factor(A)
    assert xb.matrix(file(xb.write(factors, format="latex")), select="U") == factors.U


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A = eye(2) - ...\n[1 0; 0 3]", r"line 1: 'eye\(2\) -' changes"),
        (f"2*{LIST}", "repeats its rows"),
        ("np.array([[7//2, 1]])", "rounds down"),
        ("double A[1][2] = {{1/2, 1}};", "cut short"),
        (f"double A[3][3] = {BRACES};", "3 x 3"),
        ("double A[4] = {1, 2, 3, 4};", "rows or columns"),
        (f"glm::mat2x3 A = {BRACES};", "not known"),
        ("A << 1, 2, 3, 4;", "size is not declared"),
        (f"matrix(GF(7), {LIST})", r"GF\(7\)"),
        (f"np.array({LIST}) % p", "% p"),
        ("matrix(c(1, 2, 3), 2, 2)", "do not fill"),
        ("Matrix([1, 2])", "column"),
        ("[1; 2;; 3; 4]", "Julia"),
        ("A(2:3, 2:3) = [1 2; 3 4]", "part of the matrix"),
        ("pi = 3;\nA = [pi 1]", "sets pi"),
        ("1 2\n3 4'", "4'"),
        ("1 2\n3 4 *", "line 2"),
        ("3×3 Matrix{Int64}:\n1 2 3\n4 5 6", "another size"),
        ("9×9 Matrix{Int64}:\n1 … 3\n⋮ ⋱\n4 … 6", "left out"),
        ("[[0 1 ... 4]\n [1 1 ... 4]]", "left out"),
        ("Columns 3 through 4\n1 2\n3 4", "columns before these are missing"),
        ("⎡ 2   ⎤\n⎢π   1⎥\n⎢     ⎥\n⎣1   1⎦", "several lines"),
        (r"\begin{bmatrix} 1\frac{1}{2} & 1 \end{bmatrix}", "side by side"),
        ("1 −2х\n3 4", "'−2х'"),
        ("2 *\n%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 5", "line 1 '2 \\*'"),
        ("2 *\n# name: A\n# type: scalar\n5", "line 1 '2 \\*'"),
        ("3\n++\n+-", "line 1: '3'"),
    ],
)
def test_a_refusal_names_the_cause(text, cause, file):
    with pytest.raises(xb.InputError, match=cause):
        xb.matrix(file(text))


@pytest.mark.parametrize("body", ["++\n+-", "F A C 9", "# exactbfly matrix A: 2 x 2\n1 1\n1 -1"])
def test_other_formats_take_a_factor_too(body, file):
    plain = xb.matrix(file(body)).to_sympy()
    assert xb.matrix(file(f"1/2 *\n{body}")).to_sympy() == plain / 2 == xb.matrix(file(f"{body}\n/ 2")).to_sympy()
    assert read_or_refused(f"B -\n{body}", file) is None and read_or_refused(f"{body}\n+ B", file) is None


def test_the_note_quotes_what_was_skipped_and_tells_what_was_applied(file):
    note = xb.matrix(file(f"My matrix\n% by hand\n2 *\n{ROWS}'\nThe end")).note
    for part in ("line 1 'My matrix'", "line 2 '% by hand'", "line 7 'The end'", "multiplied by '2'", "transposed"):
        assert part in note


@pytest.mark.parametrize(
    "text",
    [
        *("t 1\n1 t", "s t\nt s", "x1 2\n1 2\n3 4", "1,234;2\n3;4", "1.234;2\n3;4", "0,1\n5,6\n7,8", "2 2\n5 6\n7 8"),
        *("0,1.5,2.5\n1,3.5,4.5", "1 2\n3 4\n\n5 6\n7 8", "1111\n1010\n1100", "f(x)/g(x)\n1 2 3", "1 2\n3 4\nA = A'"),
        *("A = [1 2]\nA = [3 4]", "1,5;2,5 ", "1 2\nand then\n3 4"),
    ],
)
def test_following_the_advice_gives_a_matrix(text, cli, file):
    message = cli("write", file(text)).err
    flags = [shlex.split(x) for x in re.findall(r"--(?:no-)?(?:header|index)|--(?:decimal|format) \w+", message)]
    attempts = [(text, more) for more in flags]
    if "--select" in message:
        attempts.append((text, ["--select", "1"]))
    if "--where" in message:
        attempts.append((text, ["--where", "0<s<1, 0<t<1, 0<x1<1"]))
    if "delete it" in message:
        lines = text.splitlines()
        del lines[int(re.search(r"line (\d+)", message)[1]) - 1]
        attempts.append(("\n".join(lines), []))
    assert attempts, message
    for changed, more in attempts:
        assert cli("write", file(changed), *more).code == 0, (message, more)


@pytest.mark.parametrize("text", ["t 1\n1 2 3\n4 5", "t = 2;\nA = [t 1]", "oops 1\n1 1/0", "1,5;2.5\n3;4"])
def test_advice_that_would_not_work_is_not_given(text, cli, file):
    result = cli("write", file(text))
    assert result.code == 2 and not re.search("pass --|with --", result.err)


@counts(400, 3000)
def test_plain_numbers_in_bulk_are_what_the_parser_makes_of_them(file, count):
    rng = random.Random(0)
    for _ in range(count):
        text = rng.choice("0123-+.") + "".join(rng.choices("0012789.-+eE/", k=rng.randint(0, 5)))
        try:
            expected = sp.Matrix([[1, xb.matrix([[text]]).to_sympy()[0]]])
        except xb.InputError:
            expected = None
        found = read_or_refused(f"[1,{text}]", file)
        assert found == expected, text
    assert xb.matrix("[0.1, 1e-3, 3]", binary64=True).tolist() == [[F(0.1), F(1e-3), 3]]


@counts(1000, 6000)
def test_the_fuzzed_grammar_reads_or_refuses(file, count):
    rng, outcomes = random.Random(1), set()
    pieces = [*"019-+*/^.,;:=|&<>'\"[]{}()#%$\\ \n", "", "...", "\\\\", "<<", "c(", "matrix(", "\\frac", "⋅", "⎡", "T"]
    for _ in range(count):
        text = rng.choice(LITERALS + DISPLAYS + WHOLE)
        for _ in range(rng.randint(1, 3)):
            k = rng.randrange(len(text) + 1)
            text = text[:k] + rng.choice(pieces) + text[k + rng.choice([0, 1, 1, 7]) :]
        try:
            outcomes.add(min(xb.matrix(file(text)).shape) > 0)
        except xb.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


PASTED = {
    "continued-factor.m": "1/2 1/2; 1/2 -1/2",
    "factor-above-rows.txt": "1/sqrt(2) 1/sqrt(2); 1/sqrt(2) -1/sqrt(2)",
    "matlab-scale.txt": "2500 300; 700 1200",
    "matlab-columns.txt": "4 7 3 5; 9 2 8 6; 5 8 2 9; 6 1 7 4",
    "matrix-and-object.mat": "4 2; 3 1",
    "julia-dots.txt": "4 5 3; 0 7 6; 0 0 4",
    "julia-display.txt": "1 5 3; 2 7 6; 3 6 4",
    "sage-display.txt": "3 7 2; -1 8 5; 9 2 11",
    "torch.txt": "4 2; 6 8; 1 5",
    "trailing-commas.txt": "4 7; 2 5; 8 3",
    "numpy-scalars.txt": "1/2 2; 1 4",
    "sympy-calls.txt": "1/2 2; 1 sqrt(2)",
    "sympy-pretty.txt": "1 1; 1 -1",
    **dict.fromkeys(["bmatrix.tex", "eigen.txt"], "4 7 1; 2 5 9; 8 3 6"),
    **dict.fromkeys(["struct-and-scalar.mat", "octave-with-struct.txt"], "1 2; 3 4"),
    **dict.fromkeys(
        ["sage-call.txt", "c-array.txt", "maxima.txt", "r-call.txt", "maple.txt", "ipython.txt"], "4 7; 2 5"
    ),
}


def test_the_forms_from_bug_reports(shared, cli):
    folder = shared / "data/pasted"
    for name, rows in PASTED.items():
        assert xb.matrix(folder / name) == xb.matrix([row.split() for row in rows.split(";")]), name
    for name, shape in {"problem-struct.mat": (3, 3), "packed.mtx.gz": (3, 3), "one-array.npz": (2, 3)}.items():
        assert xb.matrix(folder / name).shape == shape
    refused = {"continued-difference.m": "line 1", "continued-difference-numpy.txt": "line 1"}
    for name, cause in (
        refused | {"function-handles.mat": "no matrix of numbers", "numpy-shortened.txt": "left out"}
    ).items():
        with pytest.raises(xb.InputError, match=cause):
            xb.matrix(folder / name)
    assert xb.factor(folder / "octave-doubles.txt").rank == 1
    assert [m["order"] for m in cli("hadamard", "check", folder / "two-orders.txt", "--json").json["matrices"]] == [
        2,
        4,
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A = 2 \\ [1 2; 3 4]", "changes the matrix"),
        ("A @= np.array([[1, 2], [3, 4]])", "'A @' changes"),
        ("int A[1][2] = {{010, 2}};", "'010' octal"),
        ("2×3 Matrix{Int64}:\n1 2\n3 4\n5 6", "another size"),
        ("1.0-2.0\n3.0-4.0", "'1.0-2.0' may be"),
        (" 1.000E+00-2.000E+00\n 3.000E+00-4.000E+00", "fixed width"),
        ("0.1234-100 1\n1 2", "fixed width"),
    ],
)
def test_what_only_looks_like_our_grammar_is_refused(text, cause, file):
    with pytest.raises(xb.InputError, match=cause):
        xb.matrix(file(text))


def test_the_look_alikes_of_those_are_read(file):
    assert xb.matrix(file(f"2\\ {LATEX}")).to_sympy() == 2 * M
    assert xb.matrix(file(f"2×3 Matrix{{Int64}}:\n{ROWS}'")).to_sympy() == M.T
    assert xb.matrix(file("1.0-1e-3 1.5-2")).tolist() == [[F(999, 1000), F(-1, 2)]]
    assert xb.matrix("double A[1][2] = {{07, 1e+010}};").tolist() == [[7, 10**10]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[ 1  - 2 ]\n[        ]\n[ 3  - 4 ]", [[1, -2], [3, -4]]),
        ("[ - 1  - 2 ]\n[          ]\n[ 4 - 1  4 ]", [[-1, -2], [3, 4]]),
        ("(%o1) [ 1  - 2 ]", [[1, -2]]),
        ("[   1      ]\n[ - -  - 2 ]\n[   2      ]", [[F(-1, 2), -2]]),
    ],
)
def test_maxima_puts_a_space_after_a_sign(text, expected, file):
    assert xb.matrix(file(text)).tolist() == expected


@pytest.mark.parametrize("use_unicode", [True, False])
def test_what_sympy_draws_is_read_rightly_or_refused(use_unicode, file):
    root, rng = sp.sqrt(5), random.Random(0)
    readable = [1, -20, sp.Rational(-1, 3), root, -root / 2, (1 + root) / 2, 1 - root, 3 * root / 7 - 1, -sp.pi / 4]
    others = [sp.pi**2, sp.cbrt(2), sp.sqrt(1 + root), 1 / sp.pi**2, sp.sqrt(sp.pi / 2 + 1)]
    for _ in range(150):
        m, n, pool = rng.randint(1, 2), rng.randint(1, 3), rng.choice([readable, readable + others])
        X = sp.Matrix(m, n, rng.choices(pool, k=m * n))
        text = sp.pretty(X, use_unicode=use_unicode, wrap_line=False)
        found = read_or_refused(text, file)
        assert pool is not readable if found is None else (found - X).expand().is_zero_matrix, text
    assert read_or_refused(sp.pretty(sp.Matrix([[sp.pi**2, sp.pi**3]]), use_unicode=use_unicode), file) is None
    with pytest.raises(xb.InputError, match="wrapped"):
        xb.matrix(file(sp.pretty(10**30 * sp.ones(2, 4), use_unicode=use_unicode, num_columns=80)))


@pytest.mark.parametrize(
    "line",
    [
        *("Normalized Hadamard matrix of order 4", "Multiplication table 2", "Paley I, q = 3", "Figure 3(a)", "* * *"),
        *("Warning: Matrix is close to singular or badly scaled. RCOND = 1.2e-17.", "Author: J. Smith <j@x.org>"),
        *("Growth factor = 4.0", "det(A) = -2", "max |a_ij| = 1", "Aut = 2^7*3", "N = 2", "rows=2 cols=2"),
    ],
)
@pytest.mark.parametrize("body", ["4,-7,1\n2,5,9", "++\n+-", "[4 -7; 2 5]"])
def test_titles_and_measurements_are_skipped_and_quoted(line, body, file):
    for text in (f"{line}\n{body}", f"{body}\n{line}"):
        found = xb.matrix(file(text))
        assert found == xb.matrix(file(body)) and line in found.note


@pytest.mark.parametrize(
    "line",
    [
        *("(all entries halved)", "All entries are negated", "Entries in thousands", "values (x1000)", "⁻¹", "²"),
        *("Matrix of order 4, normalized by 2", "Scaled matrix 1/2", "Scale factor = 4.0"),
    ],
)
def test_words_that_change_the_entries_are_refused(line, file):
    assert read_or_refused(f"{ROWS}{line}", file) is None and read_or_refused(f"{line}\n{ROWS}", file) is None


def test_later_statements_may_only_read_the_matrix(file):
    reading = ["x = A\\b", "eig(A)", "F = lu(A, Val(true))", 'print("A =", A)', "print(A.shape)", "n = len(A)"]
    reading += ["fprintf('%d', det(A))", "L, U, _ = A.LUdecomposition()", "A // MatrixForm", "std::cout << A;"]
    for line in reading:
        assert xb.matrix(file(f"A = {LIST}\n{line}")).tolist() == A, line
    changing = ["for row in A:\n    row[0] = 0", "lu(A, overwrite_a=True)", "print(A.sort())", "A = inv(A)"]
    changing += ["A = A\\b", "disp(A); A(1) = 0", "print(shuffle(A))", "eval('A = 2*A')", "- identity matrix"]
    changing += ["A.shape = (3, 2)", "disp(A); ans = 2*ans", "then set A to 2A"]
    for line in changing:
        assert read_or_refused(f"A = {LIST}\n{line}", file) is None, line


@pytest.mark.parametrize(
    "text", [f"A = 2×3\n{ROWS}", f"{ROWS}>", "| a | b | c |\n|---|---|---|\n| 4 | -7 | 1 |\n| 2 | 5 | 9 |"]
)
def test_live_scripts_bare_prompts_and_markdown(text, file):
    assert xb.matrix(file(text)).tolist() == A


@pytest.mark.parametrize(
    "text",
    [
        *(f"array({LIST}, dtype=int8)", f"np.array({LIST}, dtype='f8')", f"np.array({LIST}).astype(float)"),
        *("double([4 -7 1; 2 5 9])", sp.srepr(M), sp.maple_code(M)),
        'matrix(c(4, 2, -7, 5, 1, 9), 2, dimnames = list(c("a", "b"), NULL))',
        r"\begin{array}{@{}*{3}{r}@{}} \toprule 4 & \mathbf{-7} & 1 \\ 2 & 5 & 9 \\ \bottomrule \end{array}",
        r"\begin{pmatrix} 4 & 2 \\ -7 & 5 \\ 1 & 9 \end{pmatrix}^\mathsf{T}",
    ],
)
def test_types_and_layout_that_change_no_entry(text, file):
    assert xb.matrix(file(text)).tolist() == A


@pytest.mark.parametrize(
    "text",
    [
        *(f"np.array({LIST}, dtype=np.uint8)", "np.array([[2147483648]], dtype=np.int32)"),
        *("np.array([[1.5]]).astype(int)", f"Matrix({LIST}, storage = diagonal)"),
        *(r"\begin{array}{r@{.}l} 1 & 5 \end{array}", r"\begin{pmatrix} 1\mathbf{2} & 5 \end{pmatrix}"),
    ],
)
def test_types_and_layout_that_change_an_entry(text, file):
    assert read_or_refused(text, file) is None


def test_octave_permutations_ranges_and_sparse_displays(file):
    saved = "# name: P\n# type: permutation matrix\n# size: 3\n# orient: c\n2\n3\n1\n"
    assert xb.matrix(file(saved)).tolist() == [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    for text, cause in {
        saved.replace("\n1\n", "\n2\n"): "no permutation",
        "# name: r\n# type: double_range\n# base, limit, increment\n1 3 1\n": "a range",
        "Compressed Column Sparse (rows = 2, cols = 2, nnz = 1 [25%])\n\n  (1, 1) -> 1\n": "sparse matrix",
    }.items():
        with pytest.raises(xb.InputError, match=cause):
            xb.matrix(file(text))


def test_a_lone_dash_may_be_a_rule_or_a_sign(file):
    with pytest.raises(xb.InputError, match="line 1: '-' is unfinished"):
        xb.matrix(file(f"-\n{ROWS}"))


@pytest.mark.parametrize("line", ["Input/Output", "<matrix>", "</pre>", "PA = LU"])
def test_captions_that_look_like_formulas(line):
    for text in (f"{line}\n1 2\n3 4\n", f"1 2\n3 4\n{line}\n"):
        assert xb.matrix(text).tolist() == [[1, 2], [3, 4]]
