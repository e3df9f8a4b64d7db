"""The local commands on Windows's own Python, under Wine, give what they give here."""

import json
import os
import sys
from pathlib import Path

import pytest

from tests.spark.processes import run

SCENARIO = Path(__file__).with_name("scenario.py")


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    home, found = Path(os.environ["WINDOWS_PYTHON"]), {}
    wine = {"WINEPREFIX": str(home / "prefix"), "WINEDEBUG": "-all", "LANG": "C.UTF-8", "CIJIE_CACHE": "C:\\cijie"}
    wine["WINEDLLOVERRIDES"] = "winedbg.exe=d"  # after a crash, its debugger would wait for a click
    for name, python, environment in (
        ("here", [sys.executable], {}),
        ("windows", ["wine", home / "cp313/python.exe"], wine),
    ):
        folder = tmp_path_factory.mktemp(name)
        run(*python, SCENARIO, cwd=folder, env=os.environ | environment, input="")
        found[name] = json.loads((folder / "seen.json").read_text())
    return found


def rounded(value):
    """The last digits of a logarithm depend on the system's library."""
    return json.loads(json.dumps(value), parse_float=lambda text: round(float(text), 9))


STEPS = "count ngrams segment overwrite guard partitions words index search refresh versions "
STEPS += "fit evaluate explain library files"


@pytest.mark.parametrize("step", STEPS.split())
def test_a_step_gives_the_same_on_windows(seen, step):
    assert rounded(seen["windows"][step]) == rounded(seen["here"][step])


def test_the_session_did_its_work_and_made_no_name_with_a_colon(seen):
    own = seen["windows"]
    assert [own[step] for step in ("count", "index", "versions", "fit", "explain")] == [0] * 5
    assert own["refresh"] == [0, 0, 1] and own["partitions"] == [0, ["_manifest.json", "dt=2", "dt=a%3Ab"], True]
    assert len(own["overwrite"][1]) == 54 and {row["dt"] for row in own["overwrite"][1]} == {"2", "a:b"}
    assert "holds the input" in own["guard"] and "喜欢" in own["words"][0] and not own["colons"]
