import gzip
import shutil

import pytest

from tests.spark.processes import run
from tests.support import documents


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """What `cijie pack` makes."""
    path = tmp_path_factory.mktemp("archive") / "cijie-env.tar.gz"
    run("cijie", "pack", "--output", path)
    return path


@pytest.fixture(scope="session")
def executor_home(tmp_path_factory):
    """Where the executors would keep a kernel that the archive lacks."""
    yield (home := tmp_path_factory.mktemp("home"))
    shutil.rmtree(home, ignore_errors=True)


@pytest.fixture(scope="session")
def local_run(tmp_path_factory):
    """A folder with a `corpus`, and the `stats` and `out` that the two jobs make of it in local mode."""
    folder = tmp_path_factory.mktemp("local")
    (folder / "corpus").mkdir()
    for part in range(4):
        (folder / "corpus" / f"{part}.txt").write_text("\n".join([*documents(400, part), "軟件發展"]))
    # Large enough to be spread over the cores by a shuffle, which is one more stage to lose an executor in.
    padded = (f"{text} {'x' * 10_000}" for text in documents(500, 4))
    (folder / "corpus" / "large.txt.gz").write_bytes(gzip.compress("\n".join(padded).encode(), 0))
    corpus, stats, output = (f"file:{folder}/{name}" for name in ("corpus", "stats", "out"))  # HDFS may be the default
    run("cijie", "build-stats", "--engine", "spark", "--input", corpus, "--output", stats)
    run("cijie", "segment", "--engine", "spark", "--input", corpus, "--stats", stats, "--output", output)
    return folder
