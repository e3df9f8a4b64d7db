import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pyarrow.parquet as pq
import pytest

from cijie import Segmenter
from cijie.corpus.options import ReadOptions
from cijie.local.engine import LocalEngine
from cijie.pipelines.reading.document_cache import DocumentCache
from cijie.pipelines.reading.listing import list_files
from cijie.publishing.roots import Root
from cijie.stats.store import Statistics
from cijie.storage.local import LocalFiles
from tests.publishing.faults import killed_at
from tests.stats.counting.oracle import brute_force, stored_rows
from tests.support import documents


@pytest.fixture
def corpus(tmp_path):
    folder = tmp_path / "corpus"
    folder.mkdir()
    for seed, name in enumerate("abc"):
        write(folder / f"{name}.txt", seed)
    return folder


def write(path, seed, count=40):
    path.write_text("\n".join(documents(count, seed)))


def lines(corpus):
    return [line for path in corpus.glob("*.txt") for line in path.read_text().split()]


def current(root):
    return Path(Statistics(root).path)


def report(root):
    return json.loads((root / "report.json").read_text())


def test_a_schedule_of_refreshes(cijie, engine, corpus, remote, tmp_path):
    root = remote / tmp_path.name
    uri = f"viewfs://test/remote/{tmp_path.name}" if engine.name == "spark" else root
    command = ["refresh", "--input", corpus, "--root", uri, "--max-n", 4, "--keep", 2]
    cijie(*command)
    first, reader = current(root), Segmenter.load(root)
    assert "unchanged" in cijie(*command)
    assert (current(root), report(root)["status"]) == (first, "unchanged")

    (corpus / "a.txt").unlink()
    write(corpus / "b.txt", 7, 50)
    write(corpus / "d.txt", 8)
    cijie(*command, "--segment")
    second = current(root)
    assert report(root)["files"] == {"total": 3, "read": 2, "removed": 1}
    assert stored_rows(second) == brute_force(lines(corpus), 4, 3, {})
    rows = pq.read_table(second / "segmented").to_pydict()
    assert sorted(rows["text"]) == sorted(lines(corpus))
    assert rows["tokens"] == list(map(Segmenter.load(root).cut, rows["text"]))
    assert len(list((root / "documents").iterdir())) == 3

    (corpus / "b.txt").unlink()
    assert "shrank" in cijie(*command, status=2)
    assert (current(root), report(root)["status"]) == (second, "failed")
    cijie(*command, "--force")
    third = current(root)
    assert report(root)["files"]["read"] == 0 and sorted((root / "versions").iterdir()) == [second, third]
    assert reader.cut("我们学习") == ["我们", "学习"]  # although its version is gone

    assert f"* {second.name}" in cijie("versions", "--root", uri, "--rollback")
    assert current(root) == second
    assert "no version before" in cijie("versions", "--root", uri, "--rollback", status=2)
    listed = json.loads(cijie("versions", "--root", uri, "--rollback", 3, "--json"))
    assert [(row["version"], row["current"]) for row in listed] == [(second.name, False), (third.name, True)]


def test_damage_is_repaired_and_a_root_inside_the_input_is_not_read(cijie, corpus):
    root = corpus / "live"
    (corpus / "empty.txt").touch()
    command = ["refresh", "--input", corpus, "--root", root, "--max-n", 2]
    cijie(*command)
    next((current(root) / "ngrams" / "n=2").glob("*.parquet")).unlink()
    next((root / "documents").glob("*/*/*.parquet")).write_bytes(b"PAR1")
    assert "is damaged" in cijie(*command)
    assert report(root)["files"]["read"] == 1
    assert stored_rows(current(root)) == brute_force(lines(corpus), 2, 3, {})


