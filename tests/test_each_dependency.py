"""Each dependency and each extra, used once through the product. ``.ci/least`` runs this on their least versions."""

import json
import subprocess
import sys
import sysconfig
import time
from fractions import Fraction
from pathlib import Path

import distributed
import h5py
import matplotlib.image
import mpmath
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy

import exactbfly as xb

ROWS = [[2, -3, 7], [5, 7, -9], [10, 7, -1]]
TANGENTS = "3/4,5/12"
GROWTH = (1 + Fraction(3, 4) ** 2) * (1 + Fraction(5, 12) ** 2)  # of their butterfly, by the paper's Theorem 1


def command(*arguments):
    program = Path(sysconfig.get_path("scripts"), "exactbfly")
    return subprocess.run([program, *arguments], capture_output=True, text=True)


def pixels(path):
    return matplotlib.image.imread(path)[..., :3]


def test_flint_factors_over_a_number_field():
    assert xb.factor(ROWS).pivots == (10, Fraction(-17, 2), Fraction(-122, 85))
    assert sympy.expand(xb.factor(angles="pi/8").growth) == 4 - 2 * sympy.sqrt(2)


def test_sympy_goes_in_and_comes_out():
    a, b = sympy.symbols("a b")
    assert xb.factor(sympy.Matrix([[sympy.sqrt(2), 1], [1, sympy.sqrt(8)]])).det == 3
    assert xb.identity(sympy.cos(2 * a), 1 - 2 * sympy.sin(a) ** 2).verdict == "proved"
    result = xb.certify(tan="a,b", where="0 <= b <= a <= 1")
    assert sympy.expand(sympy.sympify(str(result.growth)) - (1 + a**2) * (1 + b**2)) == 0
    assert xb.verify(xb.certificate(result)).verdict == "proved"


def test_mpmath_goes_in_and_comes_out():
    assert xb.matrix(mpmath.matrix(ROWS)).to_mpmath() == mpmath.matrix(ROWS)
    assert xb.factor_float([[3, 1], [1, 0]], precision=100).pivots[1] == mpmath.fdiv(-1, 3, prec=100)


def test_click_runs_the_command_line():
    done = command("factor", "--tan", TANGENTS, "--json")
    assert (done.returncode, json.loads(done.stdout)["growth"]) == (0, str(GROWTH))
    misspelt = command("factor", "--tann", TANGENTS)
    assert misspelt.returncode == 2 and "--tann" in misspelt.stderr and "Traceback" not in misspelt.stderr


def test_tqdm_shows_a_long_run(monkeypatch, capsys):
    monkeypatch.delenv("EXACTBFLY_QUIET", raising=False)
    start = time.monotonic()
    monkeypatch.setattr(time, "monotonic", iter(range(int(start), sys.maxsize, 10)).__next__)
    assert len(xb.sweep("orderings", tan="4/5,3/5,2/5", workers=1).records) == 6
    assert "1/6" in capsys.readouterr().err


def save_mat73(path, A):
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("A", data=A.T).attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


WRITERS = {
    "numpy.npy": np.save,
    "scipy.mat": lambda path, A: scipy.io.savemat(path, {"A": A}),
    "scipy.npz": lambda path, A: scipy.sparse.save_npz(path, scipy.sparse.csr_array(A)),
    "h5py.mat": save_mat73,
}


@pytest.mark.parametrize("name", WRITERS)
def test_files_are_read(name, tmp_path):
    WRITERS[name](tmp_path / name, np.array(ROWS, float))
    assert xb.matrix(tmp_path / name).tolist() == ROWS


@pytest.mark.parametrize(("solver", "cols"), [("lu_factor", (0, 1, 2)), ("dgetc2", (0, 2, 1))])
def test_scipy_is_audited(solver, cols):
    result = xb.audit(ROWS, solver=solver)
    assert (result.verdict, result.rows[0], result.cols) == ("proved", 2, cols)


