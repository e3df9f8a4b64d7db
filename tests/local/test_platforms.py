"""What other systems need, tested on this one."""

import io
import json
import os
import shutil
import sys
import threading
from itertools import repeat

import psutil
import pytest

import cijie
from cijie.cli.main import main
from cijie.environment import machine
from cijie.environment.periodic import Periodic
from cijie.local.workers import in_processes
from cijie.stats.store import Statistics
from tests.support import documents


@pytest.mark.parametrize(
    ("own", "limits"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "200000 100000", "a/b/memory.max": 1 << 30}),
        (
            "5:cpu,cpuacct:/a\n4:memory:/b\n0::/",
            {"cpu/a/cpu.cfs_quota_us": 2, "cpu/a/cpu.cfs_period_us": 1, "memory/b/memory.limit_in_bytes": 1 << 30},
        ),
    ],
)
def test_the_limits_are_the_least_of_our_own_group_and_those_above_it(own, limits, tmp_path, monkeypatch):
    for name, content in {"own": own, **limits}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(machine, "CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(machine, "OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert (machine.usable_cores(), machine.usable_memory()) == (2, 1 << 30)


def test_output_that_is_not_to_a_terminal_is_utf8(tmp_path, monkeypatch):
    stats = cijie.count(["𠮷😀中文"], tmp_path / "stats", progress=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "gbk"))
    assert main(["words", "--stats", str(stats)]) == 0
    assert "😀" in sys.stdout.buffer.getvalue().decode("utf-8")


def test_no_thread_of_ours_runs_at_a_fork_and_each_goes_on_afterwards(monkeypatch):
    before, at_forks, fork, has_run = set(threading.enumerate()), [], os.fork, threading.Event()
    monkeypatch.setattr(os, "fork", lambda: at_forks.append(set(threading.enumerate()) - before) or fork())
    periodic = Periodic(has_run.set, repeat(0.01))
    assert dict(in_processes(abs, 2, 2)) == {0: 0, 1: 1} and at_forks == [set(), set()]
    has_run.clear()
    assert has_run.wait(60)
    periodic.stop()


def test_counting_moves_and_deletes_no_file_that_is_open_or_mapped(tmp_path, monkeypatch):
    """Windows refuses that, and Wine does not."""
    changed, busy = [], []

    def checked(change):
        def call(path, *others, **options):
            process = psutil.Process()
            used = [each.path for each in (*process.open_files(), *process.memory_maps())]
            busy.extend(each for each in used if f"{each}/".startswith(f"{path}/"))
            changed.append(path)
            return change(path, *others, **options)

        return call

    monkeypatch.setattr("cijie.pipelines.shuffle.MAY_MAP", False)
    for module, name in ((os, "rename"), (os, "replace"), (shutil, "rmtree")):
        monkeypatch.setattr(module, name, checked(getattr(module, name)))
    for _ in range(2):
        cijie.Segmenter.load(cijie.count(documents(50), tmp_path / "stats", overwrite=True, progress=False))
    assert len(changed) > 20 and not busy


def test_statistics_whose_files_are_not_found_are_an_error(stats, tmp_path):
    """As release 0.3 wrote them on Windows."""
    manifest = json.loads((shutil.copytree(stats, tmp_path / "stats") / "manifest.json").read_text())
    manifest["files"] = {"file:C:\\stats\\" + name.replace("/", "\\"): size for name, size in manifest["files"].items()}
    (tmp_path / "stats" / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(cijie.InputError, match="lists no file of it"):
        Statistics(tmp_path / "stats")
