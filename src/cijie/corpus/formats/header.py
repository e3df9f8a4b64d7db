"""Finding the header of a table, which may stand below a title and notes, or be missing."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cijie.corpus.columns import (
    NOT_OBVIOUS,
    Columns,
    NoSuchColumn,
    Others,
    choose_columns,
    only_column,
    other_columns,
    text_place,
)
from cijie.corpus.documents import BadRecord, Document, Record, Source
from cijie.corpus.options import ReadOptions
from cijie.corpus.prose import longest_column, text_column, unclear_columns
from cijie.errors import adding
from cijie.files.column_names import listed

HEADER_ROWS = 20  # how many rows are searched for the header
_TITLE_ROWS = 5  # how many rows are searched for a header that has no known name
_LONGEST_NAME = 8  # characters, of a Chinese name of a column that is not a usual one
_TOTALS = re.compile(r"(?i)(?:[合总總共小]\s*[计計]|[汇匯][总總]|(?:grand )?total)\s*[:：]?")
_WITHOUT_HEADER = "If it has no header, pass --no-header and --text-column with the column's number"
_SENTENCE = re.compile(r".{5}[。！]\s*$")
_PROSE = re.compile(r"[。！？，；…!?~～]|.{30}")
_VALUE = re.compile(r"[\d\s年月日:./-]+")
_LATIN_NAME = re.compile(r"[A-Za-z_][\w .()-]*|0", re.ASCII)  # pandas calls a column without a name 0
_USUAL_NAME = re.compile(
    r"(?i)(?:\w*_)?(?:id|docid|no|text|content|title|label|date|time|user|url|review|comment|sentence|message|body)s?"
    r"|(?:微博|新[闻聞]|商品|原始|帖子|[视視][频頻]|客[户戶]|酒店|[发發][布佈]|[创創]建|情感|[内內]容|文本|正文|原文|句子|摘要"
    r"|[评評][论論价價分语語]|[标標][题題签籤]|[语語][料句]|描述|留言|[弹彈]幕|消息|文章|[问問][题題]|回答|答案|[备備][注註]"
    r"|意[见見]|反[馈饋]|[简簡]介|[详詳]情|文案|[编編序][号號]|日期|[时時][间間]|[类類][别別]|用[户戶]名?|作者|姓名|城市|名[称稱]){1,3}"
)

Rows = Sequence[Sequence[str]]


class Header(NamedTuple):
    row: int  # counted from 0, and -1 if there is none
    delimiter: str
    names: Sequence[str]
    columns: Columns
    others: Others
    is_lone: bool = False  # the text column was chosen only because there is no other
    is_guessed: bool = False  # or because no other holds Chinese prose


def find_header(readings: Mapping[str, Rows], options: ReadOptions) -> Header:
    """Find the header. `readings` maps each delimiter, the likeliest first, to the first rows as it splits them.

    The header must name the text column and have only titles and notes above it, or a data row could pass for it.
    """
    if options.header_line is not None:
        return _given_header(readings, options.header_line - 1, options)
    headers, failures, may_be_lone = [], [], not options.text_column
    for delimiter, rows in readings.items():
        start = next((at for at, row in enumerate(rows) if _filled(row)), 0)
        for at, names in enumerate(rows[start : start + HEADER_ROWS], start):
            try:
                header = named_header(at, delimiter, names, options)
            except NoSuchColumn as error:
                hint = f". {_WITHOUT_HEADER}" if _looks_like_data(rows, at) else ""
                failures.append((-_filled(names), at, f"{error}{hint}"))
                continue
            if reason := _why_not_header(header, readings, options):
                failures.append((-HEADER_ROWS * len(names), at, reason))
                may_be_lone &= len(names) == 1 + names[0].isdecimal()
            else:
                headers.append(header)
    if not headers and may_be_lone and (lone := _lone_column(readings, options)):
        return lone
    if not headers and not options.text_column and failures and min(failures)[2].startswith(NOT_OBVIOUS):
        return _by_prose(readings, options)
    if not headers:
        raise NoSuchColumn(min(failures)[2] if failures else "it has no header")
    return min(headers, key=lambda header: (len(header.names) == 1, header.row))


def is_table(rows: Rows, options: ReadOptions) -> bool:
    """Whether the rows of a file without a known suffix are a table: column names, above rows of the same width."""
    rows = [row for row in rows if _filled(row)]
    for at, names in enumerate(rows[:4]):
        below = rows[at + 1 : at + HEADER_ROWS]
        full = [row for row in below if len(row) == len(names) and _filled(row) > 1]
        if _filled(names) < 2 or not _are_names(names) or (below and not full):
            continue
        has_text = text_place(names, options) is not None
        is_even = 3 * len(full) > 2 * len(below)
        if has_text and (is_even or options.text_column or _usual_names(names) > 1):
            return True
        has_labels = any(all(map(_VALUE.fullmatch, own)) or len(set(own)) < len(own) for own in zip(*full, strict=True))
        is_latin = all(_LATIN_NAME.fullmatch(name.strip() or "0") for name in names) and not str(full).isascii()
        if is_even and _usual_names(names) + is_latin + has_labels > 1:
            return True
    return False


def lone_name(header: Header) -> str | None:
    """The first row of a one-column table, if it was taken for the column's name but might be a document."""
    name = header.names[header.columns.text].strip()
    return name if header.is_lone and header.row >= 0 and not _USUAL_NAME.fullmatch(name) and name != "0" else None


