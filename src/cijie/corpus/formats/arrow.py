"""Arrow streams and Feather files as documents."""

from collections.abc import Iterator
from typing import IO

from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.columnar import MOST_ROWS, columnar, select
from cijie.corpus.records import BATCH_BYTES
from cijie.files.arrow import arrow_batches, read_schema


def read_arrow(file: IO[bytes], source: Source) -> Iterator[Columnar]:
    selection = select(read_schema(file, source.path), source.path, source.options)
    number = 1
    source.findings.leave_out(selection.others.left_out)
    for whole in arrow_batches(file, source.path, source.expansion_limit):
        needed = whole.select(selection.needed)
        rows = min(1 + len(needed) * BATCH_BYTES // (1 + needed.nbytes), MOST_ROWS)
        for start in range(0, len(needed), rows):
            yield columnar(needed[start : start + rows], number + start, selection, source)
        number += len(needed)
