"""The counts and predictions of a corpus's likely words, kept with the compiled tables for `cijie explain`."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Arrays
from cijie.methods.adaptive.corpus_words.decisions import CorpusWords

_SPELLINGS, _FIGURES = "corpus_words", "corpus_word_figures"
_LEAST_CHANCE = 0.15  # evidence is kept only where the `word` prediction, or `term` with terms=true, is above this


class WordEvidence(NamedTuple):
    occurrences: float
    documents: float
    left_entropy: float
    right_entropy: float
    whole: float  # occurrences that the shipped weights cut as one token
    word: float  # this and `term` are the judge's predictions
    term: float


def compile_evidence(corpus_words: CorpusWords, with_terms: bool) -> Arrays:
    """The evidence for each likely word that the shipped weights do not always cut as one token."""
    candidates, (nodes, word, _, term) = corpus_words
    columns = [
        candidates.ngrams.columns[name][nodes] for name in ("count", "doc_freq", "left_entropy", "right_entropy")
    ]
    figures = np.column_stack([*columns, candidates.tokens[nodes], word, term])
    is_kept = ((term if with_terms else word) > _LEAST_CHANCE) & (candidates.tokens[nodes] < columns[0])
    spellings = "\n".join(candidates.folded.take(nodes[is_kept]).to_pylist())
    return {_SPELLINGS: np.frombuffer(spellings.encode(), np.uint8), _FIGURES: figures[is_kept].astype(np.float32)}


def read_evidence(arrays: Arrays) -> dict[str, WordEvidence]:
    """The stored evidence, keyed by folded word."""
    if _FIGURES not in arrays:
        return {}
    words = arrays[_SPELLINGS].tobytes().decode().split()
    return dict(zip(words, map(WordEvidence._make, arrays[_FIGURES].tolist()), strict=True))
