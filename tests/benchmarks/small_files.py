"""A folder with a file for each document, beside the same text in one file."""

from itertools import cycle, islice

from tests.benchmarks.engines import in_engines
from tests.benchmarks.harness import in_turns, ratio, seconds, table

FILES = 20_000


def run(bench):
    lines = [" ".join(text.split()) + "\n" for text in bench.texts(3)]
    (bench.work / "one.txt").write_text("".join(islice(cycle(lines), FILES)), "utf-8")
    sources = bench.work / "one.txt", _folder(bench, lines, FILES), _folder(bench, lines, 10 * FILES)
    one, many, more = (in_engines(bench, "segment", "--input", source) for source in sources)
    one["local"]()  # compiles the kernels and the tables
    rows = []
    for engine in one:
        runs = in_turns({"one": one[engine], "many": many[engine]})
        times = [*map(seconds, runs.values()), ratio(runs["many"], runs["one"]), seconds([more[engine]()])]
        rows.append([engine.capitalize(), *times])
    header = ["Engine", "One file", f"{FILES:,} files", "Times one file's", f"{10 * FILES:,} files, one run"]
    bench.publish("performance.md", "small-files", table(header, rows))


def _folder(bench, lines, files):
    (folder := bench.fresh(f"small-{files}")).mkdir()
    for number, line in zip(range(files), cycle(lines)):
        (folder / f"{number}.txt").write_text(line, "utf-8")
    return folder
