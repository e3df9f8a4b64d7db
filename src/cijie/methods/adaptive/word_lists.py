"""The two tries of `adaptive`: the user's entries, and the words that search mode may find inside a token."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import compress, pairwise

import numpy as np
import pyarrow as pa

from cijie.errors import InputError
from cijie.kernels.arrays import Arrays
from cijie.lexicons.entries import Lexicon
from cijie.lexicons.trie import LEXICON, NO_ENTRY, code_points, compile_lexicon
from cijie.lexicons.variants import loose_folding
from cijie.methods.adaptive.cutting import Tables, cut_strings
from cijie.methods.adaptive.lexicon import BANNED, KNOWN, NEW
from cijie.methods.adaptive.scorer import Scorer
from cijie.methods.adaptive.search import INNER_WORDS, LISTED
from cijie.methods.adaptive.weights import Weights
from cijie.text.codes import PAD, utf8_buffers
from cijie.text.tokens import token_lists

_KNOWN_DOCUMENTS = 20  # an entry is KNOWN if the shipped vocabulary has it in this many documents
# Without a judge, search mode takes an n-gram for a new word only if it has:
_LEAST_COUNT = 5  # this many occurrences,
_LEAST_ENTROPY = 1.5  # this many bits of entropy on each side,
_LEAST_AT_EDGE = 0.02  # and this share of its occurrences at the start of a run, and as many at the end
_NEW_WORD_COMMONNESS = 4  # the commonness that search mode gives to the corpus's own words and terms


class EntryKinds:
    def __init__(self, weights: Weights) -> None:
        self.fold = loose_folding(weights.fold)
        self._folded = np.arange(PAD, dtype="<i4")
        self._folded[list(map(ord, self.fold))] = list(map(ord, self.fold.values()))
        self._known = set(compress(weights.vocabulary.words, weights.vocabulary.doc_freq >= _KNOWN_DOCUMENTS))

    def of(self, words: Collection[str], are_banned: Iterable[bool]) -> list[int]:
        codes, sizes = code_points(words)
        text = self._folded[codes].tobytes().decode("utf-32-le", "surrogatepass")  # quicker than str.translate
        spans = zip(pairwise([0, *np.cumsum(sizes).tolist()]), are_banned, strict=True)
        return [
            BANNED if is_banned else KNOWN if text[start:end] in self._known else NEW
            for (start, end), is_banned in spans
        ]


def compile_entries(entries: Lexicon, weights: Weights) -> Arrays:
    kinds, words = EntryKinds(weights), [entry.word for entry in entries]
    return _compile(words, kinds.of(words, (entry.is_banned for entry in entries)), kinds.fold, LEXICON)


def corpus_terms(scorer: Scorer, tables: Tables) -> list[str]:
    """The corpus's terms that the tables would split."""
    if not scorer.corpus_words:
        raise InputError(
            "terms=true needs statistics with words, and weights 2 or later: count the text with build-stats"
        )
    candidates, predictions = scorer.corpus_words
    found = candidates.folded.take(predictions.nodes[scorer.corpus_words.is_word_or_term()]).to_pylist()
    return [
        term for term, words in zip(found, tokens_by(tables, found), strict=True) if len(term) > 2 and len(words) > 1
    ]


def compile_inner_words(entries: Lexicon, terms: Sequence[str], scorer: Scorer, tables: Tables) -> Arrays:
    """Search mode's trie: the shipped words, the corpus's new words, the terms with their words, and the entries."""
    in_terms = (word for words in tokens_by(tables, terms) for word in words if len(word) > 1)
    own = [*_new_words(scorer, tables), *terms, *in_terms]
    shipped = dict(shipped_inner_words(scorer.weights))
    found = [
        *shipped.items(),
        *((word, _NEW_WORD_COMMONNESS) for word in own if not (scorer.corpus_words and word in shipped)),
        *((entry.word, NO_ENTRY if entry.is_banned else LISTED) for entry in entries),
    ]
    words, values = zip(*found, strict=True)
    return _compile(words, values, loose_folding(scorer.weights.fold), INNER_WORDS)


def shipped_inner_words(weights: Weights) -> Iterator[tuple[str, int]]:
    """The shipped words that search mode may emit, each with its commonness: log2 of its documents."""
    words, doc_freq, is_free, _ = weights.vocabulary
    return compress(zip(words, np.log2(doc_freq).astype(int).tolist(), strict=True), is_free)


def _compile(words: Sequence[str], values: Sequence[int], fold: Mapping[str, str], prefix: str) -> Arrays:
    arrays = compile_lexicon(words, fold, prefix)
    return arrays | {f"{prefix}entries": np.array([*values, NO_ENTRY], np.int32)[arrays[f"{prefix}entries"]]}


def _new_words(scorer: "Scorer", tables: Tables) -> Iterator[str]:
    """The corpus's new words, according to the judge.

    Without a judge, they are the n-grams that have no shipped vector, are free on both sides, and stay whole when cut
    alone.
    """
    if scorer.corpus_words:
        candidates, predictions = scorer.corpus_words
        yield from candidates.folded.take(predictions.nodes[scorer.corpus_words.is_word()]).to_pylist()
        return
    if not scorer.ngram_features:
        return
    ngrams = scorer.ngram_features.ngrams
    counts = ngrams.columns["count"]
    is_likely = (counts >= _LEAST_COUNT) & ~np.isin(scorer.ngram_features.keys, scorer.weights.keys)
    for side in ("left", "right"):
        is_likely &= ngrams.columns[f"{side}_entropy"] >= _LEAST_ENTROPY
        is_likely &= ngrams.columns[f"{side}_edges"] >= _LEAST_AT_EDGE * counts
    words = ngrams.spellings(np.flatnonzero(is_likely))
    yield from (word for word, tokens in zip(words, tokens_by(tables, words), strict=True) if len(tokens) == 1)


def tokens_by(tables: Tables, strings: Sequence[str]) -> list[list[str]]:
    utf8 = utf8_buffers(pa.array(strings, pa.string()))
    return token_lists(utf8, *cut_strings(tables, None, None, *utf8)).to_pylist()
