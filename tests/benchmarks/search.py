"""Indexing the corpus, and whole runs of `cijie search` on the index."""

from tests.benchmarks.harness import submit, table, timed

QUERIES = ("新能源汽车销量", "臺灣的半導體產業", "的")


def run(bench):
    segmented, index = bench.fresh("search-segmented"), bench.fresh("search-index")
    submit("jobs/segment.py", "--input", bench.corpus, "--stats", bench.stats(), "--output", segmented)
    indexing = submit("jobs/index.py", "--input", segmented, "--output", index)
    size = sum(path.stat().st_size for path in index.rglob("*") if path.is_file())
    rows = [[f"`jobs/index.py`, writing {size / 1e6:.0f} MB", f"{indexing.seconds:.0f}"]]
    rows += [
        [f"`cijie search {each}`", f"{timed('cijie', 'search', '--index', index, each).seconds:.2f}"]
        for each in QUERIES
    ]
    bench.publish("search.md", "speed", table(["Whole process", "Seconds"], rows))
