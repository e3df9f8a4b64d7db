"""The shipped weights, and their file. Models and indexes name a version, so a released one is never changed."""

import io
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.adjustment import Network
from cijie.methods.adaptive.symbols import keys_of, symbols_in
from cijie.methods.lattice.decoder import ORDERS
from cijie.stats.store import Statistics

NEWEST_WEIGHTS = 3
FIRST_JUDGED_WEIGHTS = 2  # the first version that has a judge


class Vocabulary(NamedTuple):
    """The training text's words, folded and in lower case. Each is in two documents, or in one and a word list."""

    words: list[str]
    doc_freq: Array
    is_free: Array  # whether it stands alone often enough for search mode to emit it inside a longer token
    documents: int


@dataclass(frozen=True)
class Weights:
    names: list[str]  # of the symbols
    fold: dict[str, str]
    keys: Array  # ascending
    lanes: Array  # [key, lane]
    lengths: Array  # the score of a word of 1 to ORDERS + 1 symbols, and then that of each further symbol
    networks: list[Network]  # the adjustment network, one for each order
    vocabulary: Vocabulary
    version: int = NEWEST_WEIGHTS

    def encode(self) -> bytes:
        """The file's bytes. Arrays are stored by column, and keys as differences, because those compress best."""
        file = io.BytesIO()
        words, doc_freq, is_free, documents = self.vocabulary
        networks = {
            f"{name}{n}": each for n, network in enumerate(self.networks, 1) for name, each in network._asdict().items()
        }
        np.savez_compressed(
            file,
            names=_encoded(self.names),
            fold=_encoded([source + target for source, target in self.fold.items()]),
            keys=symbols_in(np.diff(self.keys, prepend=np.uint64(0))).T.copy(),
            lanes=self.lanes.T.copy(),
            lengths=self.lengths,
            words=_encoded(words),
            doc_freq=doc_freq,
            is_free=is_free,
            documents=documents,
            **networks,
        )
        return file.getvalue()


def default_weights(statistics: Statistics | None) -> int:
    """The version that cut the statistics' words, since its judge was trained on just such counts; else the newest."""
    return min((statistics and statistics.words_weights) or NEWEST_WEIGHTS, NEWEST_WEIGHTS)


def has_words(statistics: Statistics | None, weights: int) -> bool:
    """Whether these weights read the statistics' words. Those that another version cut are far better than none."""
    return bool(statistics and statistics.words_weights) and weights >= FIRST_JUDGED_WEIGHTS


def weights_path(version: int) -> Path:
    return Path(__file__).with_name(f"weights-{version}.npz")


def shipped_weights(version: int = NEWEST_WEIGHTS) -> Weights:
    return _read_weights(version)


@cache
def _read_weights(version: int) -> Weights:
    with np.load(weights_path(version)) as stored:
        return Weights(
            _decoded(stored["names"]),
            {pair[0]: pair[1] for pair in _decoded(stored["fold"])},
            np.cumsum(keys_of(stored["keys"].T)),
            stored["lanes"].T.copy(),
            stored["lengths"],
            [Network(stored[f"hidden{n}"], stored[f"outputs{n}"]) for n in range(1, ORDERS + 1)],
            Vocabulary(_decoded(stored["words"]), stored["doc_freq"], stored["is_free"], int(stored["documents"])),
            version,
        )


def _encoded(lines: list[str]) -> Array:
    return np.frombuffer("\n".join(lines).encode(), np.uint8)


def _decoded(data: Array) -> list[str]:
    return data.tobytes().decode().split("\n")
