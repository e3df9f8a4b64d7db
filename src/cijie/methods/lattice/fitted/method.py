"""A regression from corpus statistics to word and boundary scores.

It takes the regression of Dai, Khoo and Loh from bigrams to whole segmentations. Its weights were fitted on gold, so
it is not unsupervised; the shipped ones name no word, and the words come from the user's corpus.
"""

import numpy as np
from threadpoolctl import threadpool_limits

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import UNSEEN
from cijie.methods.base import Settings, Sources
from cijie.methods.blocks import Block
from cijie.methods.lattice.autonomy import likely_words
from cijie.methods.lattice.decoder import ORDERS, VECTOR_WIDTH, LatticeScores, quantised
from cijie.methods.lattice.fitted.corpus_features import CorpusFeatures
from cijie.methods.lattice.fitted.local_features import SLOT_BITS, LocalFeatures, add_local_scores, compile_local
from cijie.methods.lattice.fitted.model import FittedModel, read_model
from cijie.methods.lattice.measure_words import compile_units
from cijie.methods.lattice.method import LatticeMethod
from cijie.text.gaps import SOFT

_BATCH_NODES = 1 << 12


class Fitted(LatticeMethod):
    takes_model = True
    granularity_step = 1.0
    measure_word_bonus = 2.5

    def __init__(self, arrays: Arrays, settings: Settings) -> None:
        super().__init__(arrays, settings)
        self._local = LocalFeatures(arrays) if arrays["has_local_features"] else None
        if self._local:  # the local features have learnt what follows a number
            self.measure_word_bonus = 0.0

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        model, local = read_model(sources.model), {"has_local_features": np.array(False)}
        if len(model.slots):
            local = compile_local(model.lexicon, sources.statistics.fold) | local_weights(model)
        features = CorpusFeatures(sources.reserving(local))
        scores = compile_vectors(features, model) | compile_units(sources.statistics.fold)
        return features.ngrams.table.to_arrays() | scores | local | {"is_word": likely_words(features.measures)}

    def lattice(self, block: Block) -> LatticeScores:
        lattice = super().lattice(block)
        if self._local:
            add_local_scores(self._local.slots(block), self.arrays["weights"], block.gaps, lattice)
        return lattice

    def decide(self, block: Block, lattice: LatticeScores, cuts: Array) -> None:
        super().decide(block, lattice, cuts)
        if self._local:  # the user's standard may join 1998 to 年
            cuts[(block.gaps == SOFT) & (lattice.boundaries < 0)] = 0


def local_weights(model: FittedModel) -> Arrays:
    weights = np.zeros(1 << SLOT_BITS, np.int16)
    weights[model.slots] = quantised(model.weights)
    return {"weights": weights, "has_local_features": np.array(True)}


def compile_vectors(features: CorpusFeatures, model: FittedModel) -> Arrays:
    vectors = np.zeros((len(features.ngrams), VECTOR_WIDTH), np.int16)
    with threadpool_limits(1):  # threads only slow these small products
        for n in range(1, ORDERS + 1):
            order = features.ngrams.order(n)
            for first in range(UNSEEN if n == 1 else order.start, order.stop, _BATCH_NODES):
                nodes = slice(first, min(first + _BATCH_NODES, order.stop))
                vectors[nodes, : n + 4] = quantised(model.vectors(model.expanded(features.of(nodes, n), n), n)).T
    return {"vectors": vectors, "lengths": quantised(model.lengths)}
