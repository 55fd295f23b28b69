import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from exactbfly.cli import run

os.environ["EXACTBFLY_QUIET"] = "1"
SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the public test files are not beside this checkout")
    return SHARED


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert "Traceback" not in err, err
        return SimpleNamespace(
            code=code, out=out, err=err, json=json.loads(out) if "--json" in arguments and out else None
        )

    return call


@pytest.fixture
def file(tmp_path):
    def write(content, name="matrix"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
