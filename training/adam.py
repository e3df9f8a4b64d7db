"""Adam, with a step that rises at first and then falls to 0."""

from collections.abc import Callable, Sequence

import numpy as np

from cijie.kernels.arrays import Array


def minimise(matrices: Sequence[Array], gradient: Callable[[int], Sequence[Array]], order: Array, size: float) -> None:
    """Update `matrices` in place, with one step for each batch number in `order`. `size` scales the steps."""
    means, squares = ([np.zeros_like(matrix) for matrix in matrices] for _ in range(2))
    for done, batch in enumerate(order, 1):
        step = size * min(done / 100, 1 - done / len(order))
        for matrix, slope, mean, square in zip(matrices, gradient(batch), means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += max(0.005, 1 / done) * (slope**2 - square)
            matrix -= step * mean / (np.sqrt(square) + 1e-3)