def row_record(
    fields: Sequence[str], number: int, place: int | str, raw: str, header: Header, source: Source
) -> Record:
    width = len(header.names)
    if len(fields) < width or any(fields[width:]):
        first = "the header" if header.row >= 0 else "the first row"
        return BadRecord(place, raw, f"it has {len(fields)} fields, and {first} has {width}")
    text = fields[header.columns.text]
    id_place = header.columns.id
    title_place = header.columns.title
    identifier = "" if id_place is None else fields[id_place].strip()
    title = None if title_place is None else fields[title_place]
    wanted = header.others.kept
    kept = (
        {name: fields[at] or None for name, at in wanted.items() if fields[at] or header.names[at]} if wanted else None
    )
    return Document(place, raw, identifier or source.generated_id(number), title or None, text, kept)


def report_header(header: Header, source: Source) -> None:
    source.findings.leave_out(header.others.left_out)
    if header.is_guessed:
        name = header.names[header.columns.text].strip()
        source.findings.text_columns[name] = None
        if not (are_usual_names([name]) or name.isdecimal() or source.options.header_line):
            options = f"--no-header --text-column {header.columns.text + 1}"
            source.warn(f"the row with {name!r} is taken for the header. If it is data, pass {options}")


def checked_last_row(rows: Iterable[tuple[Sequence[str], Record]], source: Source) -> Iterator[Record]:
    """The records of a table's rows. A last row of totals gets a warning, unless it is to be skipped."""
    held, first = None, ""
    for cells, record in rows:
        if held:
            yield held
        first = next(filter(None, map(str.strip, cells)), "") if len(cells) > 1 else ""
        held = record if source.options.skip_last_row or _TOTALS.fullmatch(first) else None
        if not held:
            yield record
    if held:
        place = f"line {held.place}" if isinstance(held.place, int) else held.place
        if source.options.skip_last_row:
            source.pass_over(f"{place} (the last row)")
            return
        advice = "If it is totals, pass --skip-last-row"
        source.warn(f"{place} begins with {first!r}, and is read as a document. {advice}")
        yield held._replace(reason=f"{held.reason}. {advice}") if isinstance(held, BadRecord) else held


def is_no_record(fields: Sequence[str], header: Header) -> bool:
    """Whether a row is empty, Markdown's separator, or the header repeated where files were joined.

    A repeated header of one column does not count, since it may be a document.
    """
    names = header.names
    is_header = (
        header.row >= 0 and len(fields) > 1 and fields[1:] == names[1:] and fields[0].strip('\ufeff"') == names[0]
    )
    return (
        is_header or not any(map(str.strip, fields)) or (header.delimiter == "|" and not "".join(fields).strip(" -:"))
    )


def named_header(row: int, delimiter: str, names: Sequence[str], options: ReadOptions) -> Header:
    columns = choose_columns(names, options)
    return Header(row, delimiter, names, columns, other_columns(names, columns, options))


