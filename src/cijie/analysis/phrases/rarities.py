"""How rare each word is, as a table for the kernels: by the shipped document frequencies, and by a corpus's own."""

from functools import cache

import numpy as np

from cijie.analysis.content_words import function_words, plain_form
from cijie.analysis.frequencies import commonest_words
from cijie.kernels.arrays import Arrays
from cijie.kernels.table_cache import cached_arrays
from cijie.methods.adaptive.weights import shipped_weights
from cijie.stats.store import Statistics
from cijie.tagging.model import shipped_tables
from cijie.tagging.names.model import NAMES_TAGGER
from cijie.tagging.words import table_of

RARITIES = "rarities"  # the array of the table's cells
HOMES = "rarities_homes"
RAREST = 12.0  # a rarity is -ln(the share of documents that have the word), up to this. An unknown word has this
STEPS = 16  # a value is 1 for a function word, and else 2 + the rarity times this
FUNCTION_WORD = 1
_WEIGHTS = 3  # the version whose vocabulary the model was trained with
_PRIOR_DOCUMENTS = 300  # the shipped frequencies count as this many documents beside a corpus's own
_MOST_WORDS = 500_000  # the most words that are loaded from the statistics


@cache
def shipped_rarities() -> Arrays:
    return cached_arrays("rarities", lambda: _table(_shipped_shares()))


def compile_rarities(statistics: Statistics) -> Arrays:
    """Statistics from a release that counted no words give the shipped rarities."""
    if not statistics.words_weights:
        return shipped_rarities()
    return cached_arrays(["rarities", statistics.manifest], lambda: _table(_shares_with(statistics)))


def _shipped_shares() -> dict[str, float]:
    vocabulary = shipped_weights(_WEIGHTS).vocabulary
    return dict(zip(vocabulary.words, (vocabulary.doc_freq / vocabulary.documents).tolist(), strict=True))


def _shares_with(statistics: Statistics) -> dict[str, float]:
    """A text is not held against its own words: one document is taken off each."""
    documents = {word: _PRIOR_DOCUMENTS * share for word, share in _shipped_shares().items()}
    own = commonest_words(statistics, _MOST_WORDS)
    forms = plain_form("\n".join(own["word"].to_pylist())).split("\n")
    for form, frequency in zip(forms, own["doc_freq"].to_pylist(), strict=False):
        documents[form] = documents.get(form, 0) + frequency - 1
    return {word: count / (_PRIOR_DOCUMENTS + statistics.documents) for word, count in documents.items()}


def _table(shares: dict[str, float]) -> Arrays:
    rarities = -np.log(np.clip(list(shares.values()), np.exp(-RAREST), 1))
    stopped = sorted(function_words())
    values = np.append(2 + np.rint(rarities * STEPS).astype(np.int64), [FUNCTION_WORD] * len(stopped))
    cells, homes = table_of(shipped_tables(NAMES_TAGGER).known.letters, [*shares, *stopped], values)
    return {RARITIES: cells, HOMES: np.array(homes)}
