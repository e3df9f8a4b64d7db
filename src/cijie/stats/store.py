"""Opening and reading a statistics directory."""

import json
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from operator import call

import pyarrow as pa

from cijie.environment.machine import usable_cores
from cijie.errors import InputError
from cijie.stats.pointer import VERSIONS, current_version, version_folder
from cijie.stats.schema import (
    ADDED_COLUMNS,
    FOLD_MAP,
    FORMAT_VERSION,
    KIND,
    MANIFEST,
    NGRAM_SCHEMA,
    WORD_SCHEMA,
    WORDS,
    order_folder,
)
from cijie.storage.filesystem import FileSystem
from cijie.storage.local import LocalFiles
from cijie.storage.manifest import Manifest, parse_manifest
from cijie.storage.markers import without_markers
from cijie.storage.paths import is_remote, plain_path, slashed

_MOST_READERS = 4
_BATCH_ROWS = 1 << 20


class Statistics:
    """A statistics directory, or the current version under a refresh root."""

    def __init__(self, path: str | os.PathLike[str], storage: FileSystem | None = None) -> None:
        self._storage = storage or LocalFiles()
        self.path = _resolve(slashed(os.fspath(path)).rstrip("/") or "/", self._storage)
        self.name = plain_path(self.path)
        manifest_path = f"{self.path}/{MANIFEST}"
        self.manifest = parse_manifest(
            self._storage.read(manifest_path), plain_path(manifest_path), KIND, FORMAT_VERSION
        )
        try:
            self.documents: int = self.manifest["documents"]
            self.han_characters: int = self.manifest["han_characters"]
            self.max_n: int = self.manifest["settings"]["max_n"]
            self.min_count: int = self.manifest["settings"]["min_count"]
            self.rows_by_order = {int(n): rows for n, rows in self.manifest["ngrams_kept"].items()}
            self.words_weights: int | None = self.manifest.get("words", {}).get("weights")  # None if it has no words
            self._sizes = without_markers(self.manifest["files"])  # older manifests list marker files too
        except KeyError as error:
            raise InputError(f"{plain_path(manifest_path)} is damaged: it has no {error}") from error
        folders = [order_folder(n) for n, rows in self.rows_by_order.items() if rows]
        folders += [WORDS] if self.manifest.get("words", {}).get("distinct") else []
        if lost := next((folder for folder in folders if not self._parts(folder)), None):
            raise self.damaged(lost, "its manifest lists no file of it")

    @cached_property
    def fold(self) -> dict[str, str]:
        """The characters that were folded when these statistics were counted."""
        try:
            return json.loads(self._storage.read(f"{self.path}/{FOLD_MAP}"))
        except ValueError as error:
            raise self.damaged(FOLD_MAP, str(error)) from error

    @cached_property
    def folding(self) -> dict[int, str]:
        """The fold map, for `str.translate`."""
        return {ord(source): target for source, target in self.fold.items()}

    def folded(self, text: str) -> str:
        return text.translate(self.folding)

    def reference(self) -> dict[str, str]:
        """How another manifest names these statistics."""
        return {"path": self.path, "id": self.manifest["id"]}

    def manifest_up_to(self, max_n: int, with_words: bool) -> Manifest:
        """The manifest of a copy that has only the fold map, the n-grams up to max_n, and optionally the words."""
        orders = range(1, max_n + 1)
        files = [
            FOLD_MAP,
            *(part for n in orders for part in self._parts(order_folder(n))),
            *(self._parts(WORDS) if with_words else []),
        ]
        return {name: value for name, value in self.manifest.items() if with_words or name != "words"} | {
            "settings": self.manifest["settings"] | {"max_n": max_n},
            "ngrams_kept": {str(n): self.rows_by_order[n] for n in orders},
            "files": {part: self._sizes[part] for part in files},
        }

    def require_order(self, n: int, user: str) -> None:
        if n > self.max_n:
            raise InputError(
                f"{user} needs {n}-grams, but {self.name} was counted with --max-n {self.max_n}: "
                f"build the statistics again with --max-n {n} or more"
            )

    def batches(self, n: int, columns: Sequence[str]) -> Iterator[pa.RecordBatch]:
        """Stream the rows of one order, in no particular sequence."""
        return self._batches(order_folder(n), columns)

    def read_folder(self, folder: str, columns: Sequence[str]) -> pa.Table:
        schema = pa.schema([NGRAM_SCHEMA.field(column) for column in columns])
        return pa.Table.from_batches((_cast(batch, schema) for batch in self._batches(folder, columns)), schema)

    def words(self) -> Iterator[pa.RecordBatch]:
        """Stream the tokens' counts, in no particular sequence."""
        if not self.words_weights:
            raise InputError(
                f"{self.name} is from a release that counted no words: count again, or refresh with --force"
            )
        return (_cast(batch, WORD_SCHEMA) for batch in self._batches(WORDS, WORD_SCHEMA.names))

    def _parts(self, folder: str) -> list[str]:
        return sorted(part for part in self._sizes if part.startswith(folder + "/"))

    def _batches(self, folder: str, columns: Sequence[str]) -> Iterator[pa.RecordBatch]:
        import pyarrow.parquet as pq

        for part in self._parts(folder):
            self._verify(part)
            with self._storage.local_copy(f"{self.path}/{part}") as local:
                try:
                    with pq.ParquetFile(local, page_checksum_verification=True) as file:
                        yield from file.iter_batches(_BATCH_ROWS, columns=list(columns))
                except (OSError, pa.ArrowException) as error:
                    raise self.damaged(part, str(error).strip()) from error

    def read(self, n: int, columns: Sequence[str], min_count: int = 0) -> pa.Table:
        """The rows of one order that occur at least min_count times."""
        wanted = list(dict.fromkeys([*columns, "count"]))
        schema = pa.schema([NGRAM_SCHEMA.field(column) for column in wanted])
        batches = (_cast(batch, schema) for batch in self.batches(n, wanted))
        if min_count > (self.min_count if n > 1 else 1):
            batches = (batch.filter(batch["count"].to_numpy() >= min_count) for batch in batches)
        return pa.Table.from_batches(batches, schema).select(list(columns))

    def read_orders(self, columns: Sequence[str], min_counts: Mapping[int, int]) -> list[pa.Table]:
        """`read` for each order, with its own least count. Local files are read in parallel."""
        reads = [partial(self.read, n, columns, count) for n, count in min_counts.items()]
        is_local = not (is_remote(self.path) or is_remote(self._storage.qualify(self.path)))
        if not (is_local and threading.main_thread().is_alive()):  # no pool can start once that has ended
            return list(map(call, reads))
        with ThreadPoolExecutor(min(usable_cores(), _MOST_READERS)) as pool:
            return list(pool.map(call, reads))

    def verify(self) -> None:
        """Check that every file is there, and whole."""
        for part in self._sizes:
            self._verify(part)

    def _verify(self, part: str) -> None:
        if not self._storage.exists(f"{self.path}/{part}"):
            raise self.damaged(part, "the file is missing")
        if (size := self._storage.size(f"{self.path}/{part}")) != self._sizes[part]:
            raise self.damaged(part, f"it has {size} bytes, not {self._sizes[part]}")

    def damaged(self, part: str, cause: str) -> InputError:
        return InputError(f"{self.name}/{part} is damaged ({cause}): build the statistics again")


