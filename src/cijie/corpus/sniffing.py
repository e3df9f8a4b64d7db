"""Detecting a file's format from its name and first bytes, and rejecting bad input before a job starts."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cijie.corpus.columns import NoSuchColumn, choose_columns
from cijie.corpus.documents import Source
from cijie.corpus.formats import hive, orc, parquet, subtitles, wet
from cijie.corpus.formats.columnar import UnclearText, select
from cijie.corpus.formats.delimited import header_of, labelled_lines, table_format
from cijie.corpus.formats.header import is_table
from cijie.corpus.formats.html_tables import html_sheets
from cijie.corpus.formats.json_wrappers import is_unfinished, opening_value, wrapped
from cijie.corpus.formats.nested_objects import Fields
from cijie.corpus.formats.objects import lacking_column
from cijie.corpus.members import is_tar
from cijie.corpus.options import ReadOptions
from cijie.corpus.samples import first_objects, first_rows, text_field
from cijie.errors import InputError
from cijie.files import archives, arrow
from cijie.files.compression import SUFFIXES, ExpansionLimit, compression_of, decompress, has_long_window
from cijie.files.encodings import is_ascii
from cijie.files.foreign import text_encoding
from cijie.files.json_layouts import is_from_pandas
from cijie.files.mixed import decode_mixed
from cijie.files.sheets import xls
from cijie.files.sheets.sheet import as_list

SEEKABLE_FORMATS = ("parquet", "arrow", "orc", "xlsx", "xls", "zip", "tar")
OWN_OUTPUT = "cijie's own"  # in place of a format: a file that `words` or `explain` wrote, which is passed over
_OWN_FILE = re.compile(
    rb"\xef\xbb\xbf(?:[^\n]*,)?word,count,doc_freq(?:,keyness)?\r\n"
    rb'|<!doctype html>(?s:.{0,200})(?:content="cijie words"|<title>cijie: )'
)
HEAD_BYTES = 1 << 16
_LONGEST_HEAD_BYTES = 1 << 22  # how far to look for a byte that is not ASCII; also more than a block of bz2
_EXPANSION = {None: 1, "gzip": 2.5, "zstd": 3, "bz2": 3.5, "xz": 3.5, "lz4": 1.5}  # roughly, for Chinese text
_BY_SUFFIX = {
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    **dict.fromkeys((".html", ".htm", ".xhtml", ".shtml"), "html"),
    **dict.fromkeys((".tsv", ".tab"), "tsv"),
    **dict.fromkeys((".mediawiki", ".wiki", ".wikitext"), "wikitext"),
    **dict.fromkeys((".parquet", ".pq"), "parquet"),
    **dict.fromkeys((".srt", ".vtt"), "subtitles"),
    ".csv": "csv",
}
_PROLOGUE = r"\s*+(?:(?:<\?xml[^>]*+>|<!--.*?-->)\s*+)*+"
_BY_CONTENT = {
    "wikipedia": re.compile(rf"{_PROLOGUE}<mediawiki[\s>]", re.DOTALL),
    "wet": re.compile(r"WARC/\d\.\d+\n"),
    "wikiextractor": re.compile(r'\s*<doc id="'),
    "subtitles": re.compile(rf"WEBVTT\s|\s*+(?:\d++\s*\n)?{subtitles.TIMING.pattern}\n"),
    "html": re.compile(rf"{_PROLOGUE}<(?:!doctype html|html|head|body)[\s>]", re.IGNORECASE | re.DOTALL),
}
_UNREAD_TEXT = {
    "Excel's XML of 2003: save it as .xlsx": re.compile(r"(?s)\s*<\?xml.{0,400}<(?:\w+:)?Workbook\b"),
    "a web archive (MHTML): save it as .xlsx, HTML or text": re.compile(r"(?is)MIME-Version:.{0,400}multipart/related"),
    "subtitles in the ASS format: save it as .srt": re.compile(r"\s*+(?:;.*+\s++)*+\[Script Info\]"),
    "lines with times, as in lyrics: take those off, or pass --format text": re.compile(
        r"(?:\[[a-z]+:[^\]\n]*+\].*+\s++)*+(?:\[\d\d:\d\d\.\d+(?: --> [\d:.]+)?\].*+\s++){2}"
        r"|\d:\d\d:\d\d\.\d+,\d:\d\d:\d\d\.\d+\n"
    ),
}
_WORKBOOK_SUFFIXES = (".xls", ".xlsx", ".et")
_TABLE_FORMATS = (None, "xlsx", "xls", "csv", "tsv")
_LONGEST_CAPTION = 100  # characters outside the tables, for HTML to count as a bare table


class FileKind(NamedTuple):
    format: str
    encoding: str
    compression: str | None
    text_bytes: int  # estimated
    sequential_bytes: int  # the most text bytes that one task must read alone, if the file is not split
    columns: list[str] | None = None  # if all are known
    footer: parquet.Footer | None = None
    only_field: str | None = None  # the column that is taken as the text, if its values chose it
    has_long_window: bool = False
    doubt: str | None = None  # why it may be misread

    def options(self, given: ReadOptions) -> ReadOptions:
        return replace(given, text_column=self.only_field) if self.only_field else given

    def report(self, source: Source) -> None:
        if self.only_field:
            source.findings.text_columns[self.only_field] = None
        if self.doubt:
            source.warn(self.doubt)


def sniff(read: Callable[[int, int], bytes], size: int, path: str, options: ReadOptions) -> FileKind:
    """Detect a file's kind. `read(start, length)` gives its bytes."""
    suffixes = [f".{each}" for each in path.rpartition("/")[2].lstrip(".").lower().split(".")[1:]]
    suffix = next((each for each in reversed(suffixes) if each not in SUFFIXES), "")
    start = read(0, HEAD_BYTES)
    if columnar := _columnar_format(start, suffix, path, options):
        return _columnar_kind(columnar, read, size, path, options)
    if start.startswith(archives.MAGIC):
        return _archive_kind(read, size, path, options)
    if not options.format and options.text_column != "word" and _OWN_FILE.match(start):
        return FileKind(OWN_OUTPUT, "utf-8", None, 0, 0, [])
    if start.startswith(xls.MAGIC):
        if suffix in (".doc", ".ppt", ".wps", ".msg") or options.format not in _TABLE_FORMATS:
            raise InputError(f"{path} is an old Office file: save it as text, CSV or .xlsx")
        return FileKind("xls", "utf-8", None, size, size)
    if not size and (
        suffix in (".xml", ".zip", ".xlsx", ".xls", ".tar", ".tgz", ".arrow") or (suffixes and suffixes[-1] in SUFFIXES)
    ):
        raise InputError(f"{path} is empty, which no such file can be: it may be a failed download")
    head = _head(start, size, path, HEAD_BYTES)
    if is_ascii(head) and (size > len(start) or len(head) >= HEAD_BYTES):
        head = _head(read(0, _LONGEST_HEAD_BYTES), size, path, _LONGEST_HEAD_BYTES if head else HEAD_BYTES)
    codec = compression_of(start)
    text_bytes = int(size * _EXPANSION[codec])
    kind = FileKind("tar", "utf-8", codec, text_bytes, text_bytes, has_long_window=has_long_window(start))
    if is_tar(head):
        return kind
    encoding = "utf-8" if head.startswith(b"WARC/1.") else text_encoding(head, path, options.encoding)
    text = "".join(decode_mixed([head[:HEAD_BYTES]], encoding))
    name = options.format or _format_of(text, suffix, path, options)
    if name == "text" and options.unwrap and not options.format:
        name = "paragraphs"
    if name == "jsonl" and _is_other_json(text, options):
        name = "json"
    if name == "json" and not options.text_column and _may_have_more_columns(text, options):
        text = "".join(decode_mixed([_head(read(0, _LONGEST_HEAD_BYTES), size, path, _LONGEST_HEAD_BYTES)], encoding))
    doubt = (
        labelled_lines(text.split("\n", 100)[:100]) if name in ("text", "paragraphs") and not options.format else None
    )
    objects, kind = first_objects(name, text, options), kind._replace(format=name, encoding=encoding, doubt=doubt)
    try:
        kind = kind._replace(only_field=text_field(objects, options))
        if name == "hive" and text.strip():
            names, found = hive.hive_columns(text.split("\n", 100)[:100], options)
            return kind._replace(columns=names, only_field=found)
        if name == "hive":
            return kind._replace(format="text")  # it is empty, and so has no columns
        if name in ("json", "jsonl"):
            _check_objects(objects, kind.options(options))
        return kind._replace(columns=_check_start(name, text, path, kind.options(options)))
    except NoSuchColumn as error:
        is_guessed = name in ("csv", "tsv") and not options.format and suffix not in _BY_SUFFIX
        hint = " (if it is no table, pass --format text)" if is_guessed else ""
        raise InputError(f"{path}{hint}: {error}") from error


