"""From a file's bytes to batches of records, whatever its format."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import IO

import pyarrow as pa

from cijie.corpus.documents import Record, Source
from cijie.corpus.formats import (
    arrow,
    delimited,
    hive,
    html,
    json_values,
    jsonl,
    orc,
    parquet,
    subtitles,
    text,
    wet,
    wikiextractor,
    wikipedia,
    workbook,
)
from cijie.corpus.members import Member, tar_members, zip_members
from cijie.corpus.records import record_batches
from cijie.corpus.sniffing import HEAD_BYTES, OWN_OUTPUT, SEEKABLE_FORMATS, sniff
from cijie.errors import InputError
from cijie.files.compression import CHUNK_BYTES, decompress
from cijie.files.mixed import decode_mixed

_TEXT_READERS: dict[str, Callable[[Iterable[str], Source], Iterator[Record]]] = {
    "text": text.read_lines,
    "paragraphs": text.read_paragraphs,
    "text-file": text.read_file,
    "json": json_values.read_json,
    "csv": delimited.read_delimited,
    "tsv": delimited.read_delimited,
    "hive": hive.read_hive_text,
    "html": html.read_html,
    "html-table": workbook.read_html_tables,
    "subtitles": subtitles.read_subtitles,
    "wikipedia": wikipedia.read_dump,
    "wikitext": wikipedia.read_wikitext,
    "wikiextractor": wikiextractor.read_docs,
}


def read_stream(chunks: Iterable[bytes], source: Source) -> Iterator[pa.RecordBatch]:
    """Read a file from its chunks. A format that needs seeking is first copied to a temporary file."""
    if source.format in SEEKABLE_FORMATS:
        with tempfile.TemporaryFile(prefix="cijie-input-") as file:
            file.writelines(chunks)
            yield from read_file(file, source)
        return
    content = decompress(chunks, source.path, expansion_limit=source.expansion_limit)
    if source.format == OWN_OUTPUT:
        source.findings.passed_over[source.path] = None
    elif source.format == "jsonl":
        yield from record_batches(jsonl.read_jsonl(content, source), source)
    elif source.format == "wet":
        yield from record_batches(wet.read_wet(content, source), source)
    else:
        yield from record_batches(_TEXT_READERS[source.format](decode_mixed(content, source.encoding), source), source)


def read_file(file: IO[bytes], source: Source) -> Iterator[pa.RecordBatch]:
    file.seek(0)
    if source.format == "zip":
        return _read_members(zip_members(file, source), source)
    if source.format == "tar":
        return _read_members(tar_members(file, source), source)
    if source.format == "orc":
        return record_batches(orc.read_orc(file, source), source)
    if source.format == "arrow":
        return record_batches(arrow.read_arrow(file, source), source)
    if source.format in ("xlsx", "xls"):
        return record_batches(workbook.read_workbook(file, source), source)
    if source.format == "parquet":
        return record_batches(parquet.read_parquet(file, source), source)
    return read_stream(iter(partial(file.read, CHUNK_BYTES), b""), source)


def _read_members(members: Iterable[Member], source: Source) -> Iterator[pa.RecordBatch]:
    for name, size, chunks in members:
        path = f"{source.path}/{name}"
        with tempfile.SpooledTemporaryFile(HEAD_BYTES, prefix="cijie-input-") as held:
            # A member cannot seek, so as much of it as sniffing reads is buffered.
            kind = sniff(partial(_read_held, held, chunks), size, path, source.options)
            if kind.format in ("zip", "tar"):
                raise InputError(f"{path} is an archive inside an archive: unpack the outer one")
            member = replace(
                source, name=f"{source.name}/{name}", path=path, format=kind.format, encoding=kind.encoding
            )
            member = replace(member, options=kind.options(source.options), columns=kind.columns)
            kind.report(member)
            held.seek(0)
            content = chain(iter(partial(held.read, CHUNK_BYTES), b""), chunks)
            before = source.findings.documents
            yield from read_stream(content, replace(member, within=f"{name}, "))
            if source.findings.documents == before:
                source.findings.empty[path] = None


def _read_held(held: IO[bytes], chunks: Iterator[bytes], start: int, length: int) -> bytes:
    while held.seek(0, 2) < start + length and (chunk := next(chunks, b"")):
        held.write(chunk)
    held.seek(start)
    return held.read(length)
