"""The submit lines of docs/cluster.md, so that the tests run what the reader is told to."""

import re
import shlex

import pyarrow.parquet as pq

from tests.spark.processes import ROOT
from tests.stats.counting.oracle import stored_rows, stored_words


def documented_lines():
    lines = (ROOT / "docs" / "cluster.md").read_text().replace("\\\n", " ").splitlines()
    return [shlex.split(line) for line in lines if line.startswith("spark-submit ")]


def documented_submit(master, archive):
    """The line for a master, up to the job's script."""
    (words,) = (words for words in documented_lines() if re.match(r"\w+", master)[0] == re.match(r"\w+", words[2])[0])
    options = words[3 : words.index("jobs/build_stats.py")]
    return [*words[:2], master, *(word.replace(archive.name, str(archive)) for word in options)]


def assert_same_output(folder, expected):
    """Of `stats` and `out`. A part that came twice would repeat its n-grams, or its documents."""
    assert stored_rows(folder / "stats") == stored_rows(expected / "stats")
    assert stored_words(folder / "stats") == stored_words(expected / "stats")
    tables = [pq.read_table(each / "out").sort_by("id").to_pylist() for each in (folder, expected)]
    assert tables[0] == tables[1]
