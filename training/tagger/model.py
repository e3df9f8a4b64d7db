"""A multinomial logistic model of each token's tag, by AdaGrad."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from cijie.analysis.content_words import plain_form
from cijie.evaluation.outcome import is_han_word
from cijie.kernels.arrays import Array
from cijie.kernels.jit import in_numpy, kernel
from cijie.tagging.model import Tables, TaggerModel
from cijie.tagging.scoring import FEATURES, ROW_BITS, fill_features, is_sure
from cijie.tagging.tags import SURE, TAGS, facts_of
from cijie.tagging.words import FACTS, described
from cijie.text.codes import utf8_buffers
from training.tagger.labels import Label

_COMMON = 20  # a word with this many occurrences gets features of its own
_SURE_COUNT = 12  # a word is SURE, and is tagged without its context, if it has this many occurrences
_SURE_SHARE = 0.985  # and this share of them have its usual tag
_CLEAR_SHARE = 0.85  # any other word has sureness 2 if this share have its usual tag, and else 1
_FEW = 3  # but a word with fewer occurrences has sureness 0
_PASSES = 3  # epochs
_STEP = 0.3  # AdaGrad's step size
_STEPS_IN_A_POINT = 12  # a weight is multiplied by this before it is rounded to an int8
_LEAST_WEIGHT = 2  # a rounded weight of smaller magnitude is stored as 0
_HIDDEN_NAMES = 0.15  # the least chance that an occurrence of an uncommon name is treated as an unknown word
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
    is_example = (tags >= 0) & (is_hidden | ~in_numpy(is_sure)(rows[:-1, FACTS]))
    features = _features(rows, np.flatnonzero(is_example), is_hidden)
    weights = np.zeros((1 << ROW_BITS, len(TAGS)), np.float32)
    squares = np.ones(1 << ROW_BITS, np.float32)
    for _ in range(_PASSES):
        descend(features, tags[is_example], generator.permutation(len(features)), weights, squares)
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
    """One pass of AdaGrad. A row has one step size for all the tags."""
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
