import json
import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import InputError
from cijie.kernels.hash_trie import bloom_of, children, empty_table, filter_children, insert, match
from cijie.stats.ngrams import load_ngrams
from cijie.stats.store import Statistics
from cijie.text.codes import MARGIN, decode, translate, utf8_of
from tests.stats.counting.oracle import stored_rows
from tests.support import WORDS, documents, write_statistics


def load(folder, budget=2**30, **options):
    return load_ngrams(Statistics(folder), 6, ["doc_freq"], budget=budget, bytes_per_node=8, **options)


@pytest.fixture(scope="module")
def ngrams(stats):
    return load(stats)


@pytest.fixture(scope="module")
def rows(stats):
    return stored_rows(stats)


@given(st.lists(st.sampled_from([*WORDS, "，", "龘"]), max_size=12).map("".join))
def test_matching_finds_what_a_dictionary_finds(ngrams, rows, text):
    nodes = match(ngrams.table, translate(ngrams.table.character_nodes, decode(utf8_of(text)).codes))
    for n in range(1, 7):
        for start in range(len(text)):
            ngram, node = text[start : start + n], nodes[n, start + MARGIN]
            known = len(ngram) == n and ngram in rows
            assert ngrams.columns["doc_freq"][node] == (rows[ngram]["doc_freq"] if known else 0)
            assert ngrams.spell(node) == (ngram if known else "")
            assert ngrams.spell(ngrams.suffix[node]) == (ngram[1:] if known else "")


def assert_finds_only_what_was_inserted(keys, inserted):
    prefixes, characters = (keys >> 17).astype(np.int32), (keys & (2**17 - 1)).astype(np.int32)
    table = empty_table(np.zeros(1, np.int32), inserted + 2, 2)
    insert(table, prefixes[:inserted], characters[:inserted], 2)
    assert children(table, prefixes, characters).tolist() == [*range(2, inserted + 2), *[0] * (len(keys) - inserted)]


def test_keys_that_agree_in_their_stored_bits_are_never_confused():
    generator = np.random.default_rng(0)
    stored_bits = np.unique([0, *generator.integers(0, 2**32, 70_000)])
    keys = (stored_bits[:, None] | np.arange(18) << 32).ravel()  # prefixes up to 18 · 2^15, fewer than the nodes
    assert_finds_only_what_was_inserted(generator.permutation(keys), 600_000)


def test_full_buckets_overflow_also_past_the_end_of_the_table():
    generator = np.random.default_rng(0)
    for inserted in generator.integers(0, 40, 2000).tolist():
        assert_finds_only_what_was_inserted(generator.choice((inserted + 2) << 17, 80, replace=False), inserted)


@pytest.mark.parametrize("inserted", [0, 5, 50_000])
def test_the_sieve_lets_every_key_through_and_few_others(inserted):
    keys = np.random.default_rng(0).choice(4000 * 4000, inserted + 10_000, replace=False)
    prefixes, characters = (each.astype(np.int32) + 1 for each in np.divmod(keys, 4000))
    table, passes = empty_table(np.zeros(1, np.int32), inserted + 4002, 2), np.empty(len(keys), np.int64)
    insert(table, prefixes[:inserted], characters[:inserted], 4002)
    filter_children(bloom_of(table), prefixes, characters, passes)
    assert passes[:inserted].all() and passes[inserted:].mean() < 0.08


def test_nodes_are_numbered_alike_however_the_rows_were_stored(ngrams, tmp_path):
    again = load(write_statistics(tmp_path, documents(3000), tasks=3, buckets=5))
    assert np.array_equal(again.table.slots, ngrams.table.slots)


def test_a_budget_raises_the_cut_off_no_more_than_it_must_and_says_so(stats, ngrams, caplog):
    budget = ngrams.table.character_nodes.nbytes + 24 * 1000
    pruned = load(stats, budget)
    assert len(pruned) <= 1000 < len(load(stats, min_count=pruned.min_count - 1))
    assert f"raised from 3 to {pruned.min_count}" in caplog.text
    with pytest.raises(InputError, match="budget is too small"):
        load(stats, 1000)


@pytest.mark.parametrize("fault", ["missing", "truncated", "overwritten"])
def test_a_damaged_part_is_named(stats, tmp_path, fault):
    part = next((shutil.copytree(stats, tmp_path / "stats") / "ngrams" / "n=3").iterdir())
    content = part.read_bytes()
    part.unlink()
    if fault != "missing":
        part.write_bytes(content[:-100] if fault == "truncated" else bytes(len(content)))
    with pytest.raises(InputError, match=re.escape(f"{part} is damaged")):
        load(tmp_path / "stats")


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        (json.dumps({"format_version": 2, "kind": "statistics"}), "format version 2.*upgrade cijie"),
        (json.dumps({"format_version": 1, "kind": "index"}), "describes index, not statistics"),
        ('{"format_ver', "manifest.json is damaged"),
        (None, "holds no finished statistics"),
    ],
)
def test_a_directory_without_readable_statistics_is_refused(tmp_path, manifest, message):
    if manifest:
        (tmp_path / "manifest.json").write_text(manifest)
    with pytest.raises(InputError, match=message):
        Statistics(tmp_path)