def _given_header(readings: Mapping[str, Rows], row: int, options: ReadOptions) -> Header:
    """The header at the row that the user gave, counted from 0. -1 means that there is none."""

    def width(delimiter: str) -> int:
        """The first row's width if most rows have it, else 0. A delimiter inside the text gives uneven widths."""
        widths = [len(each) for each in readings[delimiter][max(row, 0) :] if _filled(each)]
        return widths[0] if widths and 2 * widths.count(widths[0]) > len(widths) else 0

    delimiter = next((each for each in readings if width(each) > 1), next(iter(readings)))
    rows = readings[delimiter]
    if row >= len(rows):
        raise NoSuchColumn(f"it ends before --header-line {row + 1}")
    if row >= 0:
        options = only_column(rows[row], options)
        is_guessed = not options.text_column and text_place(rows[row], options) is None
        options = replace(options, text_column=text_column(rows[row], rows[row + 1 :])) if is_guessed else options
        return named_header(row, delimiter, rows[row], options)._replace(is_guessed=is_guessed)
    count = next((len(each) for each in rows if _filled(each)), 1)
    if count > 1 and not options.text_column:
        raise NoSuchColumn(f"it has {count} columns: give the number of the text's with --text-column")
    names = [str(number) for number in range(1, count + 1)]
    return named_header(row, delimiter, names, only_column(names, options))


def _by_prose(readings: Mapping[str, Rows], options: ReadOptions) -> Header:
    """The header of a table in which no column has a known name. Or NoSuchColumn, with the options it needs."""
    delimiter, (at, names, below) = max(
        ((each, _even_rows(rows)) for each, rows in readings.items()),
        key=lambda pair: (len(pair[1][1]) > 1, len(pair[1][2])),
    )
    columns = [[row[place].strip() for row in below if row[place].strip()] for place in range(len(names))]
    is_data = not _are_names([name for name in names if name != "0"]) or any(map(list.__contains__, columns, names))
    is_data &= list(names[1:]) not in _numbered(len(names)) or names[0] not in ("", "0")
    longest = longest_column(len(names), below or [names])
    name = names[longest].strip()
    is_over_numbers = len(name) <= _LONGEST_NAME and any(
        each.strip() and own and all(map(_VALUE.fullmatch, own)) for each, own in zip(names, columns, strict=True)
    )
    if not is_data and (are_usual_names([name]) or name.isdecimal() or is_over_numbers):
        found = named_header(at, delimiter, names, replace(options, text_column=text_column(names, below)))
        return found._replace(is_guessed=True)
    numbers, number = [str(place + 1) for place in range(len(names))], longest + 1
    if is_data:
        verdict = f"Line {at + 1} looks like data. To read it too"
    else:
        verdict = f"If line {at + 1} is the header, pass --text-column {name!r}. If not"
    advice = adding("--no-header", "--text-column", str(number))
    raise NoSuchColumn(
        f"{unclear_columns(numbers if is_data else names, [names, *below][not is_data :])}. {verdict}, {advice}"
    )


def _even_rows(rows: Rows) -> tuple[int, Sequence[str], Rows]:
    """Of the rows of the commonest width: the index of the first that is no title, that row, and the later ones."""
    widths = [len(row) for row in rows if _filled(row)] or [0]
    width = max(widths, key=widths.count)
    even = [(at, row) for at, row in enumerate(rows) if len(row) == width and _filled(row)] or [(0, [""])]
    named = (place for place, (_, row) in enumerate(even[:_TITLE_ROWS]) if _filled(row) > 1 and _are_names(row))
    start = next(named, 0)
    is_titled = all(row[0].strip() and not row[-1].strip() for _, row in even[:start]) and even[start + 1 :]
    (at, first), *others = even[start:] if is_titled else even
    return at, first, [row for _, row in others]


def _lone_column(readings: Mapping[str, Rows], options: ReadOptions) -> Header | None:
    """The header of a one-column table, or None for any other table.

    Raises NoSuchColumn if the first row is not clearly either a name or a document.
    """
    delimiter, rows = next(iter(readings.items()))
    at = next((at for at, row in enumerate(rows) if _filled(row)), None)
    if at is None or any(_filled(each[at]) > 1 for each in readings.values()):
        return None
    column, name = next((column, cell.strip()) for column, cell in enumerate(rows[at]) if cell.strip())
    others = [cell.strip() for row in rows[at:] for place, cell in enumerate(row) if place != column and cell.strip()]
    if not (list(rows[at]) == ["", "0"] or all(map(str.isdecimal, others))):  # the other column is pandas' index
        return None
    if _USUAL_NAME.fullmatch(name) or (_LATIN_NAME.fullmatch(name) and _are_names([name.replace("0", "_")])):
        return named_header(at, delimiter, rows[at], only_column(rows[at], options))._replace(is_lone=True)
    if not _PROSE.search(name) and len(name) < 12:
        raise NoSuchColumn(
            f"its one column begins with {name!r}: pass --header-line {at + 1} if that is a header, or else --no-header"
        )
    names = [""] * column + [str(column + 1)]
    return named_header(-1, delimiter, names, only_column(names, options))._replace(is_lone=True)


