"""The jobs on HDFS and on S3A."""

import itertools
import json
import os
import signal
import sys

import pytest

from cijie import InputError, Segmenter
from cijie.publishing.outputs import is_whole
from cijie.publishing.roots import Root
from cijie.spark import count, segment
from cijie.stats.store import Statistics
from tests.publishing.faults import killed_at
from tests.publishing.test_publishing import publish, three_contenders
from tests.spark.processes import run, started, wait_for
from tests.spark.submitting import assert_same_output
from tests.stats.counting.oracle import brute_force, stored_rows
from tests.support import documents


def test_both_jobs_give_the_output_of_a_local_disk_and_overwrite_it(cijie, files, place, corpus, local_run):
    counting = ["build-stats", "--input", corpus, "--output", f"{place}/stats"]
    segmenting = ["segment", "--input", corpus, "--stats", f"{place}/stats", "--output", f"{place}/out"]
    for job, first in ((counting, ["--max-n", 2]), (segmenting, ["--columns", "id"])):
        cijie(*job, *first)
        assert "already exists" in cijie(*job, status=2)
        cijie(*job, "--overwrite")
    assert [entry.name for entry in files.children(place)] == ["corpus", "out", "stats"]
    with files.local_copy(place) as copy:
        assert_same_output(copy, local_run)
    text = "我们研究生命的起源"
    tokens = Segmenter.load(local_run / "stats").cut(text)
    assert run("cijie", "cut", "--stats", f"{place}/stats", input=text).split() == tokens


def test_the_dataframe_calls_take_a_uri(spark, files, place):
    texts = documents(50)
    frame = spark.createDataFrame([[text] for text in texts], "text string")
    count(frame, place, max_n=4)
    with files.local_copy(place) as copy:
        assert stored_rows(copy) == brute_force(texts, 4, 3, {})
        assert [row.tokens for row in segment(frame, place).collect()] == list(map(Segmenter.load(copy).cut, texts))


def test_overwrite_leaves_a_folder_of_the_users_alone(files, place):
    publish(files, place, "old")
    files.write(f"{place}/notes/mine.txt", b"mine")
    with pytest.raises(InputError, match="also holds notes"):
        publish(files, place, "new")
    assert files.read(f"{place}/notes/mine.txt") == b"mine"


def test_a_publication_killed_at_any_step_is_finished_or_rolled_back(files, place):
    for step in itertools.count():
        output = f"{place}/{step}"
        publish(files, output, "old")
        with killed_at(step, type(files)):
            publish(files, output, "new")
        with pytest.raises(InputError, match="the job failed"):
            publish(files, output, None)
        manifest = json.loads(files.read(f"{output}/manifest.json"))
        assert is_whole(files, output, manifest) and files.read(f"{output}/sub/b").decode() == manifest["content"]
        if manifest["content"] == "new":
            break
    assert step > 5


def test_of_contenders_that_start_together_one_runs(files, place):
    assert three_contenders(files, place) == ["busy", "busy", "ran"]


def test_a_schedule_of_refreshes_with_one_killed_two_at_once_and_a_rollback(cijie, files, place, tmp_path):
    root, texts = Root(files, f"{place}/live"), []
    command = ["refresh", "--input", f"{place}/corpus", "--root", root.path, "--max-n", 4, "--segment"]

    def add_file():
        texts.extend(added := documents(40, len(texts)))
        files.write(f"{place}/corpus/{len(texts)}.txt", "\n".join(added).encode())

    def assert_current_is_of(expected):
        with files.local_copy(Statistics(root.path, files).path) as copy:
            assert stored_rows(copy) == brute_force(expected, 4, 3, {})

    def another_refresh(until):
        return started([sys.executable, "-m", "cijie", *command], tmp_path / "log", until, start_new_session=True)

    add_file()
    cijie(*command)
    assert "unchanged" in cijie(*command)

    add_file()
    with another_refresh("Segmenting") as driver:  # its statistics are written, but not yet current
        os.killpg(driver.pid, signal.SIGKILL)
    assert_current_is_of(texts[:40])
    cijie(*command)
    assert_current_is_of(texts)
    assert [entry.name for entry in files.children(f"{root.path}/versions")] == root.versions()

    add_file()
    with another_refresh("Reading") as driver:
        assert "already running" in cijie(*command, status=1)
        wait_for(lambda: driver.poll() is not None)
        assert driver.returncode == 0
    assert_current_is_of(texts)
    assert json.loads(files.read(f"{root.path}/report.json"))["files"] == {"total": 3, "read": 1, "removed": 0}

    cijie("versions", "--root", root.path, "--rollback")
    assert_current_is_of(texts[:80])
    assert len(root.versions()) == 3 and not files.children(f"{root.path}/_locks")