def test_igraph_finds_the_symmetries():
    mathieu = 95040  # the group of the Hadamard matrix of order 12 is a double cover of M12
    assert list(xb.hadamard_classify(xb.hadamard_build(12)).group_orders) == [2 * mathieu]


def test_numba_searches_the_ties():
    """In a process of its own, where only the compiled search can have loaded Numba."""
    script = "import sys, exactbfly as xb; result = xb.ties(xb.hadamard_build(20), extremes=True)\n"
    script += "print(result.verdict, result.growth_max, *result.pivot_ranges[-2], 'numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "proved 20 10 10 True\n", done.stderr


def departures(**pool):
    records = xb.sweep("orderings", tan="4/5,3/5,2/5,1/5", **pool).records
    return len(records), sum(record["leaves_shuffle"] for record in records)


def test_loky_sweeps_on_two_workers():
    assert departures(workers=2) == (24, 2)


def test_dask_sweeps_on_a_cluster():
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
        assert departures(scheduler=cluster.scheduler_address) == (24, 2)
        assert xb.search(order=3, starts=12, scheduler=cluster.scheduler_address).growth > 2.249999


def test_ipopt_finds_the_greatest_growth_of_order_3():
    assert xb.search(order=3, starts=8, workers=1).growth > 2.249999


def test_a_notebook_is_executed(tmp_path):
    (path,) = xb.notebook("lemma-1", output=tmp_path, n=1, execute=True)
    cells = [cell for cell in json.loads(path.read_text())["cells"] if cell["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert "proved" in json.dumps(outputs) and "error" not in {output["output_type"] for output in outputs}


def test_the_plot_of_a_factorisation(tmp_path):
    P, _, _, pivots, _ = xb.plot(xb.factor(ROWS), tmp_path / "plot.pdf").axes
    assert P.images[0].get_array().tolist() == [[0, 0, 1], [0, 1, 0], [1, 0, 0]]
    assert 10 ** pivots.lines[0].get_ydata() == pytest.approx([10, 17 / 2, 122 / 85])
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")


def test_the_plot_of_a_comparison(tmp_path):
    figure = xb.plot(xb.compare(tan=TANGENTS), tmp_path / "plot.svg")
    exact, rounded = figure.axes[6].lines[:2]
    assert 10 ** exact.get_ydata()[-1] == pytest.approx(65 / 48) == 10 ** rounded.get_ydata()[-1]
    assert "<svg" in (tmp_path / "plot.svg").read_text()


def test_the_plot_of_a_sweep(tmp_path):
    (axes,) = xb.plot(xb.sweep("samples", random=2, seed=1, trials=6, workers=1), tmp_path / "plot.png").axes
    assert np.trapezoid(*axes.lines[0].get_data()[::-1]) == pytest.approx(1, abs=0.01)  # the law is a density
    assert pixels(tmp_path / "plot.png").shape == (494, 780, 3)


def test_the_map_of_cases_in_one_symbol(tmp_path):
    figure = xb.plot(xb.cases("[1 t; -t 1]", where="0 <= t <= 2"), tmp_path / "map.png")
    t, growth = figure.axes[0].lines[0].get_data()
    drawn = np.isfinite(growth)
    assert t[drawn].max() == pytest.approx(1, abs=0.01) and growth[drawn] == pytest.approx(1 + t[drawn] ** 2)


def test_the_map_of_cases_in_two_symbols(tmp_path):
    figure = xb.plot(xb.cases("[1 a; -b 1]", where="0 <= a <= 2, 0 <= b <= 2"), tmp_path / "map.png")
    assert len(figure.legends[0].get_texts()) == 3  # the first pivot is 1, a or -b
    assert figure.axes[1].images[0].get_array().max() == pytest.approx(2, abs=0.02)


def test_the_papers_figures(tmp_path):
    paths = xb.figures(tmp_path, [2, 4], n=2, trials=6, workers=1)
    assert [pixels(path).shape for path in paths] == [(897, 1248, 3), (494, 1300, 3)]
