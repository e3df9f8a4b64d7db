"""Hive's text files: a row a line, with \\x01 between the fields, \\N for null, and no quoting."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cijie.corpus.columns import text_place
from cijie.corpus.documents import Record, Source, too_long
from cijie.corpus.formats.header import are_usual_names, named_header, row_record
from cijie.corpus.formats.text import numbered_lines
from cijie.corpus.options import ReadOptions
from cijie.corpus.prose import text_column
from cijie.files.lines import Overlong

SEPARATOR, _NULL = "\x01", r"\N"


def is_hive_text(lines: Sequence[str]) -> bool:
    return 2 * sum(SEPARATOR in line for line in lines) > sum(map(bool, lines))


def hive_columns(lines: Sequence[str], options: ReadOptions) -> tuple[list[str], str | None]:
    """From a file's first lines: the columns' names, and the text's if only the values tell which that is.

    Hive writes no header, and then the names are 1, 2 and so on. Spark's CSV writer may write one.
    """
    rows = [_fields(line) for line in lines if line] or [[""]]
    is_named = text_place(rows[0], options) is not None and not (options.text_column or "").isdecimal()
    is_named &= bool(options.text_column) or are_usual_names(rows[0])  # a message's type may be "text" too
    if options.header_line == 1 or (is_named and options.header_line is None):
        return list(named_header(0, SEPARATOR, rows[0], options).names), None
    names = _numbers(len(rows[0]))
    found = None if options.text_column else "1" if len(names) == 1 else text_column(names, rows)
    named_header(-1, SEPARATOR, names, replace(options, text_column=found or options.text_column))
    return names, found


def read_hive_text(texts: Iterable[str], source: Source) -> Iterator[Record]:
    names = source.columns or []
    header = named_header(-1 if names == _numbers(len(names)) else 0, SEPARATOR, names, source.options)
    source.findings.leave_out(header.others.left_out)
    for number, line in numbered_lines(texts, source.first_line, source.options.record_bytes):
        if isinstance(line, Overlong):
            yield too_long(number, line, source)
        elif number > header.row + 1:
            yield row_record(_fields(line), number, number, line, header, source)


def _fields(line: str) -> list[str]:
    return ["" if field == _NULL else field for field in line.split(SEPARATOR)]


def _numbers(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]
