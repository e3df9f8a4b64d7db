"""Dai, Khoo and Loh: their Tables 2, 3, 4 and 8, and their tests of significance."""

import re
from functools import cache

import numpy as np

from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.papers.bigrams import BANDS, KINDS, score_bands
from cijie.evaluation.papers.curve import RECALL_LEVELS, Sweep, at_recall
from cijie.evaluation.papers.plot import recall_precision_svg
from cijie.evaluation.papers.variance import analyse_variance
from cijie.evaluation.reference import Reference
from cijie.stats.lookup import stored_counts
from tests.benchmarks.harness import ROOT, table
from tests.benchmarks.papers.runs import CORPORA, SETS
from tests.benchmarks.papers.verdicts import is_ahead, is_below, matches, percent, spread, verdict

ALGORITHMS = {"mi": "comparative", "imi": "comparative", "contextual": "forward"}
TABLE_2 = {"mi": "+2 / +2 / +5 / -", "imi": "+1 / +2 / +7 / -", "contextual": "0 / 0 / 0 / +1"}
TABLE_3 = {"mi": (60, 59, 59, 57), "imi": (62, 60, 59, 57), "contextual": (74, 70, 66, 61)}
TABLE_4 = {"mi": (60, 59, 60, 57), "imi": (63, 60, 60, 58), "contextual": (73, 70, 67, 61)}
ALPHA, TEST_SENTENCES, SAMPLES = 0.001, 100, 5
PAIRS = (("contextual", "mi"), ("contextual", "imi"), ("imi", "mi"))
LEVELS = [f"{level:.0%}" for level in RECALL_LEVELS]
_TIME_WORD = re.compile("[〇一二三四五六七八九十][年月日时時]")
_RARE_COUNT = 2


def in_sentences(reference):
    """A line of PKU is a paragraph, and one of AS a clause. The paper's unit is the sentence."""
    sentences, words = [], []
    for line in reference.sentences:
        for place, word in enumerate(line.words, 1):
            words.append(word)
            if word in "。！？" or (place == len(line.words) and word not in "，、；："):
                sentences.append(Sentence(line.line, words))
                words = []
    return Reference(sentences + [Sentence(line.line, words)] * bool(words), reference.name)


class Study:
    def __init__(self, runs):
        self.runs, self.references = runs, [in_sentences(each) for each in runs.references.values()]
        self.sweeps, self.curves, self.tests = cache(self.sweeps), cache(self.curves), cache(self.tests)

    def sweeps(self, method, corpus, algorithm):
        cutoff = getattr(self.runs, corpus).min_count - 1  # the paper prunes no bigram
        compiled = self.runs.compiled(method, corpus=corpus, algorithm=algorithm, cutoff=cutoff)
        return [Sweep.of(reference, compiled) for reference in self.references]

    def curves(self, method, corpus, algorithm):
        return [sweep.curves() for sweep in self.sweeps(method, corpus, algorithm)]

    def points(self, method, corpus, kind, algorithm=None):
        """By set and level: recall, precision and threshold. NaN where the level is not reached."""
        curves = [getattr(each, kind) for each in self.curves(method, corpus, algorithm or ALGORITHMS[method])]
        return np.array([[at_recall(curve, level) or [np.nan] * 3 for level in RECALL_LEVELS] for curve in curves])

    def precisions(self, method, corpus="closed", kind="pooled", algorithm=None):
        return self.points(method, corpus, kind, algorithm)[..., 1]

    def gain_of_comparing(self, method):
        return self.precisions(method, algorithm="comparative") - self.precisions(method, algorithm="forward")

    def tests(self):
        """By set, level, trial and pair: 1 for a significant lead, -1 for a significant loss, 0 for neither, and NaN
        where the level is not reached. The first trial is of the whole set, and the others of samples."""
        found = np.full((len(SETS), len(LEVELS), 1 + SAMPLES, len(PAIRS)), np.nan)
        sweeps = {each: self.sweeps(each, "closed", algorithm) for each, algorithm in ALGORITHMS.items()}
        thresholds = {each: self.points(each, "closed", "averaged")[..., 2] for each in ALGORITHMS}
        generator = np.random.default_rng(0)
        for at, reference in enumerate(self.references):
            size = len(reference.sentences)
            trials = [slice(None), *(generator.choice(size, TEST_SENTENCES, replace=False) for _ in range(SAMPLES))]
            for level in range(len(LEVELS)):
                reached = [each for each in ALGORITHMS if not np.isnan(thresholds[each][at, level])]
                values = [sweeps[each][at].sentence_precisions(thresholds[each][at, level]) for each in reached]
                for trial, chosen in enumerate(trials):
                    analysis = analyse_variance([each[chosen] for each in values])
                    found[at, level, trial] = [_significant_sign(analysis, reached, pair) for pair in PAIRS]
        return found


def _significant_sign(analysis, methods, pair):
    if not set(pair) <= set(methods):
        return np.nan
    one, other = map(methods.index, pair)
    return np.sign(analysis.means[one] - analysis.means[other]) * (analysis.tukey_p_value(one, other) < ALPHA)


def blocks(runs):
    study = Study(runs)
    curves = {f"{each}, {how}": study.curves(each, "closed", how)[0].pooled for each, how in ALGORITHMS.items()}
    svg = recall_precision_svg({name: [point[:2] for point in curve] for name, curve in curves.items()})
    (ROOT / "docs" / "recall-precision.svg").write_text(svg, "utf-8")
    for block in (precision, significance, bands, claims):
        yield f"contextual-{block.__name__}", block(study)


