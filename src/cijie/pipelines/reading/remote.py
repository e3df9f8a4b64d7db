"""What reading asks of an engine that reaches more than this machine's disks."""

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
        """By path, the kinds of those files that it can look at in tasks."""

    @abstractmethod
    def with_remote(self, local: OpenInput, files: Sequence[InputFile]) -> OpenInput:
        """Add the files that a task cannot open itself."""
