"""An edit to a copy of the package must reach its compiled kernels and tables, and nothing else may."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import cijie
from cijie.environment.installation import PACKAGE

IMPORTS = [
    "from cijie.text.probe_constant import VALUE",
    "import cijie.text.probe_constant as other\nVALUE = other.VALUE",
    "from .probe_constant import VALUE",
    "import importlib\nVALUE = importlib.import_module('cijie.text.probe_' + 'constant').VALUE",
]


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(PACKAGE, tmp_path / "site" / "cijie")


def run(package, program, **environment):
    environment = os.environ | {"PYTHONPATH": str(package.parent), "PYTHONDONTWRITEBYTECODE": "1"} | environment
    return subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, check=True).stdout


@pytest.mark.parametrize("imported", IMPORTS)
def test_a_kernel_is_compiled_again_when_a_dependency_changes_however_it_is_imported(package, tmp_path, imported):
    source = f"from cijie.kernels.jit import kernel\n{imported}\n@kernel\ndef probe():\n    return VALUE\n"
    (package / "text" / "probe.py").write_text(source)
    program = "from cijie.text.probe import probe; print(probe(), sum(probe.dispatcher.stats.cache_hits.values()))"
    for value, cache_hits in ((1, 0), (1, 1), (2, 0)):
        (package / "text" / "probe_constant.py").write_text(f"VALUE = {value}\n")
        assert run(package, program, CIJIE_CACHE=str(tmp_path / "cache")).split() == [b"%d" % value, b"%d" % cache_hits]


def test_tables_are_compiled_again_when_shipped_weights_change(package, stats):
    program = f"import cijie; print(len(cijie.Segmenter.load({str(stats)!r}, 'fitted').cut('我们学习')))"
    assert run(package, program) == b"2\n"
    path = package / "methods" / "lattice" / "fitted" / "model_coefficients.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"lengths": [100, 0, 0, 0, 0, 0]}))
    assert run(package, program) == b"4\n"


PROBE = """
from cijie.kernels.jit import inline_kernel, kernel
@inline_kernel
def part(number):
    return number + 1
@kernel
def probe():
    return part(6)
"""
HITS = "from cijie.text.probe import probe; print(probe(), sum(probe.dispatcher.stats.cache_hits.values()))"
COMPILED, LOADED = b"7 0\n", b"7 1\n"
# Root may write anywhere, until it gives up its capabilities.
UNPRIVILEGED = """
import ctypes, os
if os.getuid() == 0:
    assert not ctypes.CDLL(None).capset((ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)())
"""


@pytest.fixture
def cache(package, tmp_path, monkeypatch):
    """One that holds the probe."""
    (package / "text" / "probe.py").write_text(PROBE)
    monkeypatch.setenv("CIJIE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    assert run(package, HITS) == COMPILED
    return tmp_path / "cache"


def test_a_copy_at_another_path_and_time_compiles_nothing(package, cache, tmp_path):
    assert run(shutil.copytree(package, tmp_path / "other" / "cijie", copy_function=shutil.copy), HITS) == LOADED
    assert run(package, HITS, NUMBA_CPU_NAME="generic") == COMPILED


def test_a_cache_that_cannot_be_written_is_read_and_what_it_lacks_is_kept_elsewhere(package, cache):
    held = list(cache.rglob("*"))
    for path in (cache, *held):
        path.chmod(0o555)
    assert run(package, UNPRIVILEGED + HITS) == LOADED
    assert [run(package, UNPRIVILEGED + HITS, NUMBA_CPU_NAME="generic") for _ in range(2)] == [COMPILED, LOADED]
    assert list(cache.rglob("*")) == held


@pytest.mark.parametrize(
    "damaged", [lambda data: data[: len(data) // 2], lambda data: data[:900] + bytes(64) + data[964:]]
)
def test_a_damaged_kernel_is_compiled_again(package, cache, damaged):
    for path in filter(os.path.isfile, cache.rglob("*")):
        path.write_bytes(damaged(path.read_bytes()))
    assert [run(package, HITS) for _ in range(2)] == [COMPILED, LOADED]


@pytest.mark.parametrize(
    ("module", "name"), [("linking", "compile_extra"), ("linking", "typing.templates"), ("stored", "magic_tuple")]
)
def test_plain_njit_serves_where_numbas_private_parts_differ(package, cache, module, name):
    path = package / "kernels" / f"{module}.py"
    assert name in path.read_text()
    path.write_text(path.read_text().replace(name, f"{name}_as_it_was"))
    assert [run(package, HITS) for _ in range(2)] == [COMPILED, LOADED]


@pytest.mark.cluster
def test_the_default_method_gives_the_same_tokens_with_plain_njit(package, cache):
    (package / "kernels" / "linking.py").write_text("raise ImportError")
    text = "他在印度尼西亚花35美元买了一件T恤"
    assert run(package, f"import cijie; print(*cijie.cut({text!r}))").decode().split() == cijie.cut(text)


@pytest.mark.cluster
def test_after_warmup_the_tests_of_the_library_and_the_commands_compile_nothing(tmp_path):
    environment = os.environ | {"CIJIE_CACHE": str(tmp_path)}
    subprocess.run(["cijie", "warmup"], env=environment, check=True)
    before = set(tmp_path.rglob("*.kernel"))
    assert len(list(tmp_path.glob("tables/*"))) == 1
    tests = [sys.executable, "-m", "pytest", "tests/releases/test_stored.py", "tests/test_manual.py"]
    subprocess.run(tests, env=environment, cwd=PACKAGE.parents[1], check=True)
    assert set(tmp_path.rglob("*.kernel")) - before == set()


def test_a_function_of_the_users_that_has_no_module_still_compiles():
    program = "import numba; from cijie.kernels import jit; jit._announce_compiling()\n"
    program += "assert numba.njit(eval('lambda: 1', {}))() == 1"
    subprocess.run([sys.executable, "-c", program], check=True)
