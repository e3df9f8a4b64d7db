"""Fitting `fitted`: the user's own model, and the shipped coefficients."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import optimize
from threadpoolctl import threadpool_limits

from cijie.evaluation.scores import Score, score_spans
from cijie.fitting.folds import Sentences
from cijie.fitting.lattice.examples import Examples, make_examples
from cijie.fitting.lattice.objective import CORPUS_PARAMETERS, flatten, local_design, loss_and_gradient, unflatten
from cijie.kernels.arrays import Array
from cijie.methods.lattice.fitted.corpus_features import CorpusFeatures
from cijie.methods.lattice.fitted.local_features import LocalFeatures, compile_local
from cijie.methods.lattice.fitted.method import Fitted, compile_vectors, local_weights
from cijie.methods.lattice.fitted.model import FittedModel, read_model
from cijie.methods.lattice.measure_words import compile_units

# These constants were chosen on development gold.
_CORPUS_PENALTY = 15.0  # the L2 penalty that pulls a user's corpus weights towards the shipped ones
_LOCAL_PENALTY = 0.12  # the L2 penalty on the weights of local features
_SHIPPED_PENALTY = 10.0  # the L2 penalty when fitting the shipped coefficients
_ITERATIONS, _SHIPPED_ITERATIONS = 50, 300  # the most L-BFGS steps for a user's model, and for the shipped one
_SMALLEST_WEIGHT = 0.01  # local weights of smaller magnitude are dropped from the model
_TREEBANK_CORRECTION = -0.4  # added to each word's score, since the treebanks split more finely than most standards


def _minimise(
    objective: Callable[[Array], tuple[float, Array]], start: Array, penalty: Array, curvature: Array, iterations: int
) -> Array:
    """L-BFGS on the objective plus penalty·(x - start)² / 2. A guess at the curvature lets it converge in few steps."""
    scale = 1 / np.sqrt(penalty + curvature)

    def penalised(steps: Array) -> tuple[float, Array]:
        moved = steps * scale
        loss, gradient = objective(start + moved)
        return loss + float(penalty * moved @ moved) / 2, (gradient + penalty * moved) * scale

    options = {"maxiter": iterations, "maxcor": 6}
    with threadpool_limits(1):  # the products are small, and on a busy machine threads make them far slower
        best = optimize.minimize(penalised, np.zeros_like(start), jac=True, method="L-BFGS-B", options=options)
    return start + scale * best.x


class Trainer:
    """Fits models to a segmentation standard, starting from the shipped coefficients."""

    def __init__(self, corpus: CorpusFeatures, fold: Mapping[str, str], lexicon: Sequence[str] = ()) -> None:
        self._corpus, self._lexicon = corpus, sorted(set(lexicon))
        self._local_arrays = compile_local(self._lexicon, fold)
        self._units = compile_units(fold)
        self._shipped = flatten(read_model())

    def fit(self, sentences: Sentences) -> FittedModel:
        examples = make_examples(sentences, self._corpus)
        local = local_design(examples, LocalFeatures(self._local_arrays).slots(examples.block))

        def both(corpus_value: Array | float, local_value: Array | float) -> Array:
            return np.concatenate([np.full(CORPUS_PARAMETERS, corpus_value), np.full(len(local.slots), local_value)])

        parameters = _minimise(
            lambda values: loss_and_gradient(unflatten(values, local.slots), examples, local),
            both(self._shipped, 0.0),
            both(_CORPUS_PENALTY, _LOCAL_PENALTY),
            both(0.05 * examples.is_open.sum(), 0.05 * local.matrix.sum(axis=0)),
            _ITERATIONS,
        )
        model = unflatten(parameters, local.slots)
        matters = np.abs(model.weights) >= _SMALLEST_WEIGHT
        return replace(model, slots=model.slots[matters], weights=model.weights[matters], lexicon=self._lexicon)

    def score(self, model: FittedModel | None, sentences: Sentences) -> Score:
        model = model or read_model()
        examples = make_examples(sentences, self._corpus)
        arrays = compile_vectors(self._corpus, model) | self._local_arrays | local_weights(model) | self._units
        arrays |= {"has_local_features": np.array(len(model.slots) > 0)}
        return score_spans(
            examples.words, Fitted(arrays, {"granularity": 0, "search": False, "units": True}).spans(examples.block)
        )


def fit_coefficients(weighted: Sequence[tuple[Examples, float]]) -> FittedModel:
    """Weights for the corpus features alone, from the same gold seen through statistics of several sizes."""
    no_slots = np.zeros(0, np.int64)
    initial = np.random.default_rng(0).normal(0, 0.1, CORPUS_PARAMETERS)  # hidden units must start out different

    def objective(values: Array) -> tuple[float, Array]:
        parts = [(weight, *loss_and_gradient(unflatten(values, no_slots), each, None)) for each, weight in weighted]
        loss = sum(weight * loss for weight, loss, _ in parts) + _SHIPPED_PENALTY * float(values @ values) / 2
        return loss, sum((weight * gradient for weight, _, gradient in parts), _SHIPPED_PENALTY * values)

    zeros = np.zeros(CORPUS_PARAMETERS)
    model = unflatten(_minimise(objective, initial, zeros, zeros + 1, _SHIPPED_ITERATIONS), no_slots)
    model.lengths[:-1] += _TREEBANK_CORRECTION
    return model
