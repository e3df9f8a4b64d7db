"""Converting pandas' JSON layouts to a list of records."""

from collections.abc import Sequence
from typing import Any, TypeGuard


def from_columns(value: dict[str, Any]) -> list[dict[str, Any]]:
    """The records of pandas' `columns` or `split` layout, a Series, or a list for each column. Otherwise empty."""
    names = value.get("columns")
    rows = value.get("data")
    columns = list(value.values())
    if value.keys() <= {"columns", "index", "data"} and isinstance(names, list) and isinstance(rows, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return []
        keys = value.get("index")
        keys = keys if isinstance(keys, list) and len(keys) == len(rows) else range(len(rows))
        return with_keys_as_ids(list(map(str, keys)), [dict(zip(map(str, names), row, strict=True)) for row in rows])
    if all(key.isdecimal() and isinstance(each, str | None) for key, each in value.items()):  # a Series
        return with_keys_as_ids(list(value), [{"text": each} for each in columns])
    if all(isinstance(each, list) and len(each) == len(columns[0]) for each in columns):
        return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]
    if not all(isinstance(each, dict) and each.keys() == columns[0].keys() for each in columns):
        return []
    if len(columns) == 1 and not all(map(str.isdecimal, columns[0])):
        return []  # the fields of one nested record
    return with_keys_as_ids(list(columns[0]), [{name: each[key] for name, each in value.items()} for key in columns[0]])


def is_from_pandas(value: object) -> TypeGuard[dict[str, Any]]:
    """Whether a value, of which the end may be missing, is in the `columns`, `index` or `split` layout."""
    if not isinstance(value, dict) or not value:
        return False
    name, first = next(iter(value.items()))
    if isinstance(first, dict):
        return any(keys and all(map(str.isdecimal, keys)) for keys in (first, value))
    return name == "columns" and isinstance(first, list) and value.keys() <= {"columns", "index", "data"}


def with_keys_as_ids(keys: list[str], records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Give each record its key as `_id`, unless it already has one or the keys are just 0, 1, 2 and so on."""
    if keys == list(map(str, range(len(keys)))):
        return records
    return [record | {"_id": record.get("_id", key)} for key, record in zip(keys, records, strict=True)]


def rows_of(value: Any, keys: Sequence[str]) -> list[Any]:
    """The rows of an object that has a list, or a mapping of pandas', for each column. Any other value is one row.

    The first of `keys` that the object has names the column that decides.
    """
    if not isinstance(value, dict):
        return [value]
    columns = {key: list(each.values()) if isinstance(each, dict) else each for key, each in value.items()}
    main = next((each for wanted in keys for key, each in columns.items() if str(key).lower() == wanted), None)
    if not isinstance(main, list):
        return [value]
    if not all(isinstance(each, str | None) for each in main):
        return main
    alike = {key: each for key, each in columns.items() if isinstance(each, list) and len(each) == len(main)}
    return [dict(zip(alike, row, strict=True)) for row in zip(*alike.values(), strict=True)]


def scalars_in(value: object) -> list[Any]:
    """The members of an object or an array, or else the value itself, without true and false."""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else [value]
    return [each for each in parts if not isinstance(each, bool)]
