"""Finding the folders that a log governs. Their files include deleted and replaced rows, so they are never a corpus."""

import posixpath
import re
from contextlib import suppress
from typing import NamedTuple

from cijie.errors import InputError
from cijie.storage.filesystem import FileStatus, FileSystem
from cijie.storage.paths import plain_path


class TableFormat(NamedTuple):
    name: str
    connector: str | None  # as Spark's `format` takes it, if that can read a table by its folder


STREAMING_SINK = TableFormat("the output of a Spark streaming sink", None)
_ICEBERG = TableFormat("an Iceberg table", "iceberg")
_PAIMON = TableFormat("a Paimon table", "paimon")
_HIVE_ACID = TableFormat("a transactional Hive table", None)
BY_LOG_FOLDER = {
    "_delta_log": TableFormat("a Delta table", "delta"),
    ".hoodie": TableFormat("a Hudi table", "hudi"),
    "_spark_metadata": STREAMING_SINK,
}
# Formats whose log has an everyday name are known by a file in it.
_BY_LOG_FILE = {
    "metadata": (re.compile(r"(v\d+|\d{5,}-[0-9a-f-]{36})(\.gz)?\.metadata\.json(\.gz)?"), _ICEBERG),
    "schema": (re.compile(r"schema-\d+"), _PAIMON),
}
_ACID_FOLDER = re.compile(r"(delete_)?delta_\d{7,}_\d{7,}(_v?\d+)*|base_\d{7}(_v\d+)?")
_TOP = re.compile(r"[^/]*(//[^/]*)?/?")  # file:/ or hdfs://host/


class LoggedTable(NamedTuple):
    folder: str
    format: TableFormat

    def refusal(self, path: str, remedy: str | None = None) -> InputError:
        path, folder = plain_path(path), plain_path(self.folder)
        where = f"{folder} is" if path == folder else f"{path} has files of {folder}, which is"
        return InputError(
            f"{where} {self.format.name}, and only its log says which rows are current: {remedy or self._remedy()}"
        )

    def _remedy(self) -> str:
        if self.format is STREAMING_SINK:
            return "read it on Spark, with --engine spark"
        if self.format is _HIVE_ACID:
            return "Spark cannot read that, so copy its rows to an ordinary table in Hive"
        return (
            f"run spark-submit with the {self.format.connector} connector, and give --input-table NAME, or the table's "
            "own folder as the only --input. --where chooses partitions"
        )


class TableFinder:
    """It remembers each folder, and asks the file system nothing about those that `children` has listed."""

    def __init__(self, files: FileSystem) -> None:
        self._files = files
        self._names: dict[str, set[str]] = {}
        self._tables: dict[str, LoggedTable | None] = {}

    def children(self, folder: str) -> list[FileStatus]:
        entries = self._files.children(folder)
        self._names[folder] = {entry.name for entry in entries}
        return entries

    def table_at(self, folder: str) -> LoggedTable | None:
        """The innermost table that a qualified folder is, or lies in."""
        if folder not in self._tables:
            if found := self._format_of(folder):
                self._tables[folder] = LoggedTable(folder, found)
            elif _TOP.fullmatch(folder):
                self._tables[folder] = None
            else:
                self._tables[folder] = self.table_at(_parent(folder))
        return self._tables[folder]

    def _format_of(self, folder: str) -> TableFormat | None:
        if _ACID_FOLDER.fullmatch(posixpath.basename(folder)):
            return _HIVE_ACID
        for name, table_format in BY_LOG_FOLDER.items():
            if self._holds(folder, name):
                return table_format
        for name, (pattern, table_format) in _BY_LOG_FILE.items():
            with suppress(InputError):  # it is a file, or is someone else's
                entries = self._files.children(posixpath.join(folder, name)) if self._holds(folder, name) else []
                if any(pattern.fullmatch(entry.name) for entry in entries):
                    return table_format
        return None

    def _holds(self, folder: str, name: str) -> bool:
        if folder in self._names:
            return name in self._names[folder]
        with suppress(InputError):  # a user may be allowed to read a folder, but not those above it
            return self._files.exists(posixpath.join(folder, name))
        return False


def _parent(folder: str) -> str:
    parent = posixpath.dirname(folder)
    return f"{parent.rstrip('/')}/" if _TOP.fullmatch(parent) else parent
