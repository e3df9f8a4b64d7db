"""Arrow's own files: streams, as Hugging Face's datasets saves them, and Feather."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import pyarrow as pa

from cijie.errors import InputError
from cijie.files.compression import ExpansionLimit

_FILE, _STREAM = b"ARROW1\0\0", b"\xff\xff\xff\xff"
MAGIC = (_FILE, _STREAM)
PARQUET_MAGIC = b"PAR1"
_STREAM_END = _STREAM + bytes(4)


def read_schema(file: IO[bytes], path: str) -> pa.Schema:
    with reporting_damage(path):
        return _opened(file).schema


def arrow_batches(file: IO[bytes], path: str, expansion_limit: ExpansionLimit | None) -> Iterator[pa.RecordBatch]:
    with reporting_damage(path):
        reader = _opened(file)
        is_stream = not hasattr(reader, "get_batch")
        for batch in reader if is_stream else map(reader.get_batch, range(reader.num_record_batches)):
            batch.validate(full=True)  # nothing else checks the offsets
            if expansion_limit:
                expansion_limit.spend(batch.nbytes)
            yield batch
        # Arrow accepts a stream that is truncated between two batches, and reads only the first of two joined streams.
        if is_stream and (file.seek(-len(_STREAM_END), 1) < 0 or file.read(2 * len(_STREAM_END)) != _STREAM_END):
            raise OSError("it does not end in the end mark")


def _opened(file: IO[bytes]) -> pa.ipc.RecordBatchReader:
    file.seek(0)
    is_stream = file.read(len(_FILE)) != _FILE
    file.seek(0)
    return pa.ipc.open_stream(file) if is_stream else pa.ipc.open_file(file)


@contextmanager
def reporting_damage(path: str, kind: str = "Arrow") -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is a truncated or damaged {kind} file: {' '.join(str(error).split())}") from error
