"""ORC, a stripe at a time. Only the columns that are needed are read."""

import re
from collections.abc import Iterator
from typing import IO

import pyarrow as pa

from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.columnar import in_batches, select
from cijie.files.arrow import reporting_damage

MAGIC = re.compile(rb"ORC.{0,40}[\0-\x08]", re.DOTALL)  # text may begin with these three letters too


def read_orc_schema(file: IO[bytes], path: str) -> pa.Schema:
    from pyarrow import orc

    with reporting_damage(path, "ORC"):
        return orc.ORCFile(file).schema


def read_orc(file: IO[bytes], source: Source) -> Iterator[Columnar]:
    from pyarrow import orc

    with reporting_damage(source.path, "ORC"):
        table = orc.ORCFile(file)
        selection = select(table.schema, source.path, source.options)
        stripes = (table.read_stripe(number, selection.needed) for number in range(table.nstripes))
        yield from in_batches(stripes, selection, source)