def test_a_store_that_lists_finer_times_than_it_gives_for_one_file_is_unchanged(corpus, tmp_path, monkeypatch):
    files, entry = LocalFiles(), LocalFiles.entry
    for path in corpus.iterdir():
        os.utime(path, (1e9 + 0.75, 1e9 + 0.75))
    listing, cache = (
        list_files(LocalEngine(), [str(corpus)]),
        DocumentCache(LocalEngine(), f"{tmp_path}/kept", ReadOptions()),
    )
    monkeypatch.setattr(LocalFiles, "entry", lambda *given: entry(*given)._replace(modified=10**12))
    assert cache.update([str(corpus)], listing)[1] == 3
    file = listing.files[0]
    assert all(file.differs_from(entry(files, file.path)._replace(modified=10**12 + later)) for later in (751, 2000))


def test_a_foreign_or_busy_root_is_left_alone(cijie, corpus, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "notes.txt").touch()
    assert "is not a refresh root" in cijie(
        "refresh", "--input", corpus, "--root", tmp_path / "mine", "--overwrite", status=2
    )
    assert os.listdir(tmp_path / "mine") == ["notes.txt"]
    with Root(LocalFiles(), f"{tmp_path}/live").lock():
        assert "already running" in cijie("refresh", "--input", corpus, "--root", tmp_path / "live", status=1)


def test_killed_at_any_step_of_a_switch_the_root_still_has_a_whole_current_version(stats, tmp_path):
    def publish(root):
        root.recover()
        version = root.begin()
        shutil.copytree(stats, root.folder(version))
        root.switch(version)
        root.prune(keep=1)
        return version

    for step in itertools.count():
        root, finished = Root(LocalFiles(), f"{tmp_path}/{step}"), False
        publish(root)
        with killed_at(step):
            finished = publish(root)
        Statistics(root.path).verify()
        last = publish(root)
        assert os.listdir(f"{root.path}/versions") == [last]
        assert sorted(os.listdir(root.path)) == ["current.json", "root.json", "versions"]
        if finished:
            break
    assert step > 8


@pytest.mark.parametrize("engine", ["local", pytest.param("spark", marks=pytest.mark.cluster)], indirect=True)
@pytest.mark.parametrize(
    "stage", ["documents/_incoming-*/*", "versions/*/ngrams/_temporary", "versions/*/segmented/_temporary"]
)
def test_a_driver_killed_in_any_stage_leaves_the_last_version_and_blocks_nobody(cijie, engine, corpus, tmp_path, stage):
    root = tmp_path / "live"
    command = ["refresh", "--input", corpus, "--root", root, "--max-n", "4"]
    cijie(*command)
    published = current(root)
    write(corpus / "d.txt", 9)
    driver = subprocess.Popen(
        [sys.executable, "-m", "cijie", *command, "--segment", "--engine", engine.name], start_new_session=True
    )
    while not any(root.glob(stage)):
        assert driver.poll() is None
        time.sleep(0.005)
    workers = psutil.Process(driver.pid).children(recursive=True)
    os.killpg(driver.pid, signal.SIGKILL)
    driver.wait()
    psutil.wait_procs(workers, timeout=10)
    assert current(root) == published and Segmenter.load(root).cut("我们学习") == ["我们", "学习"]
    cijie(*command)
    assert stored_rows(current(root)) == brute_force(lines(corpus), 4, 3, {})
    assert sorted((root / "versions").iterdir()) == [published, current(root)]
    assert len(os.listdir(root / "documents")) == 4 and not os.listdir(root / "_locks")


def test_pruning_keeps_a_version_and_documents_that_hold_a_file_of_the_users(cijie, corpus, tmp_path):
    root = tmp_path / "live"
    command = ["refresh", "--input", corpus, "--root", root, "--max-n", 2, "--keep", 1, "--segment"]
    cijie(*command)
    own = [current(root) / "segmented" / ".notes", *(entry / "notes" for entry in (root / "documents").iterdir())]
    for path in own:
        path.write_text("mine")
    write(corpus / "a.txt", 9)
    assert "is kept past --keep, since no refresh wrote its segmented/.notes" in cijie(*command)
    assert [path.read_text() for path in own] == ["mine"] * 4
    own[0].unlink()
    cijie(*command)
    assert list((root / "versions").iterdir()) == [current(root)]