def _cast(batch: pa.RecordBatch, schema: pa.Schema) -> pa.RecordBatch:
    columns = {name: pa.repeat(0, len(batch)) for name in ADDED_COLUMNS if name in schema.names}
    columns |= zip(batch.schema.names, batch.columns, strict=True)
    return pa.record_batch([columns[each.name].cast(each.type) for each in schema], schema=schema)


def open_statistics(path: str | os.PathLike[str] | None, storage: FileSystem | None = None) -> Statistics | None:
    """The statistics at a path, or None if the path is None.

    An empty path is refused as a mistake, such as an unset shell variable.
    """
    if path is not None and not os.fspath(path):
        raise InputError("the path of the statistics is empty: name them, or leave the option out")
    return None if path is None else Statistics(path, storage)


def _resolve(path: str, storage: FileSystem) -> str:
    if storage.exists(f"{path}/{MANIFEST}"):
        return path
    if version := current_version(path, storage):
        return version_folder(path, version)
    if not storage.exists(path):
        raise InputError(f"{plain_path(path)} does not exist: make statistics with build_stats")
    if storage.exists(f"{path}/{VERSIONS}"):
        raise InputError(f"{plain_path(path)} has no published version yet")
    raise InputError(f"{plain_path(path)} holds no finished statistics: it has no {MANIFEST}")
