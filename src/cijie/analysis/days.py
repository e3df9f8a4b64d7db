"""The values of --by as labels. A timestamp's label is its day."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.formats.columnar import as_strings
from cijie.errors import InputError

_WRITTEN_DATE = r"^\s*(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?(?:[ T]*\d{1,2}[:时]\d\d.*)?\s*$"  # 2026/3/5 10:00
_INSTANT = r"^(\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(?:\.\d+)?(Z|[+-]\d\d:?\d\d)$"  # 2026-03-05T23:00:00.5Z
_PADDINGS = ((r"^(\d{4})-(\d)-(\d\d?)$", r"\1-0\2-\3"), (r"^(\d{4}-\d\d)-(\d)$", r"\1-0\2"))
_EPOCH = r"^1\d{9}(\d{3})?(\.\d*)?$"  # seconds or milliseconds since 1970, from 2001 to 2033
_NAME_OF_A_TIME = re.compile(r"(?i)time|date|created|updated|published|_at$|(^|_)ts$|时间|時間|日期")


def as_group_labels(values: pa.Array, column: str, time_zone: str | None) -> pa.Array:
    """An instant's day is that of `time_zone`, or else of the column's own zone, or else of UTC."""
    if pa.types.is_timestamp(values.type):
        if values.type.tz and time_zone:
            values = values.cast(pa.timestamp(values.type.unit, time_zone))
        return pc.strftime(values, "%Y-%m-%d")
    labels = _with_instants_as_days(as_strings(values), column, time_zone) if time_zone else as_strings(values)
    labels = pc.replace_substring_regex(labels, _WRITTEN_DATE, r"\1-\2-\3")
    for pattern, padded in _PADDINGS:
        labels = pc.replace_substring_regex(labels, pattern, padded)
    is_epoch = pc.match_substring_regex(labels, _EPOCH)
    if _NAME_OF_A_TIME.search(column) and pc.any(is_epoch).as_py():
        seconds = pc.if_else(is_epoch, pc.utf8_slice_codeunits(labels, 0, 10), "0").cast(pa.int64())
        days = pc.strftime(seconds.cast(pa.timestamp("s", time_zone or "UTC")), "%Y-%m-%d")
        return pc.if_else(is_epoch, days, labels)
    return labels


def _with_instants_as_days(texts: pa.Array, column: str, time_zone: str) -> pa.Array:
    is_instant = pc.match_substring_regex(texts, _INSTANT)
    written = pc.if_else(is_instant, pc.replace_substring_regex(texts, _INSTANT, r"\1\2"), None)
    try:
        instants = written.cast(pa.timestamp("s", time_zone))
    except pa.ArrowInvalid as error:
        raise InputError(f"the column {column!r} holds an impossible time: {error}") from error
    return pc.if_else(is_instant, pc.strftime(instants, "%Y-%m-%d").cast(texts.type), texts)
