"""What a job asks of an engine that reaches more than this machine's disks: other file systems, and tables."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

import pyarrow as pa

from cijie.corpus.options import ReadOptions
from cijie.corpus.sniffing import FileKind
from cijie.pipelines.engine import Engine, Rows, Transform
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.parsing import OpenInput
from cijie.storage.table_logs import LoggedTable


class InputTable(ABC):
    """The rows of a table that pass --where."""

    name: str
    columns: list[str]  # with the nested paths that the options name
    kept: pa.Schema
    location: str | None  # its folder, if it has one

    @abstractmethod
    def open(self) -> OpenInput: ...

    @abstractmethod
    def text_bytes(self) -> int:
        """It may take a query, so only a job that sizes a shuffle asks."""

    @abstractmethod
    def version(self) -> str | None:
        """Something that changes whenever the rows may have; None if the format cannot say."""

    @abstractmethod
    def distinct(self, column: str, most: int) -> list[str | None] | None:
        """Up to `most` of a kept column's values, as text. None if the column is nested."""


class OutputTable(ABC):
    """A table that may not exist yet. Making this object checks all that does not depend on the input."""

    @abstractmethod
    def check_input(self, table: InputTable | None, paths: Sequence[str]) -> None:
        """Refuse to write to what is read."""

    @abstractmethod
    def check_columns(self, schema: pa.Schema) -> None: ...

    @abstractmethod
    def check_partitions(self, values: Collection[str | None]) -> None:
        """Without --overwrite, refuse those that have rows."""

    @abstractmethod
    def write(self, rows: Rows, transform: Transform, schema: pa.Schema, scratch: str) -> None: ...


class RemoteEngine(Engine):
    """Only such an engine lists a path with a scheme, such as hdfs://."""

    @abstractmethod
    def sniff_remote(self, files: Sequence[ListedFile], options: ReadOptions) -> dict[str, FileKind]:
        """By path, the kinds of those files that it can look at in tasks."""

    @abstractmethod
    def with_remote(self, local: OpenInput, files: Sequence[InputFile]) -> OpenInput:
        """Add the files that a task cannot open itself."""

    @abstractmethod
    def committed_files(self, sink: LoggedTable) -> set[str]:
        """The qualified paths in a streaming sink's log."""

    @abstractmethod
    def input_table(self, table: str | LoggedTable, options: ReadOptions) -> InputTable:
        """By its name in the catalog, or by its folder."""

    @abstractmethod
    def output_table(self, name: str, partition_column: str | None, overwrite: bool) -> OutputTable: ...
