"""Files on the driver, so that any path may be a Hadoop URI. Local ones never pass through the JVM."""

import posixpath
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from py4j.protocol import Py4JJavaError
from pyspark.errors.exceptions.captured import CapturedException
from pyspark.sql import SparkSession

from cijie.errors import InputError
from cijie.storage.filesystem import FileStatus, FileSystem
from cijie.storage.local import LocalFiles
from cijie.storage.paths import expanded, is_remote, plain_path

Operation = TypeVar("Operation", bound=Callable[..., Any])
_SCHEME_AND_AUTHORITY = re.compile(r"([^/:]*:)?(//[^/]*)?")
_STATUS = re.compile(
    r"\{path=(.*?); isDirectory=(true|false)(?:; length=(\d+))?[^}]*?; modification_time=(\d+)", re.DOTALL
)
_LONGEST_READ = 2**31 - 16  # about the largest byte array that Java can make
_LISTED_ONE_BY_ONE = 100  # a listing with more entries than this is parsed from one string


def _unless_local(through_hadoop: Operation) -> Operation:
    """Send a local path to `LocalFiles`, which is far quicker than Hadoop, and still works when the JVM has gone."""

    @wraps(through_hadoop)
    def operation(files: "HadoopFiles", path: str, *more: Any) -> Any:
        if files.is_local(path):
            return getattr(LocalFiles(), through_hadoop.__name__)(path, *more)
        return through_hadoop(files, path, *more)

    return cast(Operation, operation)


class HadoopFiles(FileSystem):
    def __init__(self, spark: SparkSession) -> None:
        self._jvm = spark._jvm
        self._path_class = self._class("org.apache.hadoop.fs.Path")
        self._configuration = spark._jsparkSession.sessionState().newHadoopConf()
        self._is_local_by_default = not is_remote(self._configuration.get("fs.defaultFS", "file:///"))
        self._systems: dict[str, Any] = {}
        self._listed: set[str] = set()  # the qualified paths of the folders that have been listed

    def is_local(self, path: str) -> bool:
        return not is_remote(path) and (self._is_local_by_default or path.startswith("file:") or expanded(path) != path)

    def _class(self, name: str) -> Any:
        return getattr(self._jvm, name)  # one call to the JVM, where dotted access makes one for each part

    def _system(self, path: str, location: Any) -> Any:
        home = found[0] if (found := _SCHEME_AND_AUTHORITY.match(path)) else ""
        if home not in self._systems:
            self._systems[home] = location.getFileSystem(self._configuration)
        return self._systems[home]

    @contextmanager
    def _using(self, path: str, action: str) -> Iterator[tuple[Any, Any]]:
        try:
            location = self._path_class(path)
            yield self._system(path, location), location
        except Py4JJavaError as error:
            raise InputError(f"cannot {action} {plain_path(path)}: {error.java_exception.getMessage()}") from error
        except CapturedException as error:
            raise InputError(f"cannot {action} {plain_path(path)}: {error}") from error

    @_unless_local
    def qualify(self, path: str) -> str:
        folder, _, name = path.rpartition("/")
        # A path in a listed folder is qualified already. That saves calls to the JVM for each of many small files.
        if is_remote(path) and name.strip(".") and folder in self._listed:
            return path
        with self._using(path, "use") as (system, location):
            return system.makeQualified(location).toString()

    @_unless_local
    def exists(self, path: str) -> bool:
        with self._using(path, "read") as (system, location):
            return system.exists(location)

    @_unless_local
    def entry(self, path: str) -> FileStatus:
        with self._using(path, "read") as (system, location):
            return _entry(system.getFileStatus(location))

    @_unless_local
    def children(self, folder: str) -> list[FileStatus]:
        with self._using(folder, "list") as (system, location):
            return self._entries(system.listStatus(location))

    def _entries(self, statuses: Any) -> list[FileStatus]:
        """Each field of each status is a call to the JVM, so a long listing is parsed from one string, if it can be."""
        entries = []
        if (count := len(statuses)) > _LISTED_ONE_BY_ONE:
            fields = _STATUS.findall(self._class("org.apache.commons.lang3.ArrayUtils").toString(statuses))
            entries = [FileStatus(path, int(size or 0), int(at), kind == "true") for path, kind, size, at in fields]
        if len(entries) != count or (count and entries[0] != _entry(statuses[0])):
            entries = list(map(_entry, statuses))
        self._listed |= {entry.path.rpartition("/")[0] for entry in entries}
        return sorted(entries)

    @_unless_local
    def read(self, path: str, start: int = 0, length: int = -1) -> bytes:
        with self._using(path, "read") as (system, location):
            stream = system.open(location)
            try:
                stream.seek(start)
                # Java 8, on which Spark 3.5 often runs, has no readNBytes.
                most = _LONGEST_READ if length < 0 else length
                bounded = self._class("org.apache.commons.io.input.BoundedInputStream")(stream, most)
                return bytes(self._class("org.apache.commons.io.IOUtils").toByteArray(bounded))
            finally:
                stream.close()

    @_unless_local
    def write(self, path: str, content: bytes) -> None:
        with self._using(path, "write") as (system, location):
            stream = system.create(location, True)
            try:
                stream.write(content)
            finally:
                stream.close()

    @_unless_local
    def make_folder(self, path: str) -> None:
        with self._using(path, "create") as (system, location):
            if not system.mkdirs(location):
                raise InputError(f"cannot create {plain_path(path)}: the place is not writable")

    @_unless_local
    def rename(self, source: str, target: str) -> None:
        with self._using(source, "move") as (system, location):
            if not system.rename(location, self._path_class(target)):
                raise InputError(f"cannot move {plain_path(source)} to {plain_path(target)}")

    @_unless_local
    def replace(self, source: str, target: str) -> None:
        with self._using(source, "move") as (system, location), suppress(Py4JJavaError):
            if system.rename(location, self._path_class(target)):
                return
        if self.exists(source):
            self.delete(target)
        self.rename(source, target)

    @_unless_local
    def delete(self, path: str) -> None:
        with self._using(path, "delete") as (system, location):
            if not system.delete(location, True) and system.exists(location):
                raise InputError(f"cannot delete {plain_path(path)}")

    @_unless_local
    @contextmanager
    def local_copy(self, path: str) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="cijie-") as folder:
            copy = Path(folder, posixpath.basename(self.qualify(path)) or "copy")
            with self._using(path, "read") as (system, location):
                system.copyToLocalFile(False, location, self._path_class(f"file:{copy}"), True)
            yield copy


def _entry(status: Any) -> FileStatus:
    return FileStatus(status.getPath().toString(), status.getLen(), status.getModificationTime(), status.isDirectory())
