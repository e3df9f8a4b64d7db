import random

import numpy as np

from cijie.tagging.model import TaggerModel
from tests.tagging.oracle import plain_tags
from training.examples.marked import Marked
from training.tagger.corrections import corrected, with_marks
from training.tagger.labels import labelled
from training.tagger.model import descend, train_tagger


def test_a_piece_of_the_teachers_word_gets_a_tag_that_it_has_when_whole():
    theirs = [[("这个", "r"), ("北京大学", "ORG"), ("3天", "m")], [("北京", "LOC"), ("看到", "v")]]
    cuts = [["这", "个", "北京", "大学", "3", "天"], ["北京", "看到"]]
    found = labelled(cuts, theirs, lambda words: [[(word, "m" if word == "3" else "n")] for word in words])
    assert found == [["r", "q", "ns", "n", "m", "q"], ["ns", "v"]]


def test_a_pass_is_plain_adagrad():
    draw = np.random.default_rng(0)
    features, tags = np.array([draw.permutation(9)[:3] for _ in range(20)], np.uint32), draw.integers(0, 4, 20)
    weights, squares, expected, sums = (
        np.zeros((9, 4), np.float32),
        np.ones(9, np.float32),
        np.zeros((9, 4)),
        np.ones(9),
    )
    descend(features, tags, np.arange(20), weights, squares)
    for rows, tag in zip(features, tags, strict=True):
        odds = np.exp(expected[rows].sum(axis=0))
        slopes = odds / odds.sum() - np.eye(4)[tag]
        sums[rows] += slopes @ slopes
        expected[rows] -= 0.3 / np.sqrt(sums[rows, None]) * slopes
    assert np.allclose(weights, expected, atol=1e-5)


def test_a_tagger_learns_context_and_is_stored_whole(tmp_path):
    lines = random.Random(0).choices(["他/r 花/v 钱/n", "红/a 的/u 花/n"], k=200)
    cuts, labels = ([[word.split("/")[part] for word in line.split()] for line in lines] for part in (0, 1))
    (tmp_path / "tagger.npz").write_bytes(train_tagger(cuts, labels, {"錢": "钱"}).encode())
    model = TaggerModel.read(tmp_path / "tagger.npz")
    known = dict(zip(model.words, model.facts.tolist(), strict=True))
    assert [list(plain_tags(model, known, words)) for words in ("他花錢", "红的花")] == [[*"rvn"], [*"aun"]]


def test_lacs_false_names_are_corrected_and_a_word_with_two_senses_is_no_name_in_casual_text():
    sentence = ["曲奇", "苹果", "北京"], ["nr", "nt", "ns"]
    assert [labels for _, labels in corrected([sentence] * 2, [False, True])] == [["n", "nt", "ns"], ["n", None, "ns"]]
    assert with_marks(sentence, Marked("曲奇苹果北京", [(2, 4, "n")]))[1] == [None, "n", None]
