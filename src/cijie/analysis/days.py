"""The values of --by as labels. A timestamp's label is its day."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.formats.columnar import as_strings

_WRITTEN_DATE = r"^\s*(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?(?:[ T]*\d{1,2}[:时]\d\d.*)?\s*$"  # 2026/3/5 10:00
_PADDINGS = ((r"^(\d{4})-(\d)-(\d\d?)$", r"\1-0\2-\3"), (r"^(\d{4}-\d\d)-(\d)$", r"\1-0\2"))
_EPOCH = r"^1\d{9}(\d{3})?(\.\d*)?$"  # seconds or milliseconds since 1970, from 2001 to 2033
_NAME_OF_A_TIME = re.compile(r"(?i)time|date|created|updated|published|_at$|(^|_)ts$|时间|時間|日期")


def as_group_labels(values: pa.Array, column: str, time_zone: str | None) -> pa.Array:
    """An instant's day is that of `time_zone`, or else of the column's own zone, or else of UTC."""
    if pa.types.is_timestamp(values.type):
        if values.type.tz and time_zone:
            values = values.cast(pa.timestamp(values.type.unit, time_zone))
        return pc.strftime(values, "%Y-%m-%d")
    labels = pc.replace_substring_regex(as_strings(values), _WRITTEN_DATE, r"\1-\2-\3")
    for pattern, padded in _PADDINGS:
        labels = pc.replace_substring_regex(labels, pattern, padded)
    is_epoch = pc.match_substring_regex(labels, _EPOCH)
    if _NAME_OF_A_TIME.search(column) and pc.any(is_epoch).as_py():
        seconds = pc.if_else(is_epoch, pc.utf8_slice_codeunits(labels, 0, 10), "0").cast(pa.int64())
        days = pc.strftime(seconds.cast(pa.timestamp("s", time_zone or "UTC")), "%Y-%m-%d")
        return pc.if_else(is_epoch, days, labels)
    return labels
