"""Arrow batches as documents. Lists on the path to a nested text are unrolled: each item becomes a row."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.columns import (
    Columns,
    NoSuchColumn,
    Others,
    as_label,
    choose_columns,
    next_step,
    only_column,
    other_columns,
)
from cijie.corpus.documents import Columnar, Source
from cijie.corpus.options import ReadOptions
from cijie.corpus.records import BATCH_BYTES
from cijie.errors import InputError
from cijie.files.column_names import listed, places_of
from cijie.kernels.arrays import Array

MOST_ROWS = 4096  # in a batch


class UnclearText(InputError):
    """A schema does not say which column is the text."""


class Selection(NamedTuple):
    options: ReadOptions
    names: list[str]  # the column names, including the dotted paths that the options name
    columns: Columns
    others: Others
    needed: list[str]  # the top-level columns that must be read
    is_nested: bool


class _Unrolled(NamedTuple):
    fields: list[tuple[str, pa.Array]]
    rows: Array | None = None  # which of the file's rows each came from, if a list was unrolled
    within: str = ""  # the path of the innermost such list


def select(schema: pa.Schema, path: str, options: ReadOptions) -> Selection:
    options = only_column(schema.names, options)
    fields, rows, _ = _unrolled([(each.name, pa.nulls(0, each.type)) for each in schema], options)
    names = [name for name, _ in fields]
    everything = listed(list(_leaf_paths(pa.struct(schema), "")))
    is_nested = rows is not None or names != schema.names
    try:
        columns = choose_columns(names, options, is_nested)
    except NoSuchColumn as error:
        raise UnclearText(f"{path}: {error.problem}; its columns are: {everything}") from error
    others, kind = other_columns(names, columns, options), fields[columns.text][1].type
    if not _is_text(kind.value_type if pa.types.is_dictionary(kind) else kind):
        raise UnclearText(
            f"{path}: column {names[columns.text]!r} holds {kind}, not text; its columns are: {everything}"
        )
    used = [names[at] for at in (*columns, *others.kept.values()) if at is not None]
    if repeated := next((name for name in used if names.count(name) > 1), None):
        raise InputError(f"{path}: it has more than one column {repeated!r}")
    needed = [schema.names[step[0]] for name in used if (step := next_step(schema.names, name))]
    return Selection(options, names, columns, others, list(dict.fromkeys(needed)), is_nested)


def in_batches(
    batches: Iterable[pa.RecordBatch], selection: Selection, source: Source, first: int = 1
) -> Iterator[Columnar]:
    """The documents of batches of any size, a few megabytes at a time. The first row has the number `first`."""
    source.findings.leave_out(selection.others.left_out)
    for whole in batches:
        needed = whole.select(selection.needed)
        rows = min(1 + len(needed) * BATCH_BYTES // (1 + needed.nbytes), MOST_ROWS)
        for start in range(0, len(needed), rows):
            yield columnar(needed[start : start + rows], first + start, selection, source)
        first += len(needed)


def columnar(batch: pa.RecordBatch, first: int, selection: Selection, source: Source) -> Columnar:
    """`batch` has the needed columns, and its first row has the number `first`."""
    fields, rows, within = _unrolled(list(zip(batch.schema.names, batch.columns, strict=True)), selection.options)
    arrays, names = dict(fields), selection.names
    nothing = pa.nulls(len(batch) if rows is None else len(rows))
    texts, ids, titles = (as_strings(nothing if at is None else arrays[names[at]]) for at in selection.columns)
    kept = {name: _plain(arrays[names[at]]) for name, at in selection.others.kept.items()}
    if rows is None:
        return Columnar("row", first, ids, titles, texts, kept)
    has_id = pc.greater(pc.binary_length(ids), 0).fill_null(False)
    numbers, items = (pa.array(each).cast(pa.string()) for each in (first + rows, _places_in_runs(rows) + 1))
    row_ids = pc.if_else(has_id, ids, pc.binary_join_element_wise(source.name, numbers, ":"))
    numbered = pc.binary_join_element_wise(row_ids, items, "#")
    is_own = selection.columns.id is not None and names[selection.columns.id].startswith(f"{within}.")
    return Columnar(
        "row", first, pc.if_else(has_id, ids, numbered) if is_own else numbered, titles, texts, kept, rows=rows
    )


def as_strings(values: pa.Array) -> pa.Array:
    """The values as strings, not yet checked to be valid UTF-8."""
    values = _plain(values)
    if _is_text(values.type):
        return values.cast(pa.binary()).view(pa.string())
    if pa.types.is_integer(values.type) or pa.types.is_boolean(values.type):
        return values.cast(pa.string())
    if values.type == pa.float32():
        values = values.cast(pa.string()).cast(pa.float64())  # so that 0.1 stays 0.1
    return pa.array(map(as_label, values.to_pylist()), pa.string())


def _unrolled(fields: list[tuple[str, pa.Array]], options: ReadOptions) -> _Unrolled:
    found, path = _Unrolled(fields), options.text_column or ""
    while path and (step := next_step([name for name, _ in found.fields], path)):
        at, rest = step
        fields = found.fields
        name, values = fields[at]
        if _is_list(values.type) and not rest.partition(".")[0].isdecimal():
            items, parents = _items(values)
            fields = [(own, items if own == name else _plain(each).take(parents)) for own, each in fields]
            found = _Unrolled(fields, parents if found.rows is None else found.rows[parents], name)
        elif rest and (children := _children(values, rest)) and next_step(list(children), rest):
            # The parent column stays beside its children, unless it is a struct that is not kept.
            stays = not pa.types.is_struct(values.type) or name in options.keep_columns
            before = fields[: at + 1] if stays else fields[:at]
            inner = [(f"{name}.{key}", each) for key, each in children.items()]
            found = found._replace(fields=[*before, *inner, *fields[at + 1 :]])
        else:
            break
    for path in (each for each in (options.id_column, *options.keep_columns) if each and "." in each):
        names = [name for name, _ in found.fields]
        step = None if places_of(names, path) else next_step(names, path)
        if step and (values := _values_at(found.fields[step[0]][1], step[1])) is not None:
            found.fields.append((path, values))
    return found


def _children(values: pa.Array, path: str) -> dict[str, pa.Array]:
    """A struct's fields, or else what the first step of a path picks from a map or a list."""
    kind, first = values.type, path.partition(".")[0]
    if pa.types.is_struct(kind):
        return {field.name: each for field, each in zip(kind, values.flatten(), strict=True)}
    if pa.types.is_map(kind) and _is_text(kind.key_type):
        return {first: pc.map_lookup(values, pa.scalar(first, kind.key_type), "first")}
    if _is_list(kind) and first.isdecimal():
        lengths = _lengths(values)
        return {
            first: values.flatten().take(pa.array(lengths.cumsum() - lengths + int(first), mask=lengths <= int(first)))
        }
    return {}


