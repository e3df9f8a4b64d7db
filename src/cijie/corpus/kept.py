"""The columns that --keep-columns copies to the output.

A column's type is known only when every file has been read. Until then, values from JSON, tables and folder names
are held as text, in a field whose metadata records the kinds of value that it has held.
"""

import base64
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.columns import unwrapped
from cijie.errors import InputError

_KINDS, _IS_LONG = b"cijie.kinds", b"cijie.is_long"
_LARGEST_EXACT = 2**53  # a double holds every integer up to this exactly
_TYPES = [
    (set(), pa.null()),
    ({"bool"}, pa.bool_()),
    ({"int", "long"}, pa.int64()),
    ({"int", "float"}, pa.float64()),  # without "long", which would lose digits in a double
]

Column = tuple[pa.Field, pa.Array]


def untyped_column(name: str, values: Iterable[object]) -> Column:
    """A column of untyped values, as text, with their kinds in the field's metadata."""
    plain = [unwrapped(value) for value in values]
    kinds = {_kind(value) for value in plain if value is not None}
    texts = [each if each is None or isinstance(each, str) else _as_json(each) for each in plain]
    return pa.field(name, pa.string(), metadata={_KINDS: " ".join(sorted(kinds))}), pa.array(texts, pa.string())


def typed_column(name: str, values: pa.Array) -> Column:
    """A column that has an Arrow type. Its metadata records whether it has integers too large for a double."""
    limits = pc.min_max(values).as_py().values() if pa.types.is_integer(values.type) else ()
    is_long = any(abs(limit or 0) > _LARGEST_EXACT for limit in limits)
    return pa.field(name, values.type, metadata={_IS_LONG: b""} if is_long else None), values


def encode_schema(fields: Sequence[pa.Field]) -> str:
    return base64.b64encode(pa.schema(fields).serialize()).decode()


def decode_schema(encoded: str) -> pa.Schema:
    return pa.ipc.read_schema(pa.py_buffer(base64.b64decode(encoded)))


def common_schema(encoded: Iterable[str]) -> pa.Schema:
    """A type for each column that holds its values from all files."""
    found = defaultdict(list)
    for schema in encoded:
        for field in decode_schema(schema):
            found[field.name].append(field)
    return pa.schema([(name, _common_type(fields)) for name, fields in found.items()])


def can_hold(field: pa.Field, encoded: Iterable[str]) -> bool:
    """Whether a column takes, unchanged, all the values that those files have under its name."""
    others = [each for schema in encoded for each in decode_schema(schema) if each.name == field.name]
    with suppress(InputError):
        return _common_type([field.remove_metadata(), *others]) == _common_type([field.remove_metadata()])
    return False


def conformed(values: pa.Array, field: pa.Field) -> pa.Array:
    if values.null_count == len(values):
        return pa.nulls(len(values), field.type)
    if pa.types.is_float16(values.type) and values.type != field.type:  # pyarrow 15 cannot cast float16
        numbers = values.view(pa.uint16()).fill_null(0).to_numpy().view("float16").astype("float32")
        values = pa.array(numbers, mask=values.is_null().to_numpy(zero_copy_only=False))
    try:
        return values if values.type == field.type else values.cast(field.type)
    except pa.ArrowException as error:
        cause = f"the column {field.name!r} holds {values.type} that cannot be written as {field.type}"
        raise InputError(f"{cause} ({error}): leave it out of --keep-columns") from error


def _common_type(fields: list[pa.Field]) -> pa.DataType:
    loose = [field for field in fields if _KINDS in (field.metadata or ())]
    kinds = {kind for field in loose for kind in field.metadata[_KINDS].decode().split()}
    typed = [field for field in fields if _KINDS not in (field.metadata or ())]
    types = [*(field.type for field in typed), next((type for held, type in _TYPES if kinds <= held), pa.string())]
    has_digits_to_lose = "long" in kinds or any(_IS_LONG in (field.metadata or ()) for field in typed)
    with suppress(pa.ArrowException):
        common = pa.unify_schemas([pa.schema([("", each)]) for each in types], promote_options="permissive")[0].type
        if not ((has_digits_to_lose and pa.types.is_floating(common)) or any(_rounds(each, common) for each in types)):
            return pa.string() if common == pa.null() else common
    if any(map(pa.types.is_nested, types)):
        found = " and ".join(dict.fromkeys(str(each) for each in types if each != pa.null()))
        raise InputError(f"the files disagree on the column {fields[0].name!r}, which holds {found}")
    return pa.string()


def _rounds(own: pa.DataType, common: pa.DataType) -> bool:
    """Whether a decimal, at any depth, would become a float. That is the one cast that Arrow does not check."""
    if pa.types.is_struct(own):
        return any(_rounds(field.type, common.field(field.name).type) for field in own)
    if pa.types.is_map(own):
        return _rounds(own.key_type, common.key_type) or _rounds(own.item_type, common.item_type)
    if hasattr(own, "value_type") and hasattr(common, "value_type"):
        return _rounds(own.value_type, common.value_type)
    return pa.types.is_decimal(own) and pa.types.is_floating(common)


def _kind(value: Any) -> str:
    if type(value) is int:
        if abs(value) <= _LARGEST_EXACT:
            return "int"
        return "long" if abs(value) < 2**63 else "text"
    return {bool: "bool", float: "float"}.get(type(value), "text")


def _as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