def _columnar_format(start: bytes, suffix: str, path: str, options: ReadOptions) -> str | None:
    if start.startswith(arrow.PARQUET_MAGIC) or (options.format or _BY_SUFFIX.get(suffix)) == "parquet":
        name, what = "parquet", "Parquet"
    elif start.startswith(arrow.MAGIC):
        name, what = "arrow", "an Arrow file"
    elif orc.MAGIC.match(start) or (options.format or suffix[1:]) == "orc":
        name, what = "orc", "an ORC file"
    else:
        return None
    if options.format not in (None, name):
        raise InputError(f"{path} is {what}, not {options.format}")
    return name


def _columnar_kind(
    name: str, read: Callable[[int, int], bytes], size: int, path: str, options: ReadOptions
) -> FileKind:
    """Only if the schema does not say which column is the text are the first rows read."""

    def by_schema(own: ReadOptions) -> FileKind:
        if name == "parquet":
            footer = parquet.read_footer(read, size, path, own)
            sizes = footer.group_bytes
            return FileKind(name, "utf-8", None, sum(sizes), max(sizes, default=0), footer.names, footer)
        schema = (arrow.read_schema if name == "arrow" else orc.read_orc_schema)(archives.seekable(read, size), path)
        text_bytes = size if name == "arrow" else 2 * size
        return FileKind(name, "utf-8", None, text_bytes, text_bytes, select(schema, path, own).names)

    try:
        return by_schema(options)
    except UnclearText:
        rows = [] if options.text_column else first_rows(name, archives.seekable(read, size), path)
        if rows and rows[0].keys() >= {"word", "count", "doc_freq"}:
            return FileKind(OWN_OUTPUT, "utf-8", None, 0, 0, [])
        try:
            found = text_field(rows, options)
        except NoSuchColumn as error:
            raise InputError(f"{path}: {error}") from error
        if not found:
            raise
    return by_schema(replace(options, text_column=found))._replace(only_field=found)


