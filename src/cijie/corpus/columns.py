"""Which column is the text, the id and the title, and which others are kept."""

import json
import uuid
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cijie.corpus.options import ALL_COLUMNS, ReadOptions
from cijie.files.column_names import listed, places_of

_TEXT_NAMES = ("content", "正文", "内容", "內容", "文本")
_ID_NAMES = ("id", "_id", "doc_id", "docid", "编号", "編號")
TITLE_NAMES = ("title", "标题", "標題")
NOT_OBVIOUS = "its text column is not obvious: name it with --text-column"
_OUTPUT_NAMES = ("id", "title", "text", "tokens", "starts")
_MONGO_WRAPPERS = ("$oid", "$uuid", "$date", "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal")


class Columns(NamedTuple):
    """The indexes of the text, id and title columns."""

    text: int
    id: int | None
    title: int | None


class Others(NamedTuple):
    kept: dict[str, int]  # the index of each kept column, by its name in the output
    left_out: list[str]


class NoSuchColumn(ValueError):
    """A column is missing or ambiguous. The message lists the columns that exist, if they are known."""

    def __init__(self, problem: str, names: Sequence[str] | None = None) -> None:
        super().__init__(problem if names is None else f"{problem}; its columns are: {listed(names)}")
        self.problem = problem


def choose_columns(names: Sequence[str], options: ReadOptions, is_nested: bool = False) -> Columns:
    """Find the text, id and title columns. Names match whatever their case, width and surrounding spaces.

    A nested text takes the id and the title from the nearest enclosing level that has them.
    """

    def only(found: list[int], problem: str) -> int:
        if len(found) != 1:
            raise NoSuchColumn(problem, names)
        return found[0]

    def named(name: str) -> int:
        found = places_of(names, name)
        return only(found, f"it has {'more than one' if found else 'no'} column {name!r}")

    if options.text_column:
        text = named(options.text_column)
    else:
        found = places_of(names, "text") or places_of(names, *_TEXT_NAMES)
        text = only(found, NOT_OBVIOUS)
    steps = names[text].split(".")[:-1] if is_nested else []
    scopes = ["".join(f"{step}." for step in steps[:depth]) for depth in range(len(steps), -1, -1)]
    ids = (at for scope in scopes for name in _ID_NAMES for at in places_of(names, scope + name))
    titles = (at for scope in scopes for at in places_of(names, *(scope + name for name in TITLE_NAMES)))
    return Columns(text, named(options.id_column) if options.id_column else next(ids, None), next(titles, None))


def text_place(names: Sequence[str], options: ReadOptions) -> int | None:
    try:
        return choose_columns(names, replace(options, id_column=None)).text
    except NoSuchColumn:
        return None


def only_column(names: Sequence[str], options: ReadOptions) -> ReadOptions:
    """The options, with a table's only column as the text column if none is named. pandas' index does not count."""
    own = [name for name in names if name.strip() and not name.startswith("__index_level_")]
    return replace(options, text_column=own[0]) if len(own) == 1 and not options.text_column else options


def next_step(names: Sequence[str], path: str) -> tuple[int, str] | None:
    """The column that a dotted path leads to or into, and the rest of the path. A name may itself hold dots."""
    steps = path.split(".")
    for taken in range(len(steps), 0, -1):
        if found := places_of(names, ".".join(steps[:taken])):
            return found[0], ".".join(steps[taken:])
    return None


def other_columns(names: Sequence[str], used: Sequence[int | None], options: ReadOptions) -> Others:
    """Which columns --keep-columns keeps. `all` means all but the `used` ones. A named column is kept even if used."""
    asked = {at: name for name in options.keep_columns if name != ALL_COLUMNS for at in places_of(names, name)}
    unused = [at for at in range(len(names)) if at not in used and at not in asked]
    if ALL_COLUMNS in options.keep_columns:
        asked, unused = asked | {at: names[at].strip() or str(at + 1) for at in unused}, []
    kept: dict[str, int] = {}
    for at, name in sorted(asked.items()):
        name = output_name(name)
        while name in kept:
            name += f"_{at + 1}"
        kept[name] = at
    return Others(kept, [name for at in unused if (name := names[at].strip())])


def output_name(name: str) -> str:
    """A kept column's name in the output. One that clashes with a standard column gets the prefix `source_`."""
    name = name.encode(errors="backslashreplace").decode()
    return f"source_{name}" if name.casefold() in _OUTPUT_NAMES else name


def unwrapped(value: object) -> object:
    """The value inside MongoDB's {"$oid": ...} and its like."""
    while isinstance(value, dict) and len(value) == 1 and next(iter(value)) in _MONGO_WRAPPERS:
        (value,) = value.values()
    return value


def as_label(value: object) -> str | None:
    """An id or a title as text. A whole number reads the same whether it was stored as 7 or as 7.0."""
    if value is None or isinstance(value, str):
        return value
    value = unwrapped(value)
    if isinstance(value, float) and (value.is_integer() or value != value):
        return str(int(value)) if value == value else None
    if isinstance(value, bytes):
        return str(uuid.UUID(bytes=value)) if len(value) == 16 else value.hex()
    return json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, dict | list) else str(value)
