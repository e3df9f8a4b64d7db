"""The two jobs, each beside its peer: with the Spark settings that ours use, and with Spark's own."""

import gzip
import itertools
import shutil
from statistics import median

import pyarrow.dataset

from cijie.kernels.cache import writable_place
from cijie.stats.store import Statistics
from tests.benchmarks.harness import machine, submit, table

PAGE, PEERS, COPIES = "performance.md", "tests/benchmarks/peer_jobs.py", 5
SETTINGS = {"ours": "with our Spark settings", "spark": "with Spark's defaults"}
HEADER = ["Job", "Seconds", "Times our seconds", "Peak memory"]


def run(bench):
    tiny = _ten_documents(bench)
    _count(bench, tiny, "tiny-stats")  # compiles the kernels, which happens once after installing
    _segment(bench, tiny, "--stats", bench.work / "tiny-stats")
    bench.publish(PAGE, "start-up", _start_up(bench, tiny))
    counting, segmenting = _counting(bench), _segmenting(bench)
    millions = Statistics(bench.stats()).manifest["characters"] / 1e6
    rows = [
        [f"Counting {millions:.0f} M characters", *(f"{each:.0f} s" for each in counting), "Spark SQL, counts alone"],
        [f"Segmenting {COPIES} times that", *(f"{each:.0f} s" for each in segmenting), "rjieba in `mapInArrow`"],
    ]
    bench.publish("../README.md", "jobs", table(["Job, on two cores", "cijie", "Peer", "Which is"], rows))


def _start_up(bench, tiny):
    jobs = {
        "A Spark session that starts and stops": lambda: _peer(bench, "nothing", "ours", tiny),
        "`segment`": lambda: _segment(bench, tiny),
        "`build_stats`": lambda: _count(bench, tiny, "tiny-stats"),
        "rjieba in `mapInArrow`": lambda: _peer(bench, "rjieba", "ours", tiny),
    }
    turns = [[job().seconds for job in jobs.values()] for _ in range(3)]
    rows = [[name, f"{median(own):.1f}"] for name, own in zip(jobs, zip(*turns, strict=True), strict=True)]
    return table(["On ten documents", "Seconds, the median of three turns"], rows)


def _ten_documents(bench):
    folder = bench.fresh("tiny")
    folder.mkdir()
    with gzip.open(bench.parts()[0]) as lines:
        (folder / "ten.jsonl").write_bytes(b"".join(itertools.islice(lines, 10)))
    return folder


def _count(bench, corpus, name):
    return submit("jobs/build_stats.py", "--input", corpus, "--output", bench.fresh(name))


def _segment(bench, corpus, *options):
    output = bench.fresh("segmented")
    return submit("jobs/segment.py", "--input", corpus, "--output", output, "--columns", "id,tokens", *options)


def _peer(bench, job, settings, corpus):
    return submit(PEERS, job, settings, corpus, bench.fresh("peer"))


def _table(runs):
    """The first is ours."""
    ours = next(iter(runs.values())).seconds
    rows = [
        [name, f"{run.seconds:.1f}", f"{run.seconds / ours:.2f}×", f"{run.peak_total_mb / 1000:.1f} GB"]
        for name, run in runs.items()
    ]
    return table(HEADER, rows)


def _headline(runs):
    """Our seconds, and those of the peer with whichever settings suit it better."""
    seconds = [run.seconds for run in runs.values()]
    return seconds[0], min(seconds[-len(SETTINGS) :])


def _counting(bench):
    runs = {"`build_stats`": _count(bench, bench.corpus, "stats")}
    runs |= {f"Spark SQL, {label}": _peer(bench, "count", each, bench.corpus) for each, label in SETTINGS.items()}
    counted, theirs = Statistics(bench.stats()), pyarrow.dataset.dataset(bench.work / "peer").count_rows()
    note = (
        f"{counted.documents:,} documents and {counted.han_characters:,} Han characters give "
        f"{sum(counted.rows_by_order.values()):,} n-grams, and {theirs:,} without folding. {machine()}."
    )
    bench.publish(PAGE, "counting", f"{_table(runs)}\n\n{note}")
    return _headline(runs)


def _segmenting(bench):
    larger = bench.fresh("larger")
    larger.mkdir()
    for copy, part in itertools.product(range(COPIES), bench.parts()):
        shutil.copy(part, larger / f"{copy}-{part.name}")
    runs = {}
    for name, options in {"`segment`": (), "`segment --stats`": ("--stats", bench.stats())}.items():
        shutil.rmtree(writable_place("tables"))  # so each run compiles its tables
        runs[name] = _segment(bench, larger, *options)
    runs |= {f"rjieba, {label}": _peer(bench, "rjieba", each, larger) for each, label in SETTINGS.items()}
    bench.publish(PAGE, "segmenting", _table(runs))
    return _headline(runs)
