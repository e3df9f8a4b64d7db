"""BM25 over an index, without a JVM."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cijie.errors import InputError
from cijie.index.layout import DOCUMENTS, FORMAT_VERSION, KIND, MANIFEST, POSTINGS, bucket_of, term_of
from cijie.index.queries import compile_for_queries
from cijie.kernels.arrays import Array
from cijie.segmenter import Segmenter
from cijie.storage.filesystem import FileSystem
from cijie.storage.manifest import parse_manifest
from cijie.storage.markers import without_markers
from cijie.storage.paths import plain_path
from cijie.text.wrapping import UNWRAP, unwrapped_text

_K1 = 1.2  # BM25's term-frequency saturation
_B = 0.75  # BM25's length normalization


class Hit(NamedTuple):
    score: float
    id: str | None
    title: str | None


class Index:
    def __init__(self, folder: str, storage: FileSystem) -> None:
        self._folder, self._storage = folder.rstrip("/"), storage
        path = f"{self._folder}/{MANIFEST}"
        if not storage.exists(path):
            raise InputError(f"{plain_path(folder)} holds no finished index: it has no {MANIFEST}")
        self._manifest = parse_manifest(storage.read(path), plain_path(path), KIND, FORMAT_VERSION)

    def terms(self, query: str) -> list[str]:
        compiled, fold = compile_for_queries(self._folder, self._manifest["segmenter"], self._storage)
        folding = str.maketrans(dict(fold))
        tokens = Segmenter(compiled).cut(unwrapped_text(query) if UNWRAP in compiled.arrays else query)
        terms = (term_of(token, folding) for token in tokens)
        return list(dict.fromkeys(term for term in terms if term))

    def search(self, terms: Sequence[str], top: int) -> list[Hit]:
        """Σ ln(1 + (N - df + 0.5) / (df + 0.5)) · f·(k1 + 1) / (f + k1·(1 - b + b·length / mean length))."""
        total = self._manifest["documents"]
        found = [np.zeros(0, np.int64)]
        gains = [np.zeros(0)]
        for term in terms:
            folder = f"{POSTINGS}/bucket={bucket_of(term, self._manifest['buckets'])}"
            tables = list(self._rows(folder, "term", [term], ["document", "frequency", "length"]))
            matches = sum(map(len, tables))
            for table in tables:
                documents, frequency, length = map(_values, table.columns)
                damping = _K1 * (1 - _B + _B * length * total / self._manifest["tokens"])
                idf = math.log(1 + (total - matches + 0.5) / (matches + 0.5))
                found.append(documents)
                gains.append(idf * frequency * (_K1 + 1) / (frequency + damping))
        documents, inverse = np.unique(np.concatenate(found), return_inverse=True)
        scores = np.bincount(inverse, np.concatenate(gains))
        best = {int(documents[place]): float(scores[place]) for place in np.argsort(-scores, kind="stable")[:top]}
        tables = list(self._rows(DOCUMENTS, "document", list(best), ["document", "id", "title"]))
        labels = {row["document"]: row for table in tables for row in table.to_pylist()}
        return [Hit(score, labels[number]["id"], labels[number]["title"]) for number, score in best.items()]

    def _rows(self, folder: str, key: str, values: Sequence[Any], columns: list[str]) -> Iterator[pa.Table]:
        """The rows whose `key` is one of `values`. The files are sorted by that column, so no scan is needed."""
        for part, size in without_markers(self._manifest["files"]).items():
            if not part.startswith(f"{folder}/") or not values:
                continue
            path = f"{self._folder}/{part}"
            if not self._storage.exists(path) or self._storage.size(path) != size:
                raise InputError(f"{plain_path(path)} is missing or truncated: build the index again")
            try:
                with (
                    self._storage.local_copy(path) as local,
                    pq.ParquetFile(local, page_checksum_verification=True) as file,
                ):
                    for group in _row_groups(file.metadata, key, values):
                        table = file.read_row_group(group, list(dict.fromkeys([key, *columns])))
                        ranges = (_equal_range(table[key], value) for value in values)
                        yield from (
                            table.slice(start, end - start).select(columns) for start, end in ranges if end > start
                        )
            except (OSError, pa.ArrowException) as error:
                raise InputError(f"{plain_path(path)} is damaged ({error}): build the index again") from error


def _values(column: pa.ChunkedArray) -> Array:
    return np.from_dlpack(column.combine_chunks())  # to_numpy would import pandas, which takes longer than the search


def _row_groups(footer: Any, key: str, values: Sequence[Any]) -> Iterator[int]:
    for group in range(footer.num_row_groups):
        limits = footer.row_group(group).column(footer.schema.names.index(key)).statistics
        if not (limits and limits.has_min_max) or any(limits.min <= value <= limits.max for value in values):
            yield group


def _equal_range(column: pa.ChunkedArray, value: Any) -> tuple[int, int]:
    """Python compares strings by code point, which is the order of the UTF-8 bytes that Spark sorted."""
    start = bisect_left(column, value, key=lambda each: each.as_py())
    end = bisect_right(column, value, key=lambda each: each.as_py())
    return start, end
