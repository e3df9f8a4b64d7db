"""How the corpus writes what the statistics hold in folded form.

Counting keeps every bigram that folding changes, as written. An n-gram's spelling is the likeliest chain of them.
"""

import math
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.stats.counting.spellings import bigram_keys, bigram_text, merge_spellings
from cijie.stats.schema import SPELLINGS
from cijie.stats.store import Statistics
from cijie.text.codes import code_matrix, translate
from cijie.text.fold import fold_table

_UNCHAINED = -100.0  # the cost of two bigrams that disagree about their common character


class Spellings:
    def __init__(self, statistics: Statistics) -> None:
        written = statistics.read_folder(SPELLINGS, ["ngram", "count"])
        bigrams, counts = code_matrix(written["ngram"], 2), written["count"].to_numpy()
        folded = bigram_keys(translate(fold_table(statistics.fold), bigrams.ravel()).reshape(-1, 2))
        unchanged = merge_spellings([np.column_stack([folded, -counts]), *_counts_of(statistics, folded)])
        unchanged = unchanged[unchanged[:, 1] > 0]
        self._folded = np.concatenate([folded, unchanged[:, 0]])
        self._written = np.concatenate([bigram_keys(bigrams), unchanged[:, 0]])
        self._counts = np.concatenate([counts, unchanged[:, 1]])
        order = np.lexsort((self._written, self._folded))
        self._folded = self._folded[order]
        self._written = self._written[order]
        self._counts = self._counts[order]

    def respell(self, ngram: str) -> str:
        """A folded n-gram of two or more characters, as the corpus most often writes it."""
        chains = [(0.0, "")]
        for at in range(len(ngram) - 1):
            chains = [
                max(_extended(score + math.log(count), chain, bigram) for score, chain in chains)
                for bigram, count in self._forms(ngram[at : at + 2])
            ]
        return max(chains)[1] or ngram

    def _forms(self, bigram: str) -> list[tuple[str, int]]:
        (key,) = bigram_keys(np.array([list(map(ord, bigram))]))
        rows = range(*np.searchsorted(self._folded, [key, key + 1]))
        return [(bigram_text(self._written[row]), self._counts[row]) for row in rows] or [(bigram, 1)]


def _extended(score: float, chain: str, bigram: str) -> tuple[float, str]:
    if not chain:
        return score, bigram
    return score + _UNCHAINED * (chain[-1] != bigram[0]), chain + bigram[1]


def _counts_of(statistics: Statistics, wanted: Array) -> Iterator[Array]:
    for batch in statistics.batches(2, ["ngram", "count"]) if len(wanted) else ():
        keys = bigram_keys(code_matrix(pa.chunked_array([batch["ngram"]]), 2))
        yield np.column_stack([keys, batch["count"].to_numpy()])[np.isin(keys, wanted)]
