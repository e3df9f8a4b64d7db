"""From candidates to a ranked list of words."""

import logging
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from cijie.analysis.content_words import plain_form
from cijie.discovery.candidates import find_candidates, load_for_discovery
from cijie.discovery.contexts import Contexts
from cijie.discovery.junk import is_in_free_use, is_junk, is_phrase
from cijie.discovery.settings import DEFAULT_TOP
from cijie.errors import InputError
from cijie.kernels.arrays import Array
from cijie.methods.adaptive.corpus_words.decisions import CorpusWords
from cijie.methods.adaptive.scorer import Scorer
from cijie.methods.adaptive.weights import Weights, default_weights, has_words, shipped_weights
from cijie.methods.compiler import compile_method
from cijie.methods.lattice.decoder import ORDERS
from cijie.methods.recipe import Recipe
from cijie.segmenter import Segmenter
from cijie.stats.lookup import stored_counts
from cijie.stats.ngrams import ABSENT_COUNT, Ngrams
from cijie.stats.spelling import Spellings
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem

log = logging.getLogger(__name__)

_ENOUGH_CHARACTERS, _FEW_WORDS = 1_000_000, 500  # a corpus and a result that are both smaller get a warning
_BATCH_ROWS = 10_000
_ENOUGH_ENTROPY = 3.0  # bits; more entropy does not raise the score
_PIECE_FACTOR = 0.5  # multiplies the score for each token after the first, and once more for a phrase
_LEAST_GROWTH = 2.0  # a rising word's relative frequency has grown by this factor
_LEAST_DEVIATIONS = 2.0  # a rising word's count is this many standard deviations above the expected one


def rank_words(
    statistics: Statistics,
    known: Iterable[str] = (),
    since: Statistics | None = None,
    top: int = DEFAULT_TOP,
    storage: FileSystem | None = None,
    new_only: bool = False,
) -> pa.Table:
    """The likeliest words, best first, with every figure that the score is made of."""
    statistics.require_order(ORDERS, "discover")
    ngrams = load_for_discovery(statistics)
    segmenter = Segmenter(compile_method(statistics, Recipe("adaptive"), storage))
    words = find_candidates(ngrams, statistics.han_characters)
    weights = shipped_weights(default_weights(statistics))
    shipped = set(weights.vocabulary.words)
    left_out = set(map(statistics.folded, known))
    is_judged = has_words(statistics, weights.version)
    words = _judged(words, ngrams, statistics, weights) if is_judged else _by_rules(words, segmenter)
    is_wanted = [
        ngram not in left_out and not (new_only and plain_form(ngram) in shipped)
        for ngram in words["ngram"].to_pylist()
    ]
    words = words.filter(pa.array(is_wanted, pa.bool_()))
    contexts = Contexts(ngrams)
    nodes = words["node"].to_numpy()
    pieces = segmenter.cut_batch(words["ngram"]).to_pylist()
    added = {
        "pieces": pa.array(map(len, pieces), pa.int64()),
        "is_phrase": pa.array((is_phrase(list(map(plain_form, cut)), shipped) for cut in pieces), pa.bool_()),
        "inside": pa.array(contexts.inside(nodes, segmenter)),
        "repeated": pa.array(contexts.repeated(nodes)),
    }
    for name, column in added.items():
        words = words.append_column(name, column)
    words = words.drop_columns("node").filter(pa.array(is_in_free_use(words)))
    words = words.append_column("score", pa.array(_scores(words, statistics.han_characters)))
    if since:
        words = _new_or_rising(words, statistics, since)
    words = words.sort_by([("score", "descending"), ("ngram", "ascending")]).slice(0, top)
    if len(words) < min(top, _FEW_WORDS) and statistics.han_characters < _ENOUGH_CHARACTERS:
        log.warning(
            f"Only {len(words):,} words are sure enough to list. In {statistics.han_characters:,} Han characters most "
            "strings occur too seldom to tell a word from a phrase: count more text to get more."
        )
    spelled = pa.array(map(Spellings(statistics).respell, words["ngram"].to_pylist()), pa.string())
    return words.add_column(0, "word", spelled).add_column(0, "rank", pa.array(np.arange(1, len(words) + 1)))


def _judged(words: pa.Table, ngrams: Ngrams, statistics: Statistics, weights: Weights) -> pa.Table:
    """The candidates that the default method's judge takes for words or terms, with its predictions."""
    _, ngram_features = Scorer.of(weights, None, 0).with_features(ngrams, statistics)
    corpus_words = CorpusWords.of(statistics, ngram_features, weights)
    is_sure = corpus_words.is_word_or_term()
    nodes, word, _, term = (column[is_sure] for column in corpus_words.predictions)
    _, rows, found = np.intersect1d(words["node"].to_numpy(), nodes, return_indices=True)
    return words.take(rows).append_column("as_word", [word[found]]).append_column("as_term", [term[found]])


def _by_rules(words: pa.Table, segmenter: Segmenter) -> pa.Table:
    counts = dict(zip(words["ngram"].to_pylist(), words["count"].to_pylist(), strict=True))
    rows = (row for batch in words.to_batches(_BATCH_ROWS) for row in batch.to_pylist())
    pieces = segmenter.cut_batch(words["ngram"]).to_pylist()
    return words.filter(
        pa.array([not is_junk(row, cut, counts) for row, cut in zip(rows, pieces, strict=True)], pa.bool_())
    )


def _scores(words: pa.Table, total: int) -> Array:
    """log2(count) × cohesion as a fraction of its maximum × freedom, reduced for extra tokens and for a phrase.

    freedom = min(lower entropy / _ENOUGH_ENTROPY, 1) × (1 - max(bound, inside)).
    """
    count, cohesion, bound, inside, pieces, is_a_phrase = (
        words[name].to_numpy() for name in ("count", "cohesion", "bound", "inside", "pieces", "is_phrase")
    )
    entropy = np.minimum(words["left_entropy"].to_numpy(), words["right_entropy"].to_numpy())
    firmness = cohesion / np.log2(total / count)
    freedom = np.minimum(entropy / _ENOUGH_ENTROPY, 1) * (1 - np.maximum(bound, inside))
    return np.log2(count) * firmness * freedom * _PIECE_FACTOR ** (pieces - 1 + is_a_phrase)


def _new_or_rising(words: pa.Table, now: Statistics, before: Statistics) -> pa.Table:
    """The words whose relative frequency has at least doubled, by more than chance would explain."""
    if bool(before.fold) != bool(now.fold):
        raise InputError(f"{now.name} and {before.name} cannot be compared: only one of them was counted with folding")
    words = words.filter(pa.array([len(each) <= before.max_n for each in words["ngram"].to_pylist()], pa.bool_()))
    old = np.array(stored_counts(before, words["ngram"].to_pylist()), np.int64)
    count = words["count"].to_numpy()
    assumed = np.where(old, old, max(before.min_count - 1, ABSENT_COUNT))  # the most that pruning could have hidden
    share = now.han_characters / (now.han_characters + before.han_characters)
    growth = count / now.han_characters / (assumed / before.han_characters)
    deviations = (count - share * (count + assumed)) / np.sqrt((count + assumed) * share * (1 - share))
    added = {"old_count": old, "growth": growth, "status": np.where(old, "rising", "new")}
    for name, column in added.items():
        words = words.append_column(name, pa.array(column))
    score = pa.array(words["score"].to_numpy() * np.log2(np.maximum(growth, 1)))
    words = words.set_column(words.column_names.index("score"), "score", score)
    return words.filter(pa.array((growth >= _LEAST_GROWTH) & (deviations >= _LEAST_DEVIATIONS)))
