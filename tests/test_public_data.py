"""Other people's files, with the answers that their sources give. The files are not part of this project."""

import pytest

import exactbfly as xb

GROWTHS = {"03": 2.25, "05": 4.13251703, "06": 4.99999986, "13": 13.76974804, "30": 43.40670434, "50": 97.24492325}
RANKS = {
    "array_skew-symmetric": 2,
    "array_symmetric": 3,
    "coordinate_pattern_symmetric_row": 2,
    "nist_ex1": 5,
    "windows_lineendings_nist_ex1_more_freeformat": 5,
    "LFAT5": 14,
    "karate": 24,
    "lp_afiro": 27,
    "west0067": 67,
}


@pytest.mark.parametrize("order", GROWTHS)
def test_record_matrices(shared, order):
    (text,) = (shared / "data/growth").glob(f"n{order}*.txt")
    result = xb.certify(text)
    assert result.verdict == "proved" and abs(result.growth - GROWTHS[order]) < 1e-8
    for original in (shared / "data/growth").glob(f"n{order}*.jld"):
        assert xb.matrix(original, select="B").tolist() == result.matrix.tolist()


def test_order_18_misses(shared):
    for path, flags in (("n18_21p2524_A.txt", {"binary64": True}), ("n18_21p2524.jld", {})):
        result = xb.certify(shared / "data/growth" / path, **flags)
        assert result.verdict == "refuted" and abs(result.growth - 20.84811944) < 1e-8
        assert 0 < abs(result.witness.entry) - abs(result.witness.pivot) < 1e-14


def test_hadamard_files(shared, cli):
    paths = [path for path in (shared / "data/hadamard").iterdir() if "license" not in path.name]
    assert len(paths) > 20
    for path in paths:
        result = cli("hadamard", "check", path, "--json")
        assert result.code == (2 if path.stem in ("had-16-twin", "had-92-baumert") else 0), path
    folder = shared / "data/hadamard"
    assert len(xb.hadamard_classify(folder / "mckay-hex-16.txt").classes) == 5
    assert len(xb.hadamard_classify(*folder.glob("had-16-[0-4].txt"), *folder.glob("had-20-[1-3].txt")).classes) == 8
    for name, start, pivots in (("had-16-zedfr98", 0, "1 2 2 4 3 8/3 2 4 4 4 4 8 8 8 8 16"), ("andia-64", 58, "32 64")):
        assert xb.certify(folder / f"{name}.txt").verdict == "proved"
        assert " ".join(str(abs(p)) for p in xb.factor(folder / f"{name}.txt").pivots[start:]).startswith(pivots)


def test_matrix_market_files(shared):
    folder = shared / "data/matrix_market"
    assert {name: xb.factor(folder / f"{name}.mtx").rank for name in RANKS} == RANKS
    with pytest.raises(xb.InputError, match="inf is not a finite"):
        xb.matrix(folder / "skew_fp64.mtx")


def test_matlab_files(shared):
    folder = shared / "data/matlab"
    for path in folder.glob("testmatrix*"):
        assert (xb.matrix(path).shape, xb.factor(path).rank) == ((3, 5), 2)
    with pytest.raises(xb.InputError, match="2 matrices"):
        xb.matrix(folder / "testmulti_7.4_GLNX86.mat")
    assert xb.matrix(folder / "testhdf5_7.4_GLNX86.mat").shape == (1, 9)
    assert xb.factor(folder / "MyMatrix.csv").rank == 5
