"""Common Crawl's WET files: the text of web pages, in WARC records."""

import io
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr
from typing import Any

from cijie.corpus.documents import Record, Source, too_long
from cijie.corpus.formats.objects import ObjectReader
from cijie.errors import InputError
from cijie.files.compression import ChunkReader
from cijie.files.decoding import decode_chunks
from cijie.files.lines import SAVED_CHARACTERS

COLUMNS = {
    "id": "WARC-Record-ID",
    "url": "WARC-Target-URI",
    "date": "WARC-Date",
    "language": "WARC-Identified-Content-Language",
}


def read_wet(chunks: Iterable[bytes], source: Source) -> Iterator[Record]:
    read_object, number = ObjectReader(source), 0
    for record, content in _records(chunks, source):
        if record.rec_type in ("response", "resource"):
            raise InputError(f"{source.path} is a WARC of raw pages: use its WET file, which has their text")
        if record.rec_type != "conversion":
            continue
        number += 1
        text = "".join(decode_chunks([content], source.encoding))
        fields = {name: record.rec_headers.get_header(header) for name, header in COLUMNS.items()}
        if len(content) < record.length:
            yield too_long(f"page {number}", text, source)
        else:
            yield from read_object(fields | {"text": text.rstrip("\n")}, number, f"page {number}", text)


def _records(chunks: Iterable[bytes], source: Source) -> Iterator[tuple[Any, bytes]]:
    """Each record and its content, or only the start if it is too long. Checks Content-Length, as warcio does not."""
    from warcio.archiveiterator import WARCIterator
    from warcio.exceptions import ArchiveLoadFailed

    records = WARCIterator(io.BufferedReader(ChunkReader(chunks)), no_record_parse=True)
    damaged = f"{source.path} is a truncated or damaged WET file"
    try:
        for number, record in enumerate(records, 1):
            if record.length is None or not record.rec_headers.get_header("Content-Length", "").isdecimal():
                raise InputError(f"{damaged}: record {number} has no Content-Length")
            content = record.raw_stream.read(None if record.length <= source.options.record_bytes else SAVED_CHARACTERS)
            with redirect_stderr(io.StringIO()):
                records.read_to_end()
            if records.err_count or record.raw_stream.limit:
                raise InputError(f"{damaged}: record {number} is not as long as its Content-Length says")
            yield record, content
    except ArchiveLoadFailed as error:
        raise InputError(f"{damaged}: a record does not begin with WARC/") from error
