"""ORC, a stripe at a time. Only the columns that are needed are read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import pyarrow as pa

from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.columnar import in_batches, select
from cijie.errors import InputError

MAGIC = re.compile(rb"ORC.{0,40}[\0-\x08]", re.DOTALL)  # text may begin with these three letters too


def read_orc_schema(file: IO[bytes], path: str) -> pa.Schema:
    from pyarrow import orc

    with _damage(path):
        return orc.ORCFile(file).schema


def read_orc(file: IO[bytes], source: Source) -> Iterator[Columnar]:
    from pyarrow import orc

    with _damage(source.path):
        table = orc.ORCFile(file)
        selection = select(table.schema, source.path, source.options)
        stripes = (table.read_stripe(number, selection.needed) for number in range(table.nstripes))
        yield from in_batches(stripes, selection, source)


@contextmanager
def _damage(path: str) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is a truncated or damaged ORC file: {' '.join(str(error).split())}") from error
