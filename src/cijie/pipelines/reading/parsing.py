"""In a task: from the files that it has opened to records."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import pyarrow as pa

from cijie.corpus.documents import Source
from cijie.corpus.findings import Findings
from cijie.corpus.options import ReadOptions
from cijie.files.compression import ExpansionLimit
from cijie.pipelines.engine import Batches, Rows, Sum
from cijie.pipelines.reading.inputs import InputFile
from cijie.storage.paths import plain_path

SplitId = tuple[str, int]  # a file's path, and where in it a task began


class OpenSplit(NamedTuple):
    """A file, or the part of one that a task reads."""

    file: InputFile
    start: int
    first_line: int
    is_whole: bool
    read: Callable[[Source], Batches]


class OpenInput(NamedTuple):
    rows: Rows
    splits: Callable[[Batches], Iterator[OpenSplit]]  # from a task's rows
    sequential_bytes: int  # the most text of one file that a task must read alone


class Parser(NamedTuple):
    splits: Callable[[Batches], Iterator[OpenSplit]]
    options: ReadOptions
    reported: Sum[dict[SplitId, Findings]]  # by part, so that a task that runs twice counts once

    def __call__(self, rows: Batches) -> Iterator[tuple[SplitId, pa.RecordBatch]]:
        noticed = {}
        for (listed, kind), start, first_line, is_whole, read in self.splits(rows):
            path, part = plain_path(listed.path), (listed.path, start)
            expansion_limit = ExpansionLimit(path, listed.size, self.options.max_expansion)
            facts = listed.name, path, kind.format, kind.encoding, kind.options(self.options)
            source = Source(*facts, first_line=first_line, is_whole=is_whole, expansion_limit=expansion_limit)
            yield from ((part, batch) for batch in read(source))
            noticed[part] = source.findings
        self.reported.add(noticed)

    def findings(self, paths: Iterable[str]) -> dict[str, Findings]:
        """On the driver, once the rows have been read: those of each file."""
        parts = defaultdict(list)
        for (path, _), findings in sorted(self.reported.value.items()):
            parts[path].append(findings)
        return {path: parts[path][0] if len(parts[path]) == 1 else Findings.merged(parts[path]) for path in paths}
