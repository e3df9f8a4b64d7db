"""Gold sentences as the arrays that fitting reads."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cijie.fitting.folds import Sentences
from cijie.fitting.lattice.likelihood import gold_counts
from cijie.kernels.arrays import Array
from cijie.methods.blocks import Block, MarkedText
from cijie.methods.lattice.decoder import ORDERS
from cijie.methods.lattice.fitted.corpus_features import CorpusFeatures
from cijie.text.classes import class_table
from cijie.text.codes import decode, utf8_buffers
from cijie.text.gaps import OPEN
from cijie.text.lookalikes import INVISIBLE
from cijie.text.spans import Spans


class Examples(NamedTuple):
    block: Block
    words: Spans
    is_cut: Array
    positions: list[Array]  # for each order, where its n-grams start
    features: list[Array]  # for each order, the corpus features of those n-grams
    used: Array  # this and `lengths` are the two results of `gold_counts`
    lengths: Array

    @property
    def is_open(self) -> Array:
        return self.block.gaps == OPEN


def make_examples(sentences: Sentences, corpus: CorpusFeatures) -> Examples:
    sentences = [[plain for word in words if (plain := INVISIBLE.sub("", word))] for words in sentences]
    codes, _, starts = decode(utf8_buffers(pa.array(["".join(words) for words in sentences], pa.string())))
    block = MarkedText.of(codes, class_table(), corpus.ngrams.table).block(corpus.ngrams.table)
    ends = np.concatenate(
        [start + np.cumsum(list(map(len, words))) for start, words in zip(starts, sentences, strict=False)]
    )
    gold = Spans(ends - [len(word) for words in sentences for word in words], ends)
    is_cut = np.zeros(len(codes), np.bool_)
    is_cut[gold.starts] = True
    positions = [np.flatnonzero(block.nodes[n]) for n in range(1, ORDERS + 1)]
    features = [corpus.of(block.nodes[n, at], n) for n, at in enumerate(positions, 1)]
    return Examples(block, gold, is_cut, positions, features, *gold_counts(block.gaps == OPEN, is_cut))