def _archive_kind(read: Callable[[int, int], bytes], size: int, path: str, options: ReadOptions) -> FileKind:
    """The kind of a zip archive or an .xlsx workbook. For an archive, --format applies to its members."""
    expansion_limit = ExpansionLimit(path, size, options.max_expansion)
    archive = archives.open_archive(archives.seekable(read, size), path, expansion_limit)
    name = archives.archive_format(archive, path)
    unpacked = archives.unpacked_size(archive)
    if name == "xlsx" and options.format not in _TABLE_FORMATS:
        raise InputError(f"{path} is a workbook, not {options.format}")
    return FileKind(name, "utf-8", None, unpacked, unpacked)


def _head(start: bytes, size: int, path: str, wanted: int) -> bytes:
    """About `wanted` bytes of content, decompressed from the file's first bytes `start`."""
    head = bytearray()
    try:
        for chunk in decompress([start], path, 1 << 12):
            head += chunk
            if len(head) >= wanted:
                break
    except InputError:
        if len(start) == size or (not head and len(start) > HEAD_BYTES):  # else only the sample is truncated
            raise
    return bytes(head)


def _format_of(text: str, suffix: str, path: str, options: ReadOptions) -> str:
    if what := next((what for what, pattern in _UNREAD_TEXT.items() if pattern.match(text)), None):
        raise InputError(f"{path} is {what}")
    name = next((name for name, pattern in _BY_CONTENT.items() if pattern.match(text)), None)
    if name in (None, "html") and _is_html_table(text, suffix, options):
        return "html-table"
    if name:
        return name
    if "<!ENTITY" in text and text.lstrip().startswith("<"):
        raise InputError(f"{path} declares XML entities, which are never expanded: remove its <!DOCTYPE>")
    if _BY_SUFFIX.get(suffix) in (None, "csv", "tsv") and hive.is_hive_text(text.split("\n", 100)[:100]):
        return "hive"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if suffix == ".xml" or text.lstrip().startswith("<?xml"):
        raise InputError(f"{path} is XML but not a MediaWiki dump: extract its text first, or pass --format text")
    if re.match(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:', text):
        return "jsonl"
    if name := table_format(text.split("\n", 100), options):
        return name
    if suffix in _WORKBOOK_SUFFIXES:
        return "tsv" if "\t" in text else "csv"
    if text and (options.text_column or options.id_column):
        raise InputError(f"{path} looks like plain text, which has no columns: name its format with --format")
    return "text"


def _is_html_table(text: str, suffix: str, options: ReadOptions) -> bool:
    """Whether HTML should be read as a table.

    Web pages use tables for layout, so a file with a suffix such as .html is a table only if --text-column is given.
    """
    if not text.lstrip().startswith("<"):
        return False
    if suffix in (*_WORKBOOK_SUFFIXES, ".csv", ".tsv"):
        return bool(re.search(r"(?i)<(?:table|html)\b", text))
    if not re.search(r"(?i)<table\b", text) or (_BY_SUFFIX.get(suffix) and not options.text_column):
        return False
    with suppress(InputError, UnicodeError):
        tables, outside = html_sheets(text)
        rows = [{at: str(cell) for at, cell in cells.items()} for table in tables[:1] for _, cells in table.rows]
        width = max((max(cells, default=-1) + 1 for cells in rows), default=0)
        is_bare = len(outside) < _LONGEST_CAPTION and is_table([as_list(cells, width) for cells in rows], options)
        return is_bare or bool(options.text_column) or text.lstrip()[:6].lower() == "<table"
    return False


def _is_other_json(text: str, options: ReadOptions) -> bool:
    """Whether it is not JSON Lines: it begins with an array, a multi-line object, or a wrapper of all the records."""
    text = text.strip()
    if re.match(r'\[\s*[{"\]]|\{[ \t]*\n', text):
        return True
    if "\n" not in text:
        value = opening_value(text)
        return bool(wrapped(value, options)) or is_from_pandas(value)
    with suppress(ValueError, RecursionError):
        return "\n" in text[: json.JSONDecoder().raw_decode(text)[1]]
    return False


def _may_have_more_columns(text: str, options: ReadOptions) -> bool:
    """Whether JSON stops inside one object, and shows no list of records in it."""
    if not is_unfinished(text):
        return False
    found = wrapped(opening_value(text), options)
    return not (found and found.keys)


def _check_start(name: str, text: str, path: str, options: ReadOptions) -> list[str] | None:
    """Check the start of the text, and return the column names: None if not yet known, [] if the format has none."""
    lines = text.split("\n")
    if name in ("xlsx", "xls", "arrow"):
        raise InputError(f"{path} is not {'an Arrow file' if name == 'arrow' else 'a workbook'}")
    if name in ("csv", "tsv") and text.strip() and (options.header_line or 0) < len(lines):
        return list(header_of(lines, name, options).names)
    if name == "wikipedia" and "<!ENTITY" in text.partition("<page")[0]:
        raise InputError(f"{path} declares XML entities, which are never expanded: remove its <!DOCTYPE>")
    if name in ("wet", "subtitles"):
        choose_columns([*wet.COLUMNS, "text"] if name == "wet" else subtitles.COLUMNS, options)
    return None if name in ("csv", "tsv", "json", "jsonl", "wet", "html-table", "subtitles") else []


def _check_objects(objects: list[Fields], options: ReadOptions) -> None:
    """Raise NoSuchColumn if there are objects, and none of them has the required columns."""
    failures = []
    for fields in objects:
        if not (failure := lacking_column(fields, options)):
            return
        failures.append(failure)
    if failures:
        raise NoSuchColumn(failures[0])
