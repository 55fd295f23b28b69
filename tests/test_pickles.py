"""Pickles that the first release made still load, whole."""

import importlib
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pickled
import pytest
import sympy

from exactbfly.moved import MOVED

SAMPLES = Path(__file__).parent / "samples" / "pickle-1"
STORED = json.loads((SAMPLES / "contents.json").read_text())


def holds_all_of(new, old):
    """A later release may add keys."""
    if isinstance(old, dict):
        return all(holds_all_of(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds_all_of, new, old))
    # A rational entry may have been a SymPy number, and a radical may now be simplified.
    if isinstance(old, str) and new != old and (old.startswith("[[") or "sqrt" in old):
        return sympy.sympify(new, {"Fraction": sympy.Rational}) == sympy.sympify(old, {"Fraction": sympy.Rational})
    return new == old


@pytest.mark.parametrize("name", pickled.MAKERS)
def test_a_released_pickle_loads_whole(name):
    result = pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())
    assert str(result) and holds_all_of(json.loads(json.dumps(pickled.contents(result))), STORED[name])
    assert pickled.contents(pickle.loads(pickle.dumps(result))) == pickled.contents(result)


@pytest.mark.parametrize("name", ["ties", "ledger"])
def test_a_pickle_loads_before_anything_is_imported(name):
    script = "import pickle, sys; print(type(pickle.load(open(sys.argv[1], 'rb'))).__name__.lower())"
    done = subprocess.run([sys.executable, "-c", script, SAMPLES / f"{name}.pickle"], capture_output=True, text=True)
    assert done.stdout == f"{name}\n"


def test_each_moved_name_leads_to_a_module():
    for old, new in MOVED.items():
        assert importlib.import_module(old).__file__ == importlib.import_module(new).__file__
