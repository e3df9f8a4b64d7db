"""The local engine beside Spark, and the steps of the tutorial."""

import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pyarrow.parquet as pq

from tests.benchmarks.harness import ROOT, in_turns, machine, peak_memory, ratio, seconds, submit, table, timed
from tests.benchmarks.scale import permuted_copies

COPIES = 5


def run(bench):
    timed("cijie", "warmup")
    steps = list(_tutorial(bench))
    corpora = {"The corpus": bench.corpus, f"{COPIES} times": permuted_copies(bench, COPIES)}
    rows = [row for label, corpus in corpora.items() for row in _compared(bench, label, corpus)]
    header = ["Text", "Job", "`spark-submit`", "`cijie`", "Times as fast", "Spark's memory", "`cijie`'s"]
    note = f"{machine()}."
    slowest = max(steps)
    note += f" The slowest of the tutorial's {len(steps)} commands, `cijie {slowest[1]}`, takes {slowest[0]:.1f} s."
    bench.publish("performance.md", "engines", f"{table(header, rows)}\n\n{note}")


def job(engine, name, *options):
    if engine == "spark":
        return submit(f"jobs/{name.replace('-', '_')}.py", *options)
    return timed("cijie", name, "--engine", "local", *options)


def in_engines(bench, name, *options):
    """A job for each engine, with an output of that name."""
    return {
        engine: lambda engine=engine: job(engine, name, *options, "--output", bench.fresh(engine))
        for engine in ("spark", "local")
    }


def _compared(bench, label, corpus):
    for name, options in (("build-stats", []), ("segment", ["--columns", "id,tokens"])):
        runs = in_turns(in_engines(bench, name, "--input", corpus, *options))
        if corpus == bench.corpus:  # two larger outputs would not fit in memory
            folder, key = ("ngrams", "ngram") if name == "build-stats" else ("", "id")
            first, second = (pq.read_table(bench.work / engine / folder).sort_by(key) for engine in runs)
            assert first == second, f"the engines differ in {name}"
        times = (f"{seconds(own)} s" for own in runs.values())
        yield [label, f"`{name}`", *times, ratio(*runs.values()), *map(peak_memory, runs.values())]


def _tutorial(bench):
    """The seconds and the name of each command, in a folder that starts empty."""
    (folder := bench.fresh("tutorial")).mkdir()
    program = shlex.quote(str(Path(sys.executable).with_name("cijie")))
    for line in re.findall(r"^\$ (.*)", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.MULTILINE):
        started = time.perf_counter()
        subprocess.run(
            line.replace("CLONE", str(ROOT)).replace("cijie ", f"{program} "), shell=True, cwd=folder, check=True
        )
        if command := re.search(r"cijie (\S+)", line):
            yield time.perf_counter() - started, command[1]
    shutil.rmtree(folder)
