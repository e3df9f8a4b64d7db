"""Parsing a task's input splits into records."""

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

SplitId = tuple[str, int]  # a file's path, and where the split starts in it


class OpenSplit(NamedTuple):
    """An input split that is ready to read: a whole file, or the range of one that a task reads."""

    file: InputFile
    start: int
    first_line: int
    is_whole: bool
    read: Callable[[Source], Batches]


class OpenInput(NamedTuple):
    rows: Rows
    splits: Callable[[Batches], Iterator[OpenSplit]]  # opens the splits that a task's rows stand for
    sequential_bytes: int  # the most text of one file that a task must read alone


class Parser(NamedTuple):
    splits: Callable[[Batches], Iterator[OpenSplit]]
    options: ReadOptions
    reported: Sum[dict[SplitId, Findings]]  # keyed by split, so that a task that runs twice counts once

    def __call__(self, rows: Batches) -> Iterator[tuple[SplitId, pa.RecordBatch]]:
        by_split = {}
        for (listed, kind), start, first_line, is_whole, read in self.splits(rows):
            path, split_id = plain_path(listed.path), (listed.path, start)
            expansion_limit = ExpansionLimit(path, listed.size, self.options.max_expansion)
            facts = listed.name, path, kind.format, kind.encoding, kind.options(self.options)
            source = Source(
                *facts, first_line=first_line, is_whole=is_whole, expansion_limit=expansion_limit, columns=kind.columns
            )
            kind.report(source)
            yield from ((split_id, batch) for batch in read(source))
            by_split[split_id] = source.findings
        self.reported.add(by_split)

    def findings(self, paths: Iterable[str]) -> dict[str, Findings]:
        """The findings of each file. Call it on the driver, once the rows have been read."""
        by_path = defaultdict(list)
        for (path, _), findings in sorted(self.reported.value.items()):
            by_path[path].append(findings)
        return {path: by_path[path][0] if len(by_path[path]) == 1 else Findings.merged(by_path[path]) for path in paths}
