"""Cutting many texts at once: from a list, a Series or an Arrow array to Arrow lists of tokens."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from cijie.environment.machine import usable_cores
from cijie.kernels.arrays import Array
from cijie.methods.cutter import Cutter
from cijie.text.codes import Utf8, groups, utf8_buffers
from cijie.text.tokens import START_LISTS, STRING_LISTS, lists_of, start_lists, token_lists
from cijie.text.validity import validate

if TYPE_CHECKING:
    from cijie.tagging.tagger import Tagger

Texts: TypeAlias = pa.Array | pa.ChunkedArray | Iterable[str | None]


class MoreLists(NamedTuple):
    fields: dict[str, pa.DataType]
    find: Callable[[Utf8, Array, Array], list[pa.Array]]  # from strings and their tokens' spans, a list for each field


def cut_texts(
    cutter: Cutter,
    texts: Texts,
    threads: int | None,
    with_starts: bool = False,
    tagger: "Tagger | None" = None,
    more: MoreLists | None = None,
) -> pa.Array | pa.ChunkedArray:
    """Lists of tokens; or a struct of those, with `starts`, `tags` or the fields of `more`."""

    def cut(group: Utf8) -> list[pa.Array]:
        starts, ends, *tags = cutter.tagged_spans(tagger.tags_of, *group) if tagger else cutter.byte_spans(*group)
        lists = [token_lists(group, starts, ends)]
        if with_starts:
            lists.append(start_lists(group, starts))
        if tagger:
            lists.append(lists_of(group, starts, tagger.spelled(*tags)))
        return lists + (more.find(group, starts, ends) if more else [])

    fields = {"tokens": STRING_LISTS} | ({"starts": START_LISTS} if with_starts else {})
    fields |= {"tags": STRING_LISTS} if tagger else {}
    return _by_groups(cut, fields | (more.fields if more else {}), texts, threads)


def lists_for(
    find: Callable[[Utf8], pa.Array], kind: pa.DataType, texts: Texts, threads: int | None
) -> pa.Array | pa.ChunkedArray:
    """A list for each text, from a function that gives those of a group of strings."""
    return _by_groups(lambda group: [find(group)], {"": kind}, texts, threads)


def _by_groups(
    find: Callable[[Utf8], list[pa.Array]], fields: dict[str, pa.DataType], texts: Texts, threads: int | None
) -> pa.Array | pa.ChunkedArray:
    """`find` gives lists for each field. The result is a struct of them, if there are several."""
    workers, strings = thread_count(threads), as_arrow(texts)

    def in_chunk(chunk: pa.Array) -> pa.Array:
        parts = list(groups(utf8_buffers(checked := checked_strings(chunk))))
        if workers > 1 and len(parts) > 1:
            with ThreadPoolExecutor(workers) as pool:
                found = list(pool.map(find, parts))
        else:
            found = list(map(find, parts))
        lists = [_joined([each[at] for each in found], kind, checked) for at, kind in enumerate(fields.values())]
        return pa.StructArray.from_arrays(lists, list(fields)) if len(fields) > 1 else lists[0]

    if isinstance(strings, pa.ChunkedArray):
        return pa.chunked_array(map(in_chunk, strings.chunks or [pa.array([], strings.type)]))
    return in_chunk(strings)


def thread_count(threads: int | None) -> int:
    """None and -1 mean one for each core that this process may use."""
    if threads is None or threads == -1:
        return usable_cores()
    if threads < 1:
        raise ValueError(f"threads must be 1 or more, or None for all cores, not {threads}")
    return threads


def refuse_single(texts: object) -> None:
    """Refuse one text or a table, since iterating over it would silently give characters or column names."""
    if isinstance(texts, str | bytes | dict) or not isinstance(texts, Iterable) or getattr(texts, "ndim", 1) != 1:
        raise TypeError(f"expected a list, a Series or an Arrow array of strings, not {type(texts).__name__}")


def as_arrow(texts: Any) -> pa.Array | pa.ChunkedArray:
    """The texts as an Arrow array, in which None, NaN and pandas.NA become null."""
    if isinstance(texts, pa.Array | pa.ChunkedArray):
        return texts
    refuse_single(texts)
    try:
        if hasattr(texts, "dtype") and texts.dtype != object:
            return pa.array(texts, from_pandas=True)
        return pa.array(texts if hasattr(texts, "dtype") else list(texts), pa.string(), from_pandas=True)
    except (pa.ArrowTypeError, pa.ArrowInvalid) as error:
        raise TypeError(f"every text must be a str or a missing value: {error}") from error


def checked_strings(texts: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(texts.type):
        texts = texts.dictionary_decode()
    if texts.null_count == len(texts):
        return pa.nulls(len(texts), pa.string())
    if str(texts.type) == "string_view":
        texts = texts.cast(pa.large_string())
    if not (pa.types.is_string(texts.type) or pa.types.is_large_string(texts.type)):
        raise TypeError(f"expected an Arrow array of strings, not of {texts.type}")
    validate(texts)
    return texts


def _joined(lists: list[pa.Array], kind: pa.DataType, texts: pa.Array) -> pa.Array:
    """Concatenate the groups' lists into one array, which is null where the text is null."""
    joined = lists[0] if len(lists) == 1 else pa.concat_arrays([pa.nulls(0, kind), *lists])
    if not texts.null_count:
        return joined
    is_null = pa.array(np.asarray(texts.is_null()))
    return pa.ListArray.from_arrays(joined.offsets, joined.values, mask=is_null)
