import itertools
import json
import random

import numpy as np
import pytest

from cijie import InputError, Segmenter
from cijie.cli.main import main
from cijie.fitting.adaptive.descent import Schedule, add_lanes, descend, favour_misreads, vector_numbers
from cijie.fitting.adaptive.examples import fixed_scores, make_examples
from cijie.fitting.lattice.likelihood import expected_counts, gold_counts, labelled_counts
from cijie.methods.adaptive.scorer import Scorer
from cijie.methods.adaptive.symbols import ngram_keys
from cijie.methods.adaptive.vectors import STEPS
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, shipped_weights
from tests.support import sentences

NAMES = "王小明 王建国 王志强 李建华 李国庆 李文博 张志强 张晓峰 张海涛 陈志明"


def own_standard(count):
    """It splits 我们 and a surname, and joins a year to its number."""
    draw = random.Random(0)
    for words in sentences(count, seed=3):
        name = draw.choice(NAMES.split())
        yield " ".join([f"{draw.randint(1900, 2030)}年", name[0], name[1:], "说", *words]).replace("我们", "我 们")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fit")
    (folder / "gold").write_text("\n".join([*own_standard(120), "龘靐 齉"]), "utf-8")
    (folder / "words").write_text("爨灪麤鱻龗灥\n生命", "utf-8")
    assert main(["fit", "--gold", f"{folder}/gold", "--lexicon", f"{folder}/words", "--output", f"{folder}/m"]) == 0
    return folder / "m"


@pytest.mark.parametrize("has_statistics", [False, True])
def test_a_model_follows_the_users_standard_with_any_statistics(stats, model, has_statistics):
    segmenter = Segmenter.load(stats if has_statistics else None, model=model)
    assert segmenter.cut("1850年李建华说我們學習，35美元") == [
        "1850年",
        "李",
        "建华",
        "说",
        "我",
        "們",
        "學習",
        "，",
        "35",
        "美元",
    ]
    assert "爨灪麤鱻龗灥" in segmenter.cut("他说爨灪麤鱻龗灥很好")
    assert json.loads(model.read_text())["about"]["cross_validated_f1"] > 0.95


def test_a_script_that_names_fitted_may_use_what_fit_writes(stats, model, caplog):
    assert Segmenter.load(stats, "fitted", model=model).cut("我们") == ["我", "们"]
    assert "is a model for adaptive, which is used" in caplog.text


def test_explain_shows_the_share_of_each_part(stats, model, capsys):
    assert main(["explain", "--stats", str(stats), "--model", str(model), "我们"]) == 0
    _, header, row = capsys.readouterr().out.splitlines()
    margin, shipped, corpus, own = map(float, row.split()[1:5])
    assert header.split()[1:5] == ["margin", "shipped", "corpus", "model"]
    assert shipped < 0 < margin == pytest.approx(shipped + corpus + own, abs=0.02)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 3}, "upgrade cijie"),
        ({"weights": 99}, "upgrade cijie"),
        ({"weights": 0}, "is damaged"),
        ({"lengths": [1]}, "is damaged"),
        ({"vectors": {"我": [999] * 8}}, "is damaged"),
        ({"vectors": {"<what>": [1] * 8}}, "is damaged"),
        ({"joining_left": ["<what>"]}, "is damaged"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused(model, tmp_path, change, message):
    (tmp_path / "m").write_text(json.dumps(json.loads(model.read_text()) | change))
    with pytest.raises(InputError, match=message):
        Segmenter.load(model=tmp_path / "m")


@pytest.fixture(scope="module")
def scorer():
    return Scorer.of(shipped_weights(), None, 0)


def test_training_scores_text_as_cutting_does(scorer):
    examples = make_examples(list(own_standard(10)), scorer.alphabet)
    scores, cells = np.zeros((5, len(examples.symbols))), np.vstack([np.zeros(8), scorer.lanes / STEPS])
    add_lanes(cells, vector_numbers(scorer.keys, examples.symbols), scores)
    assert np.array_equal(scores[:, 4:-5], fixed_scores(scorer.tables().vectors, examples)[:, 4:-5])


def test_a_small_step_follows_the_gradient_of_the_likelihood(scorer):
    examples = make_examples(["我们 研究 生命 的 起源"], scorer.alphabet)
    keys = np.unique([ngram_keys(examples.symbols, n)[4:-7] for n in range(1, 5)])
    numbers, used = vector_numbers(keys, examples.symbols), gold_counts(examples.is_open, examples.is_cut)[0]

    def loss(cells):
        scores = np.zeros_like(used)
        add_lanes(cells, numbers, scores)
        return expected_counts(scores, np.zeros(6), examples.is_open)[0] - np.vdot(scores, used)

    lanes = descend(examples, examples.lines(), numbers, len(keys), Schedule(1, 100.0, 1e4, 0.0)).lanes
    for vector, lane in np.random.default_rng(0).integers(0, lanes.shape, (30, 2)):
        nudged = np.zeros((len(keys) + 1, 8))
        nudged[vector + 1, lane] = 1e-4
        assert -lanes[vector, lane] == pytest.approx((loss(nudged) - loss(-nudged)) / 2e-4, abs=0.01)


def test_unsure_gaps_count_every_segmentation_that_keeps_the_other_labels(scorer):
    examples = make_examples(["我们\t研\t究\t生命 的起源"], scorer.alphabet)
    generator, unsure = np.random.default_rng(0), np.flatnonzero(examples.is_unsure)
    scores, lengths, counts, odds = generator.normal(size=(5, len(examples.symbols))), generator.normal(size=6), [], []
    for choice in itertools.product([False, True], repeat=3):
        (is_cut := examples.is_cut.copy())[unsure] = choice
        counts.append(gold_counts(examples.is_open, is_cut))
        odds.append(np.exp(np.vdot(scores, counts[-1][0]) + lengths @ counts[-1][1]))
    for found, each in zip(labelled_counts(scores, lengths, *examples[1:]), zip(*counts, strict=True), strict=True):
        assert found == pytest.approx(np.average(each, axis=0, weights=odds), abs=1e-9)


def test_the_cost_falls_on_just_the_words_that_would_be_misreads():
    is_cut, scores = np.array([1, *np.random.default_rng(0).integers(0, 2, 40), 1], bool), np.zeros((5, 42))
    favour_misreads(is_cut, 2.0, scores)
    gold = list(itertools.pairwise(np.flatnonzero(is_cut)))
    for start, n in itertools.product(range(37), range(1, 5)):
        crosses = any(start < first < start + n < end or first < start < end < start + n for first, end in gold)
        assert scores[n - 1, start] == 2.0 * crosses


def test_a_model_keeps_the_weights_that_it_was_fitted_on(model, tmp_path, caplog):
    assert main(["fit", "--gold", f"{model.parent}/gold", "--set", "weights=1", "--output", f"{tmp_path}/old"]) == 0
    assert [json.loads(each.read_text())["weights"] for each in (tmp_path / "old", model)] == [1, NEWEST_WEIGHTS]
    assert Segmenter.load(model=tmp_path / "old").cut("人々") == ["人", "々"] and not caplog.text.count("which is used")
    assert Segmenter.load(model=model, settings={"weights": 1}).cut("人々") == ["人々"]
    assert f"fitted on version {NEWEST_WEIGHTS} of the weights, which is used" in caplog.text