def precision(study):
    def joined(values):
        return " / ".join(map(str, values))

    def here(corpus, kind):
        return [joined(percent(*study.precisions(each, corpus, kind).mean(axis=0))) for each in ALGORITHMS]

    gains = (100 * study.gain_of_comparing(each).mean(axis=0) for each in ALGORITHMS)
    rows = [
        ["All sentences together: the paper's Table 3", *map(joined, TABLE_3.values())],
        *([f"Here, {corpus} statistics", *here(corpus, "pooled")] for corpus in reversed(CORPORA)),
        ["Averaged by sentence: the paper's Table 4", *map(joined, TABLE_4.values())],
        ["Here, closed statistics", *here("closed", "averaged")],
        ["Gain of comparative over forward matching: the paper's Table 2", *TABLE_2.values()],
        ["Here, closed statistics", *(joined("-" if np.isnan(at) else f"{at:+z.1f}" for at in each) for each in gains)],
    ]
    return table(["Precision at 60 / 70 / 80 / 90% recall", *(f"`{each}`" for each in ALGORITHMS)], rows)


def significance(study):
    def tally(signs):
        return f"{np.sum(signs > 0)} / {np.sum(signs == 0)} / {np.sum(signs < 0)}"

    rows = [
        [f"`{one}` against `{other}`", label, *(tally(study.tests()[:, at, trials, pair]) for at in range(len(LEVELS)))]
        for pair, (one, other) in enumerate(PAIRS)
        for label, trials in (("Whole sets", 0), (f"Samples of {TEST_SENTENCES} sentences", slice(1, None)))
    ]
    return table(["Better / no difference shown / worse", "On", *(f"At {each}" for each in LEVELS)], rows)


@cache
def _banded(study):
    """By set and band: the bigrams of each kind, and then those of the words that are rare or tell the time."""
    counts = []
    for name, reference, sweep in zip(
        SETS, study.references, study.sweeps("contextual", "closed", "forward"), strict=True
    ):
        found = score_bands(reference, sweep.bigrams, study.runs.words[name])
        words = sorted({word for kinds in found.values() for word in kinds["word"]})
        pairs = zip(words, stored_counts(study.runs.closed, words), strict=True)
        rare = {word for word, count in pairs if count <= _RARE_COUNT or _TIME_WORD.fullmatch(word)}
        counts.append(
            [
                [*(each[kind].total() for kind in KINDS), sum(each["word"][word] for word in rare)]
                for each in found.values()
            ]
        )
    return np.array(counts)


def _shares(study):
    """For each set."""
    (_, simple, other, _), borderline, low, lowest = _banded(study).transpose(1, 2, 0)
    return {
        "wrong": simple / (simple + other),
        **{kind: borderline[at] / borderline[:3].sum(axis=0) for at, kind in enumerate(KINDS)},
        "low": low[3] / low[0],
        "lowest": lowest[3] / lowest[0],
        "missed": (low[3] + lowest[3]) / (low[0] + lowest[0]),
    }


def bands(study):
    shares, (high, borderline, low, lowest) = _shares(study), BANDS
    described = [
        (high, "Simple words, among the bigrams that are no gold word", 0.823, "wrong"),
        (borderline, "Gold words, among all bigrams", 0.243, "word"),
        ("", "Simple words", 0.552, "simple_word"),
        ("", "Not words", 0.205, "not_word"),
        (low, "Rare and time words, among the gold words", 0.232, "low"),
        (lowest, "The same", 0.636, "lowest"),
    ]
    rows = [[band, label, *percent(paper, *shares[key])] for band, label, paper, key in described]
    return table(["Score", "Share, %", "Paper", *SETS.values()], rows)


def claims(study):
    def lead(one, other, corpus="closed"):
        return study.precisions(one, corpus) - study.precisions(other, corpus)

    def most_samples(holds):
        """From a truth value by set, level, sample and pair."""
        return verdict(holds.all(axis=(1, 3)).mean(axis=1) > 0.5)

    samples, shares = study.tests()[:, :, 1:], _shares(study)
    gains = {each: study.gain_of_comparing(each) for each in ALGORITHMS}
    rows = {
        "`contextual` is more precise than `mi` at 60, 70 and 80% recall": is_ahead(lead("contextual", "mi")[:, :3]),
        "And at 90%": is_ahead(lead("contextual", "mi")[:, 3]),
        "At 60, 70 and 80%, with the reference statistics": is_ahead(lead("contextual", "mi", "reference")[:, :3]),
        "It leads by 14, 11, 7 and 4 points": matches(lead("contextual", "mi"), [0.14, 0.11, 0.07, 0.04]),
        "On 100 sentences it is significantly better than both others, at all four levels": most_samples(
            samples[..., :2] > 0
        ),
        "On 100 sentences `imi` is not significantly better than `mi`": most_samples(~(samples[..., 2:] > 0)),
        "Comparative matching beats forward for `mi`": is_ahead(gains["mi"]),
        "And for `imi`": is_ahead(gains["imi"]),
        "For `contextual` it gains nothing up to 80% recall (taken as less than a point)": is_below(
            gains["contextual"][:, :3], 0.01
        ),
        "Of the definite errors of commission, 82.3% are simple words": matches(shares["wrong"], 0.823),
        "Over a third of the definite errors of omission are rare or time words": (
            f"{verdict(shares['missed'] > 1 / 3)} ({spread(shares['missed'])})"
        ),
        "Their share rises as the score falls": is_ahead(shares["lowest"] - shares["low"]),
    }
    return table(["The paper's claim", "Here"], rows.items())
