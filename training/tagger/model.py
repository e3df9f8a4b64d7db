"""A multinomial logistic model of each token's tag, by AdaGrad."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from cijie.evaluation.outcome import is_han_word
from cijie.kernels.arrays import Array
from cijie.kernels.jit import in_numpy, kernel
from cijie.library.keywords import plain_form
from cijie.tagging.model import Tables, TaggerModel
from cijie.tagging.scoring import FEATURES, ROW_BITS, fill_features, is_sure
from cijie.tagging.tags import SURE, TAGS, facts_of
from cijie.tagging.words import FACTS, described
from cijie.text.codes import utf8_buffers
from training.tagger.labels import Label

_COMMON, _SURE_COUNT, _SURE_SHARE, _CLEAR_SHARE, _FEW = 20, 12, 0.985, 0.85, 3
_PASSES, _STEP, _STEPS_IN_A_POINT, _LEAST_WEIGHT = 3, 0.3, 12, 2
_HIDDEN_NAMES = 0.15
_NAMES = [TAGS.index(tag) for tag in ("nr", "ns", "nt", "nz")]


def train_tagger(
    cuts: Sequence[Sequence[str]], labels: Sequence[Sequence[Label]], fold: Mapping[str, str]
) -> TaggerModel:
    tokens = [word for words in cuts for word in words]
    generator = np.random.default_rng(0)
    tags = np.array([TAGS.index(tag) if tag in TAGS else -1 for own in labels for tag in own])
    forms = plain_form("\n".join(tokens)).split("\n")
    counts = defaultdict[str, Counter[int]](Counter)
    for (form, tag), count in Counter(zip(forms, tags.tolist(), strict=True)).items():
        if tag >= 0 and any(map(is_han_word, form)):
            counts[form][tag] += count
    words = sorted(counts)
    facts = np.array([_facts(counts[word]) for word in words], np.int16)
    untrained = np.zeros((1, len(TAGS)), np.int8)
    model = TaggerModel(fold, words, facts, untrained)
    rows = _rows_of(model, cuts, tokens)
    # A rare word stands in for an unknown one, as often as it would be unknown without this occurrence.
    totals = np.array([counts[form].total() if form in counts else np.inf for form in forms])
    is_hidden = generator.random(len(tags)) < np.maximum(
        0.8 / totals, _HIDDEN_NAMES * np.isin(tags, _NAMES) * (totals < 500)
    )
    is_taught = (tags >= 0) & (is_hidden | ~in_numpy(is_sure)(rows[:-1, FACTS]))
    features = _features(rows, np.flatnonzero(is_taught), is_hidden)
    weights = np.zeros((1 << ROW_BITS, len(TAGS)), np.float32)
    squares = np.ones(1 << ROW_BITS, np.float32)
    for _ in range(_PASSES):
        descend(features, tags[is_taught], generator.permutation(len(features)), weights, squares)
    steps = np.clip(np.rint((weights - np.median(weights, axis=1, keepdims=True)) * _STEPS_IN_A_POINT), -127, 127)
    return model._replace(weights=(steps * (np.abs(steps) >= _LEAST_WEIGHT)).astype(np.int8))


def _facts(counts: Counter[int]) -> int:
    (usual, count), *others = counts.most_common(2)
    total = counts.total()
    if total >= _SURE_COUNT and count >= _SURE_SHARE * total:
        return facts_of(usual, None, SURE, total >= _COMMON)
    sureness = 0 if total < _FEW else 1 + (count >= _CLEAR_SHARE * total)
    return facts_of(usual, others[0][0] if others else None, sureness, total >= _COMMON)


def _rows_of(model: TaggerModel, cuts: Sequence[Sequence[str]], tokens: Sequence[str]) -> Array:
    data, edges = utf8_buffers(pa.array(tokens, pa.string()))
    offsets, edges = edges[np.cumsum([0, *map(len, cuts)])], edges.astype(np.int32)
    return described(Tables.from_arrays(model.compile()).known, data, offsets, edges[:-1], edges[1:])


@kernel
def _features(words: Array, tokens: Array, is_hidden: Array) -> Array:
    features = np.empty((len(tokens), FEATURES), np.uint32)
    for index, token in enumerate(tokens):
        facts = words[token, FACTS]
        words[token, FACTS] = 0 if is_hidden[token] else facts
        fill_features(words, np.uint32(token), features[index])
        words[token, FACTS] = facts
    return features


@kernel
def descend(features: Array, tags: Array, order: Array, weights: Array, squares: Array) -> None:
    """One pass. A row has one step size for all the tags."""
    slopes = np.empty(weights.shape[1], np.float32)
    for example in order:
        slopes[:] = 0
        for row in features[example]:
            for tag in range(len(slopes)):
                slopes[tag] += weights[row, tag]
        slopes[:] = np.exp(slopes - slopes.max())
        slopes /= slopes.sum()
        slopes[tags[example]] -= 1
        square = (slopes * slopes).sum()
        for row in features[example]:
            squares[row] += square
            step = np.float32(_STEP / np.sqrt(squares[row]))
            for tag in range(len(slopes)):
                weights[row, tag] -= step * slopes[tag]
