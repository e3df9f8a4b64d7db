"""Reading over Spark Connect: a URI through the server's own file systems, and any other path from this machine."""

import posixpath
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from cijie.errors import InputError
from cijie.spark.sources import exact_reader
from cijie.storage.local import LocalFiles
from cijie.storage.paths import is_remote, literal


class _Missing(InputError):
    pass


class ConnectFiles(LocalFiles):
    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark

    def exists(self, path: str) -> bool:
        if not is_remote(path):
            return super().exists(path)
        try:
            with _reading(path):
                return bool(self._load(path).columns)
        except _Missing:
            return False

    def size(self, path: str) -> int:
        return self._value(path, "length") if is_remote(path) else super().size(path)

    def read(self, path: str, start: int = 0, length: int = -1) -> bytes:
        if not is_remote(path):
            return super().read(path, start, length)
        return bytes(self._value(path, "content") or b"")[start : None if length < 0 else start + length]

    @contextmanager
    def local_copy(self, path: str) -> Iterator[Path]:
        if not is_remote(path):
            with super().local_copy(path) as local:
                yield local
            return
        with tempfile.TemporaryDirectory(prefix="cijie-") as folder:
            copy = Path(folder, posixpath.basename(path))
            copy.write_bytes(self.read(path))
            yield copy

    def _load(self, path: str) -> Any:
        return exact_reader(self._spark).format("binaryFile").load(literal(path))

    def _value(self, path: str, column: str) -> Any:
        """A column of the file's `binaryFile` row, or 0 for an empty file, which has no row."""
        if posixpath.basename(path).startswith(("_", ".")):
            raise InputError(f"Spark reads no file whose name begins with _ or a dot: rename {path}")
        with _reading(path):
            file = self._load(path)
            if len(file.inputFiles()) > 1:
                raise InputError(f"cannot read {path}: it is a folder")
            return next((row[column] for row in file.select(column).collect()), 0)


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except PySparkException as error:
        if "PATH_NOT_FOUND" in str(error):
            raise _Missing(f"cannot read {path}: the Spark server finds no such file") from error
        raise InputError(f"cannot read {path}: {str(error).splitlines()[0]}") from error