def _why_not_header(header: Header, readings: Mapping[str, Rows], options: ReadOptions) -> str | None:
    """Why a row that names the text column may still be data, or None if it can be the header."""
    name, rows = header.names[header.columns.text].strip(), readings[header.delimiter]
    advice = f"If line {header.row + 1} is the header, pass --header-line {header.row + 1}"
    for each in readings.values():
        if above := _row_of_the_table(each, header.row, header.names):
            problem = f"it has no column {name!r}" if options.text_column else "name its text column with --text-column"
            found = f"{name!r} on line {header.row + 1} looks like data: {problem}; its columns are: {listed(above)}"
            return f"{found}. {_WITHOUT_HEADER if _looks_like_data(each, each.index(above)) else advice}"
    if name.isdecimal() and list(header.names[1:]) in _numbered(len(header.names)):
        return None  # pandas numbers the columns that have no names
    if _looks_like_data(rows, header.row) or (name.isdecimal() and int(name) <= len(header.names)):
        return f"{name!r} on line {header.row + 1} looks like data. {_WITHOUT_HEADER}. {advice}"
    return None


def _row_of_the_table(rows: Rows, at: int, names: Sequence[str]) -> Sequence[str] | None:
    """The first row above `at` that is not a title or a note, if there is one."""
    above = [row for row in rows[:at] if _filled(row) and not row[0].startswith(("#", "sep="))]
    if _filled(names) > 1 and _are_names(names):
        above = [row for row in above if not _is_subtitle(row, names)]
    if len(names) == 1 and above and (len(above) > 2 or _filled(rows[at - 1]) or _filled(above[0]) > 1):
        return above[0]
    size = max(_filled(rows[at]), 2)
    wide = (row for row in above if _filled(row) > 1 and len(rows[at]) > 1)
    return next((row for row in wide if len(row) == len(rows[at]) and 2 * _filled(row) > size), None)


def _is_subtitle(row: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a row above the header `names` is a subtitle.

    A subtitle has an empty cell, a date or a colon, or else fewer of the usual column names than the header.
    """
    has_gap = any(name.strip() and not cell.strip() for cell, name in list(zip(row, names, strict=False))[1:])
    has_note = any(_VALUE.fullmatch(cell) or re.search("[:：](?!/)", cell) for cell in row if cell.strip())
    return has_gap or has_note or _usual_names(names) > max(_usual_names(row), 1)


def are_usual_names(row: Sequence[str]) -> bool:
    """Whether each cell is a name in Latin letters, or one that Chinese tables often have."""
    return all(_LATIN_NAME.fullmatch(cell) or _USUAL_NAME.fullmatch(cell) for cell in map(str.strip, row))


def _are_names(row: Sequence[str]) -> bool:
    return not any(_PROSE.search(cell) or _VALUE.fullmatch(cell) for cell in map(str.strip, row))


def _usual_names(row: Sequence[str]) -> int:
    return sum(bool(_USUAL_NAME.fullmatch(cell.strip())) for cell in row)


def _looks_like_data(rows: Rows, at: int) -> bool:
    is_numbered = len(rows[at]) > 1 and all(row and row[0].strip().isdecimal() for row in rows[at : at + 2])
    return is_numbered or any(_SENTENCE.search(cell[-40:]) for cell in rows[at])


def _numbered(width: int) -> list[list[str]]:
    """The names that pandas gives unnamed columns after the first: without an index column, and with one."""
    return [[str(number) for number in range(first, first + width - 1)] for first in (0, 1)]


def _filled(row: Sequence[str]) -> int:
    """The number of cells that are not blank."""
    return sum(bool(cell.strip()) for cell in row)
