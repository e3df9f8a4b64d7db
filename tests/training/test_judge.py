import random

import numpy as np
import pyarrow as pa
import pytest

from cijie.methods.adaptive.corpus_words.judge import Judge, chances
from cijie.stats.ngrams import load_ngrams
from cijie.stats.store import Statistics
from tests.support import write_statistics
from training.examples.word_lists import Entry
from training.judge import labels
from training.judge.network import gradient
from training.judge.synthetic_words import SyntheticWords
from training.judge.training_sets import occurrence_kinds


def test_occurrences_are_words_phrases_or_fragments_unless_a_gap_is_unsure(tmp_path):
    lines = ["研究 生命", "研究生 很 多", "研 究 了", "他\t研究\t了"]
    statistics = Statistics(write_statistics(tmp_path, ["".join(line.split()) for line in lines], min_count=1))
    ngrams = load_ngrams(statistics, 4, budget=1 << 26, bytes_per_node=0)
    nodes = ngrams.nodes_of(pa.array(["研究", "研究生", "很多", "没有的"]))
    assert occurrence_kinds(ngrams, lines)[nodes].tolist() == [[1, 1, 1], [1, 0, 1], [0, 1, 0], [0, 0, 0]]


def test_labels_are_mended():
    assert (
        labels.mended("王掌柜 低声 道 ： 得 了 酒精 肝 ， 他 说道 ：")
        == "王 掌柜 低声 道 ： 得 了 酒精肝 ， 他 说道 ："
    )


def test_a_term_has_the_form_of_a_noun_and_holds_together():
    cuts, tags = [["乙肝", "疫苗"]] * 2 + [["很", "好"], ["条", "街"]], {"好": "a"}
    assert labels.term_shares(cuts, np.array([14, 0, 14, 14]), tags) == pytest.approx([1, 0, 0, 0], abs=0.01)


def test_a_word_is_renamed_in_all_its_places_or_in_none():
    people = [f"王{first}{second}" for first in "明亮国" for second in "华平生强"]
    lines = [f"记者 {name} 说 天气 好 云" for name in people] * 3
    entries = {
        word: Entry(tag)
        for word, tag in zip(
            ["河源", "红星", "彼得", "桌子", "天气", "记者"], ["ns", "nz", "nrt", "n", "x", "x"], strict=True
        )
    }
    rename = SyntheticWords(lines, entries | dict.fromkeys(people, Entry("nr")), random.Random(0)).renaming(lines)
    renamed = list(map(rename, lines))
    assert renamed[:12] == renamed[12:24] and 0 < sum(map(str.__ne__, lines[:12], renamed)) < 12


def test_the_gradient_is_the_slope_of_the_cross_entropy():
    draw = np.random.default_rng(0)
    judge = Judge(["a"], [draw.normal(0, 0.4, shape) for shape in ((4, 2, 2), (11, 5), 5, (5, 4), 4)], [])
    features, sides, weights = draw.normal(size=(6, 3)), draw.integers(0, 2, (6, 4)), draw.random(6)
    wanted = np.column_stack([draw.dirichlet([1, 1, 1], 6), draw.random(6)])

    def loss():
        found = chances(judge.activations(features, sides)[-1])
        return -weights @ ((wanted * np.log(found)).sum(axis=1) + (1 - wanted[:, 3]) * np.log(1 - found[:, 3]))

    for matrix, slope in zip(judge.matrices, gradient(judge, features, sides, wanted, weights), strict=True):
        before, step = loss(), 1e-7 * draw.normal(size=matrix.shape)
        matrix += step
        assert loss() - before == pytest.approx((slope * step).sum(), rel=1e-2)
