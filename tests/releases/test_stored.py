"""What each release stored still opens without Spark, and gives what it gave."""

import json
import lzma
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest

from cijie.stats.store import Statistics
from tests.releases.conftest import releases_with


def test_statistics_are_whole(release):
    for folder in ("stats", "root"):
        statistics = Statistics(folder)
        statistics.verify()
        assert {n: len(statistics.read(n, ["ngram"])) for n in statistics.rows_by_order} == statistics.rows_by_order


def test_statistics_models_word_lists_and_roots_give_the_same_tokens(release, run):
    Path("text.txt").write_text(Path("gold.txt").read_text("utf-8").replace(" ", ""), "utf-8")
    for arguments, expected in release.cut.items():
        # A model keeps its old rules by itself. These two methods keep those of the first release by a setting.
        has_units = release.commit == "7342ac4" and ("--method fitted" in arguments or "--method autonomy" in arguments)
        assert run(f"cut {arguments} {'--set units=false' * has_units} text.txt").splitlines() == expected, arguments


@releases_with("lists")
def test_a_word_list_in_each_form_gives_the_same_words(release, run):
    for arguments, expected in release.lists.items():
        assert run(f"cut --stats stats --method mi {arguments} listed.txt") == expected, arguments


@releases_with("pickled")
def test_pickles_give_the_same_tokens_and_tags(release, monkeypatch):
    if np.__version__ == "1.26.0":  # only from 1.26.1 does NumPy read what NumPy 2 pickled, by these same aliases
        for name in ("", ".multiarray", ".numeric"):
            monkeypatch.setitem(sys.modules, f"numpy._core{name}", sys.modules[f"numpy.core{name}"])
    calls = pickle.loads(lzma.decompress(Path("pickles/calls.pickle.xz").read_bytes()))
    text = "".join(Path("gold.txt").read_text("utf-8").split()[:200])
    assert {name: json.dumps(call(text), ensure_ascii=False) for name, call in calls.items()} == release.pickled
    tokenizer = pickle.loads(Path("pickles/tokenizer.pickle").read_bytes())
    assert tokenizer.lcut("岚汀云匣") == ["岚汀云匣"] and tokenizer.user_word_tag_tab["汀匣岚"] == "nz"


def test_indexes_give_the_same_results(release, run):
    for index, searches in release.search.items():
        for query, expected in searches.items():
            assert_same_search(run, index, query, expected)


def assert_same_search(run, index, query, expected):
    found = json.loads(run(f"search --index {index} --json --top 3 {query}"))
    results = [result | {"score": pytest.approx(result["score"])} for result in expected["results"]]
    assert (found["terms"], found["results"]) == (expected["terms"], results)


def test_a_program_for_the_library_still_runs(release):
    release.program.library()


def test_a_program_for_the_commands_still_runs(release, run):
    release.program.commands(run)
