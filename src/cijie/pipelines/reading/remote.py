"""The extra methods of an engine that can read remote file systems."""

from abc import abstractmethod
from collections.abc import Sequence

from cijie.corpus.options import ReadOptions
from cijie.corpus.sniffing import FileKind
from cijie.pipelines.engine import Engine
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.parsing import OpenInput


class RemoteEngine(Engine):
    """Only such an engine lists a path with a scheme, such as hdfs://."""

    @abstractmethod
    def sniff_remote(self, files: Sequence[ListedFile], options: ReadOptions) -> dict[str, FileKind]:
        """Detect the files' kinds in tasks, and return them by path. Files that no task can sniff are left out."""

    @abstractmethod
    def with_remote(self, local: OpenInput, files: Sequence[InputFile]) -> OpenInput:
        """The local input, together with the remote files, which a task cannot open itself."""