def _values_at(values: pa.Array, path: str) -> pa.Array | None:
    """The values at a dotted path, or None if it is absent. A path through a list gives a list for each row."""
    if not path:
        return values
    if _is_list(values.type) and not path.partition(".")[0].isdecimal():
        inner = _values_at(values.flatten(), path)
        ends = np.append(0, _lengths(values).cumsum()).astype(np.int32)
        return None if inner is None else pa.ListArray.from_arrays(pa.array(ends), inner, mask=values.is_null())
    children = _children(values, path)
    step = next_step(list(children), path)
    return _values_at(list(children.values())[step[0]], step[1]) if step else None


def _items(lists: pa.Array) -> tuple[pa.Array, Array]:
    """The items of all the lists, and the row of each item. An empty or null list gives one null item."""
    lengths = _lengths(lists)
    parents = np.repeat(np.arange(len(lists)), np.maximum(lengths, 1))
    places = (lengths.cumsum() - lengths)[parents] + _places_in_runs(parents)
    return _plain(lists.flatten()).take(pa.array(places, mask=lengths[parents] == 0)), parents


def _places_in_runs(ascending: Array) -> Array:
    """Each value's position within its run of equal values: [4, 4, 7] gives [0, 1, 0]."""
    return np.arange(len(ascending)) - np.searchsorted(ascending, ascending)


def _lengths(lists: pa.Array) -> Array:
    return pc.list_value_length(lists).fill_null(0).to_numpy().astype(np.int64)


def _leaf_paths(kind: pa.DataType, name: str) -> Iterator[str]:
    if pa.types.is_struct(kind):
        for field in kind:
            yield from _leaf_paths(field.type, f"{name}.{field.name}" if name else field.name)
    else:
        yield from _leaf_paths(kind.value_type, name) if _is_list(kind) else [name]


def _is_list(kind: pa.DataType) -> bool:
    return pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)


def _is_text(kind: pa.DataType) -> bool:
    return str(kind).removeprefix("large_").removesuffix("_view") in ("string", "binary", "null")


def _plain(values: pa.Array) -> pa.Array:
    """Decode dictionary and string-view arrays, which are in-memory layouts and not Parquet types."""
    if pa.types.is_dictionary(values.type):
        return values.dictionary_decode()
    return values.cast(pa.string()) if str(values.type) == "string_view" else values
