"""Hive's folder names, such as dt=2026-12-01, which give a column's value for all the files below."""

import re
from itertools import takewhile
from urllib.parse import unquote

from cijie.storage.paths import IS_WINDOWS

_NULL = "__HIVE_DEFAULT_PARTITION__"
_ESCAPED = re.compile(r"""[\x00-\x1f\x7f"#%'*/:=?\\\[\]^{]""")
if IS_WINDOWS:  # whose names can hold no <, > or |, nor end in a dot or a space
    _ESCAPED = re.compile(f"{_ESCAPED.pattern}|[<>|]|[. ]$")
_PARTITION = re.compile(r"([^=]+)=(.*)")
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def partition_values(path: str) -> dict[str, object]:
    """The columns that Hive's folder names give the file at a path, as in year=2024/month=3/part-0.parquet."""
    folders = list(takewhile(bool, map(_PARTITION.fullmatch, reversed(path.split("/")[:-1]))))
    return {unquote(found[1]): _partition_value(unquote(found[2])) for found in reversed(folders) if found}


def _partition_value(text: str) -> object:
    if text == _NULL:
        return None
    return int(text) if _WHOLE_NUMBER.fullmatch(text) else text


def partition_folder(column: str, value: object) -> str:
    """As Hive names it: a/b is column=a%2Fb, and an empty value is null."""
    return f"{_escaped(column)}={_NULL if value in (None, '') else _escaped(str(value))}"


def _escaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: f"%{ord(found[0]):02X}", text)
