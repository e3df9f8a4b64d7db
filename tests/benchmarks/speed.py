"""The two jobs, each beside its peer: with the Spark settings that ours use, and with Spark's own."""

import gzip
import itertools
import shutil
from functools import partial
from statistics import median

import pyarrow.dataset

from cijie.kernels.cache import writable_place
from cijie.stats.store import Statistics
from tests.benchmarks.harness import in_turns, machine, peak_memory, ratio, seconds, submit, table

PAGE, PEERS, COPIES = "performance.md", "tests/benchmarks/peer_jobs.py", 5
SETTINGS = {"ours": "with our Spark settings", "spark": "with Spark's defaults"}
COUNT, PLAIN, WITH_STATS = "`build_stats`", "`segment`", "`segment --stats`"


def run(bench):
    tiny = _ten_documents(bench)
    _count(bench, tiny, "tiny-stats")  # compiles the kernels, which happens once after installing
    _segment(bench, tiny, "--stats", bench.work / "tiny-stats")
    bench.publish(PAGE, "start-up", _start_up(bench, tiny))
    counting, segmenting = _counting(bench), _segmenting(bench)
    millions = Statistics(bench.stats()).manifest["characters"] / 1e6
    rows = [
        [f"Counting {millions:.0f} M characters", *_headline(counting, COUNT), "Spark SQL, counts alone"],
        [f"Segmenting {COPIES} times that", *_headline(segmenting, PLAIN), "rjieba in `mapInArrow`"],
        ["The same, with those counts", *_headline(segmenting, WITH_STATS), "The same"],
    ]
    header = ["Job, on two cores", "cijie", "Peer", "Times our seconds", "The peer is"]
    bench.publish("../README.md", "jobs", table(header, rows))


def _start_up(bench, tiny):
    jobs = {
        "A Spark session that starts and stops": lambda: _peer(bench, "nothing", "ours", tiny),
        "`segment`": lambda: _segment(bench, tiny),
        "`build_stats`": lambda: _count(bench, tiny, "tiny-stats"),
        "rjieba in `mapInArrow`": lambda: _peer(bench, "rjieba", "ours", tiny),
    }
    return table(["On ten documents", "Seconds"], [[name, seconds(own)] for name, own in in_turns(jobs).items()])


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


def _peers(bench, name, job, corpus):
    return {f"{name}, {label}": partial(_peer, bench, job, each, corpus) for each, label in SETTINGS.items()}


def _better_peer(runs):
    """The peer's runs, with whichever settings suit it better. They are the last."""
    return min(list(runs.values())[-len(SETTINGS) :], key=lambda own: median(run.seconds for run in own))


def _table(runs):
    peer = _better_peer(runs)
    rows = [[name, seconds(own), ratio(peer, own), peak_memory(own)] for name, own in runs.items()]
    return table(["Job", "Seconds", "Times as fast as the better peer", "Peak memory"], rows)


def _headline(runs, name):
    ours, peer = runs[name], _better_peer(runs)
    return f"{seconds(ours)} s", f"{seconds(peer)} s", ratio(peer, ours)


def _counting(bench):
    ours = {COUNT: lambda: _count(bench, bench.corpus, "stats")}
    runs = in_turns(ours | _peers(bench, "Spark SQL", "count", bench.corpus))
    counted, theirs = Statistics(bench.stats()), pyarrow.dataset.dataset(bench.work / "peer").count_rows()
    note = (
        f"{counted.documents:,} documents and {counted.han_characters:,} Han characters give "
        f"{sum(counted.rows_by_order.values()):,} n-grams, and {theirs:,} without folding. {machine()}."
    )
    bench.publish(PAGE, "counting", f"{_table(runs)}\n\n{note}")
    return runs


def _segmenting(bench):
    larger = bench.copies(COPIES)

    def ours(*options):
        shutil.rmtree(writable_place("tables"))  # so each run compiles its tables
        return _segment(bench, larger, *options)

    jobs = {PLAIN: ours, WITH_STATS: partial(ours, "--stats", bench.stats())}
    runs = in_turns(jobs | _peers(bench, "rjieba", "rjieba", larger))
    bench.publish(PAGE, "segmenting", _table(runs))
    return runs
