"""Arrow streams and Feather files as documents."""

from collections.abc import Iterator
from typing import IO

from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.columnar import in_batches, select
from cijie.files.arrow import arrow_batches, read_schema


def read_arrow(file: IO[bytes], source: Source) -> Iterator[Columnar]:
    selection = select(read_schema(file, source.path), source.path, source.options)
    return in_batches(arrow_batches(file, source.path, source.expansion_limit), selection, source)
