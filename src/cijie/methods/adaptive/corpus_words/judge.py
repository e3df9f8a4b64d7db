"""A small network that tells words and terms from phrases and fragments, and its file."""

import io
from collections.abc import Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.adjustment import Network
from cijie.methods.adaptive.corpus_words.features import SIDES, Candidates, indexes_in
from cijie.methods.lattice.decoder import ORDERS

WORD, PHRASE, FRAGMENT, TERM = range(4)  # the network's outputs: a softmax of three, and a sigmoid for TERM


class Predictions(NamedTuple):
    """The judge's outputs for the strings that it judged, in ascending order of node."""

    nodes: Array
    word: Array  # the expected share of the occurrences that are one word
    fragment: Array  # the expected share that begin or end inside a word
    term: Array  # the chance that it is a word, or a compound that a dictionary would list

    def by_node(self, whole: Array, aligned: Array) -> Array:
        """[node, feature]: the judge's inputs to the adjustment network, given `Candidates.token_shares`."""
        found = np.zeros((len(whole), 8), np.float32)
        word, fragment, own = self.word, self.fragment, whole[self.nodes]
        columns = [
            2 * word,  # must be first: `NgramFeatures.features` reads it for substrings too
            np.ones(len(word)),  # whether the node was judged
            _log_odds(word),
            _log_odds(fragment),
            _log_odds(word) - _log_odds(own),  # how far the judge disagrees with the shipped weights
            _log_odds(word / (1.001 - fragment)),  # word against phrase, with fragments left aside
        ]
        found[self.nodes, :6] = np.column_stack(columns)
        found[:, 6], found[:, 7] = 2 * whole - 1, 2 * aligned - 1
        return found


def _log_odds(share: Array) -> Array:
    """Smoothed so that it is finite at 0 and 1, and scaled to about [-2, 2]."""
    return np.log((share + 0.005) / (1.005 - share)) / 2.5


class Judge(NamedTuple):
    sides: list[str]  # the words that have embeddings. One more row is for any other
    matrices: list[Array]  # the embeddings; then for each layer, its weights and its biases
    networks: list[Network]  # an adjustment network that also takes the predictions. It replaces `Weights.networks`

    def activations(self, features: Array, sides: Array) -> list[Array]:
        """Each layer's input, and then the logits."""
        embeddings, *layers = self.matrices
        found = [np.hstack([features, embeddings[np.arange(SIDES), sides].reshape(len(sides), -1)])]
        for weights, biases in zip(layers[::2], layers[1::2], strict=True):
            sums = found[-1] @ weights + biases
            found.append(sums if biases is layers[-1] else np.maximum(sums, 0))
        return found

    def encode(self) -> bytes:
        sides = np.frombuffer("\n".join(self.sides).encode(), np.uint8)
        matrices = [*self.matrices, *chain(*self.networks)]
        file = io.BytesIO()
        np.savez_compressed(file, sides, *(matrix.astype(np.float16) for matrix in matrices))
        return file.getvalue()


def mean_predictions(judges: Sequence[Judge], strings: Candidates) -> Predictions:
    numbers = [indexes_in(strings.folded, judge.sides) for judge in judges]
    nodes = [np.zeros(0, int)]
    found = [np.zeros((0, 4), np.float32)]
    for each in strings.described():
        logits = (
            judge.activations(each.features, own[each.sides])[-1] for judge, own in zip(judges, numbers, strict=True)
        )
        nodes.append(each.nodes)
        found.append(np.mean(list(map(chances, logits)), axis=0))
    word, _, fragment, term = np.concatenate(found).T
    judged = np.concatenate(nodes)
    is_free = ~(strings.follows_numbers(judged) | strings.is_bound(judged))
    return Predictions(judged, word * (is_free & ~strings.has_adjective(judged)), fragment, term * is_free)


def chances(logits: Array) -> Array:
    """The softmax of WORD, PHRASE and FRAGMENT, and the sigmoid of TERM."""
    kinds = np.exp(logits[:, :TERM] - logits[:, :TERM].max(axis=1, keepdims=True))
    return np.column_stack([kinds / kinds.sum(axis=1, keepdims=True), (1 + np.tanh(logits[:, TERM] / 2)) / 2])


def judge_path(version: int) -> Path:
    """A judge belongs to one version of the weights, and like them is never changed once released."""
    return Path(__file__).with_name(f"judge-{version}.npz")


@cache
def shipped_judge(version: int) -> Judge:
    with np.load(judge_path(version)) as stored:
        sides, *matrices = stored.values()
    matrices, first = [matrix.astype(np.float32) for matrix in matrices], -2 * ORDERS
    networks = list(map(Network, matrices[first::2], matrices[first + 1 :: 2]))
    return Judge(sides.tobytes().decode().split("\n"), matrices[:first], networks)
