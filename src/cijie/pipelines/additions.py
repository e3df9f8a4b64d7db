"""The documents that a refresh has and the version before it lacked, for --discover. They are known by their text."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.pipelines.engine import Batches, Engine
from cijie.pipelines.reading.documents import Documents
from cijie.storage.filesystem import FileSystem

DIGESTS = "_documents.npy"  # in a version's list of new words: 8 bytes for each distinct text, ascending


def text_digests(documents: Documents) -> Array:
    def in_task(batches: Batches) -> Array:
        return np.unique(np.concatenate([np.zeros(0, "<u8"), *(_digests(batch["text"]) for batch in batches)]))

    return np.unique(np.concatenate([np.zeros(0, "<u8"), *documents.collect(in_task)]))


def write_digests(files: FileSystem, folder: str, digests: Array) -> None:
    np.save(content := io.BytesIO(), digests)
    files.write(f"{folder}/{DIGESTS}", content.getvalue())


def read_digests(files: FileSystem, folder: str) -> Array | None:
    path = f"{folder}/{DIGESTS}"
    return np.load(io.BytesIO(files.read(path))) if files.exists(path) else None


@contextmanager
def only_texts(engine: Engine, documents: Documents, digests: Array) -> Iterator[Documents]:
    """Those of the documents whose text has one of the digests, which ascend."""
    parse = documents.parse

    def chosen(batches: Batches) -> Batches:
        for batch in parse(batches):
            own, wanted = _digests(batch["text"]), shared()
            places = np.searchsorted(wanted, own)
            is_chosen = places < len(wanted)
            is_chosen[is_chosen] = wanted[places[is_chosen]] == own[is_chosen]
            if is_chosen.any():
                yield batch.filter(pa.array(is_chosen))

    with engine.shared(digests) as shared:
        yield replace(documents, parse=chosen)


def _digests(texts: pa.Array) -> Array:
    return np.frombuffer(b"".join(hashlib.sha256(text.as_buffer()).digest()[:8] for text in texts), "<u8")
