"""How far the best segmentation that cuts at a gap outscores the best that does not."""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import kernel
from cijie.methods.lattice.decoder import ORDERS, LatticeScores
from cijie.text.gaps import OPEN

_LONGEST_EXPLAINED = 64  # margins ignore segmentations with a longer word


@kernel
def cut_margins(lattice: LatticeScores, lengths: Array, gaps: Array, run_starts: Array, run_ends: Array) -> Array:
    margins = np.zeros(len(gaps))
    for run in range(len(run_starts)):
        start, size = run_starts[run], run_ends[run] - run_starts[run]
        scores = np.full((size, _LONGEST_EXPLAINED + 1), -np.inf)  # [offset, n]: a word, with the cut before it
        for offset in range(size):
            cut = lattice.boundaries[start + offset] if offset else 0
            for n in range(1, min(_LONGEST_EXPLAINED, size - offset) + 1):
                own = lattice.words[start + offset, n - 1] if n <= ORDERS else (n - ORDERS - 1) * lengths[-1]
                scores[offset, n] = cut + own + lengths[min(n, ORDERS + 1) - 1]
        # For each offset, the best score of the text before it, of the text after it, and of a path with no cut there.
        before = np.full(size + 1, -np.inf)
        after = np.full(size + 1, -np.inf)
        across = np.full(size + 1, -np.inf)
        before[0] = after[size] = 0
        for offset in range(size):
            for n in range(1, min(_LONGEST_EXPLAINED, size - offset) + 1):
                before[offset + n] = max(before[offset + n], before[offset] + scores[offset, n])
        for offset in range(size - 1, -1, -1):
            for n in range(1, min(_LONGEST_EXPLAINED, size - offset) + 1):
                after[offset] = max(after[offset], scores[offset, n] + after[offset + n])
                for inner in range(offset + 1, offset + n):
                    across[inner] = max(across[inner], before[offset] + scores[offset, n] + after[offset + n])
        for offset in range(1, size):
            margins[start + offset] = (before[offset] + after[offset] - across[offset]) * (gaps[start + offset] == OPEN)
    return margins


def margin_reason(margin: float, is_cut: bool) -> str:
    best, other = ("cuts", "joins") if is_cut else ("joins", "cuts")
    return f"the best segmentation {best} here, and beats any that {other} by {abs(margin):.2f}"
