import json
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from cijie.cli.main import main
from tests.conftest import JOBS
from tests.releases.record import WORK

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
_PATH_FLAGS = "--input --output --stats --since --root --model --lexicon --known --stop-words"


def absolute(words):
    """The arguments with whole paths, since a JVM that is already running has its own working directory."""
    after_flag = zip(["", *words], words, strict=False)
    return [str(Path(word).resolve()) if flag in _PATH_FLAGS.split() else word for flag, word in after_flag]


def releases_with(key):
    """Runs a test on the releases that recorded this."""
    recorded = [path for path in RELEASES if key in json.loads((path / "expected.json").read_text("utf-8"))]
    assert recorded
    return pytest.mark.parametrize("release", recorded, ids=lambda path: path.name, indirect=True)


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path, monkeypatch):
    """What a release stored, in the working directory, as if it had been written there."""
    for folder in ("inputs", "stored"):
        shutil.copytree(request.param / folder, tmp_path, dirs_exist_ok=True)
    for segmented in tmp_path.glob("*/_manifest.json"):
        segmented.write_text(segmented.read_text("utf-8").replace(str(WORK), str(tmp_path)), "utf-8")
    monkeypatch.chdir(tmp_path)
    expected = json.loads((request.param / "expected.json").read_text("utf-8"))
    program = SimpleNamespace(**runpy.run_path(request.param / "program.py"))
    return SimpleNamespace(**expected, commit=request.param.name, program=program)


@pytest.fixture
def engine():
    return "local"


@pytest.fixture
def run(engine, capsys):
    def run(arguments):
        name, *options = absolute(arguments.split())
        choice = ["--engine", engine] if name in JOBS and "--engine" not in options else []
        status = main([name, *options, *choice])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed.out

    return run
