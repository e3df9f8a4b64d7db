"""What every benchmark shares: the data, timed processes, and the docs pages that hold the figures."""

import gzip
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import median

import psutil

ROOT = Path(__file__).parents[2]


@dataclass
class Run:
    seconds: float
    peak_total_mb: float  # resident memory of the whole process tree
    peak_worker_mb: float  # of the largest Python process under the JVM


def timed(*command, **environment):
    """Run a whole process, and watch its memory."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "SPARK_LOCAL_IP": "127.0.0.1", **environment}
    started = time.perf_counter()
    process = psutil.Popen([str(part) for part in command], cwd=ROOT, env=environment)
    total = worker = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            sizes = [(each.name(), each.memory_info().rss) for each in [process, *process.children(recursive=True)]]
            total = max(total, sum(size for _, size in sizes))
            worker = max([worker, *(size for name, size in sizes if name.startswith("python"))])
        with suppress(psutil.TimeoutExpired):
            process.returncode = process.wait(0.25)
            break
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Run(time.perf_counter() - started, total / 1e6, worker / 1e6)


def speeds_in_turns(calls):
    """Millions of characters a second in each of five turns. `calls` are a call and its texts, by name."""
    speeds = {name: [] for name in calls}
    for name, (call, texts) in [*calls.items()] * 6:  # in turns, so that a slow moment falls on all; the first warms up
        characters, started = sum(map(len, texts)), time.perf_counter()
        call()
        speeds[name].append(characters / (time.perf_counter() - started) / 1e6)
    return {name: own[1:] for name, own in speeds.items()}


def speed_ratio(own, other):
    """The median of the turns' own ratios of speeds, and their range."""
    ratios = [first / second for first, second in zip(own, other, strict=True)]
    return f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def in_turns(jobs, turns=3):
    """Each job's runs, by name. The jobs alternate, so that a slow spell of the host falls on all."""
    runs = {name: [] for name in jobs}
    for name, job in [*jobs.items()] * turns:
        runs[name].append(job())
    return runs


def seconds(runs):
    return f"{median(run.seconds for run in runs):.1f}"


def peak_memory(runs):
    return f"{max(run.peak_total_mb for run in runs) / 1000:.1f} GB"


def ratio(runs, base):
    """The median of the turns' own ratios of seconds, and their range."""
    ratios = [run.seconds / other.seconds for run, other in zip(runs, base, strict=True)]
    return "1" if runs is base else f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def fresh_process_seconds(program):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", f"import cijie; {program}"], check=True)
    return time.perf_counter() - started


def submit(script, *arguments, spark=(), **environment):
    """Time spark-submit on local[2]. Our jobs and their peers all get these same settings."""
    options = ["--master", "local[2]", "--driver-memory", "4g", *spark]
    return timed("spark-submit", *options, script, *arguments, **environment)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def machine():
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    memory = psutil.virtual_memory().total / 2**30
    name = model[1] if model else platform.machine()
    return f"{name}, {os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}"


@dataclass
class Bench:
    corpus: Path  # a folder of *.jsonl.gz with id, title and text
    gold: Path | None  # SIGHAN 2005: {pku,msr,as,cityu}_{gold,words}.txt
    tune: Path | None  # development gold: *.conllu, *_slice.txt, novel_tagged.txt and microblog.txt
    varied: Path | None  # as the corpus, but of many genres
    wikitext: Path | None  # real zhwiki pages
    names: Path | None  # gold names: {news,microblog,wikipedia}_dev.jsonl
    keywords: Path | None  # gold keywords: {abstracts,headlines}_dev.jsonl
    work: Path  # scratch space, shared by the benchmarks of one run

    def parts(self):
        return sorted(self.corpus.glob("*.jsonl.gz"))

    def texts(self, parts=1):
        """The texts of the first few parts of the corpus."""
        texts = []
        for part in self.parts()[:parts]:
            with gzip.open(part, "rt", encoding="utf-8") as lines:
                texts += [json.loads(line)["text"] for line in lines]
        return texts

    def fresh(self, name):
        """A path in the scratch space with nothing at it."""
        shutil.rmtree(self.work / name, ignore_errors=True)
        return self.work / name

    def copies(self, times):
        """A folder with the corpus so many times over."""
        folder = self.work / f"copies-{times}"
        if not folder.exists():
            folder.mkdir()
            for copy, part in product(range(times), self.parts()):
                shutil.copy(part, folder / f"{copy}-{part.name}")
        return folder

    def stats(self):
        """Statistics of the whole corpus with default settings, built once a run."""
        folder = self.work / "stats"
        if not (folder / "manifest.json").exists():
            submit("jobs/build_stats.py", "--input", self.corpus, "--output", folder)
        return folder

    def publish(self, page, name, markdown):
        """Print the figures, and put them between <!-- bench:NAME --> and <!-- /bench --> in docs/PAGE."""
        print(f"\n{markdown}\n", flush=True)
        path = ROOT / "docs" / page
        block = re.compile(rf"(<!-- bench:{re.escape(name)} -->).*?(<!-- /bench -->)", re.DOTALL)
        text, found = block.subn(lambda match: f"{match[1]}\n{markdown}\n{match[2]}", path.read_text("utf-8"))
        if not found:
            raise ValueError(f"{path} has no place for {name}")
        path.write_text(text, "utf-8")
