import random
from itertools import product

import numpy as np
import pytest

from cijie import Segmenter
from cijie.analysis.phrases.candidates import CATEGORIES, CATEGORY_ROWS, NUMBERS
from cijie.analysis.phrases.model import PhraseModel
from tests.analysis.phrases_oracle import chance
from tests.tagging.names_oracle import labels_of
from training.examples.marked import NAMED_FILES, SENSES_FILE, Marked, marked_sentences
from training.names.labels import lac_names, token_scores, votes
from training.names.model import make_examples, marginals, marked_by, train_names
from training.names.substitution import substituted
from training.phrases.model import Examples, gradient


def paths(is_attached):
    """Every sequence of labels that some choice of names gives."""
    if not is_attached:
        yield []
    for size in range(1, len(is_attached) + 1):
        heads = [labels_of(size, kind) for kind in range(3) if all(is_attached[1:size])] + ([[0]] if size == 1 else [])
        yield from (head + rest for head, rest in product(heads, list(paths(is_attached[size:]))))


@pytest.mark.parametrize("is_attached", [[False], [False, True, True, True], [False, True, False, True]])
def test_the_marginals_are_sums_over_all_paths(is_attached):
    scores, expected = np.random.default_rng(0).normal(size=(len(is_attached), 13)), np.zeros((len(is_attached), 13))
    for path in paths(is_attached):
        expected[range(len(path)), path] += np.exp(scores[range(len(path)), path].sum())
    assert np.allclose(marginals(scores, np.array(is_attached)), expected / expected[0].sum())


def test_a_teachers_name_gives_its_tokens_their_places():
    sentence = lac_names([("在", "p"), ("招商银行总部", "ORG"), ("京", "LOC"), ("李明", "PER")])
    scores = token_scores(votes([sentence], 1), np.array([0, 1, 3, 5, 7, 8]), np.array([1, 2, 2, 2, 1, 2]))
    assert scores.argmax(axis=1).tolist() == [0, 9, 10, 11, 8, 4]


def test_a_listed_name_takes_the_place_of_one_of_its_kind():
    sentence = Marked("好，李明去中国北京了", [(2, 4, "nr"), (5, 7, "ns"), (7, 9, "ns")])
    found = substituted([sentence], [("欧阳修", "nr"), ("上海", "ns")], random.Random(0))
    assert list(found) == [Marked("欧阳修去中国北京了", [(0, 3, "nr"), (4, 6, "ns"), (6, 8, "ns")])]


def test_the_names_of_the_examples_are_learned():
    cutter, texts = Segmenter.load()._method, ["我在蓝色海洋工作", "他看海洋"]
    sentences = [Marked(texts[0], [(2, 6, "nt")]), Marked(texts[1], [])]
    weights = train_names(make_examples(cutter, texts, votes(sentences, 6)), np.array([20, 20]))
    assert marked_by(weights, cutter, texts) == sentences


@pytest.mark.parametrize("name", [*NAMED_FILES, SENSES_FILE])
def test_our_own_sentences_have_no_broken_mark(name):
    sentences = list(marked_sentences(name))
    assert len(sentences) > 1000 and not [each.text for each in sentences if set("{}") & set(each.text)]


def test_the_gradient_of_the_phrase_model_is_that_of_its_loss():
    draw = np.random.default_rng(0)
    model = PhraseModel(draw.normal(0, 0.2, (NUMBERS, 4)), draw.normal(0, 0.2, (CATEGORY_ROWS, 4)), draw.normal(size=5))
    examples = Examples(draw.normal(size=(9, NUMBERS)), draw.integers(0, 9, (9, CATEGORIES)), draw.integers(0, 2, 9))

    def loss(own):
        return -sum(
            np.log(abs(1 - is_keyword - chance(own, *given))) for *given, is_keyword in zip(*examples, strict=True)
        )

    steps = [1e-7 * draw.normal(size=each.shape) for each in model]
    expected = loss(PhraseModel(*map(np.add, model, steps))) - loss(model)
    assert sum(map(np.vdot, gradient(model, examples), steps)) == pytest.approx(expected, rel=1e-3)
