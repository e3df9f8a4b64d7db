"""The tokens of a job's input, group by group: read from segmented output, or cut on the way from any corpus."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cijie.analysis.word_counts import Label
from cijie.corpus.columns import output_name
from cijie.errors import InputError
from cijie.files.archives import seekable
from cijie.files.column_names import listed, places_of
from cijie.methods.recipe import Recipe
from cijie.pipelines.cutting import CutRequest, Cutting
from cijie.pipelines.engine import Batches, Engine, Rows
from cijie.pipelines.groups import by_group
from cijie.pipelines.reading.documents import Documents, read_documents
from cijie.pipelines.reading.plan import plan_corpus
from cijie.pipelines.reading.segmented import Segmented, is_segmented, open_segmented
from cijie.publishing.outputs import Draft
from cijie.publishing.segmented import LEARNED, output_schema
from cijie.storage.paths import plain_path
from cijie.text.wrapping import with_unwrapped_words

Grouped = Iterator[tuple[Label, pa.RecordBatch]]
AsText = Callable[[pa.Array], pa.Array]
_PLACE = "_place"


class Tokens(NamedTuple):
    rows: Rows
    grouped: Callable[[Batches], Grouped]  # from a task's rows to batches with `tokens`, and what else was asked for
    documents: Documents | None = None  # unless the input is segmented output


@contextmanager
def open_tokens(
    engine: Engine, request: CutRequest, extras: Sequence[str], as_text: AsText, draft: Draft, is_read_twice: bool
) -> Iterator[Tokens]:
    """`extras` are further columns, such as text and tags. Segmented output gives those that it has.

    With `names` among them, the names stand in for the tokens, and their kinds for the tags.
    """
    if sources := _segmented(engine, request):
        _check_stored(sources, extras)
        tokens = _stored_tokens(engine, sources, request.options.group_column, extras, as_text)
        yield _as_counted(tokens, "names" in extras, any(each.is_unwrapped for each in sources))
        return
    statistics = request.given_statistics(engine)
    corpus = plan_corpus(engine, request.inputs, request.options)
    documents = read_documents(engine, corpus, draft, is_staged=bool(corpus.table and (request.learn or is_read_twice)))
    statistics = statistics or request.learned_statistics(engine, documents, f"{draft.scratch}/{LEARNED}")
    schema, parsed = output_schema(["tokens", *extras], offsets=False), documents.after_parsing(iter)
    column = request.options.group_column and output_name(request.options.group_column)
    with Cutting(engine, documents, statistics, request.recipe, schema.names).transform(schema) as add_tokens:

        def grouped(batches: Batches) -> Grouped:
            for label, batch in _by_column(parsed(batches), column, as_text):
                yield from ((label, each) for each in add_tokens(iter([batch])))

        tokens = Tokens(documents.rows, grouped, documents)
        yield _as_counted(tokens, "names" in extras, request.recipe.unwrap)


def _check_stored(sources: list[Segmented], extras: Sequence[str]) -> None:
    """Stored tokens can be tagged later, but not searched for names, nor tagged once their names are joined."""
    for each in sources:
        needed = {"names", "tags"} if each.manifest["segmenter"].get("join_names") else {"names"}
        if lacking := needed.intersection(extras) - _own_columns(each):
            raise InputError(
                f"{plain_path(each.folder)} was segmented without --{min(lacking)}: segment it with that, or pass "
                "--format parquet to cut its text again"
            )


def _own_columns(source: Segmented) -> set[str]:
    """Those that cijie wrote. The input may have had its own `tags` or `names`."""
    return set(source.manifest["columns"]) - set(source.manifest.get("kept", ()))


def _as_counted(tokens: Tokens, are_names: bool, is_unwrapped: bool) -> Tokens:
    """A token that spans a line end counts as the word that it spells."""
    given = tokens.grouped

    def grouped(batches: Batches) -> Grouped:
        for label, batch in given(batches):
            batch = _names_as_tokens(batch) if are_names else batch
            yield label, with_unwrapped_words(batch) if is_unwrapped else batch

    return tokens._replace(grouped=grouped)


def _names_as_tokens(batch: pa.RecordBatch) -> pa.RecordBatch:
    offsets, (texts, kinds, *_) = batch["names"].offsets.to_numpy(), batch["names"].flatten().flatten()
    lists = [pa.ListArray.from_arrays(offsets - offsets[0], each) for each in (texts, kinds)]
    text = batch["text"] if "text" in batch.schema.names else pc.binary_join(batch["tokens"], "")  # for the examples
    return pa.record_batch([*lists, text], ["tokens", "tags", "text"])


def _by_column(batches: Batches, column: str | None, as_text: AsText) -> Grouped:
    return by_group(batches, column, as_text) if column else ((None, batch) for batch in batches)


def _segmented(engine: Engine, request: CutRequest) -> list[Segmented]:
    """The inputs, if they are segmented output. With --format they are a corpus, whose text is cut again."""
    files = engine.files
    if request.options.format:
        return []
    paths = [
        path
        for given in request.inputs
        for path in ([given] if files.exists(given) else [each.path for each in files.glob(given)])
    ]
    paths = [path for path in dict.fromkeys(map(files.real_path, paths)) if not path.rpartition("/")[2].startswith("_")]
    if not (found := [path for path in paths if is_segmented(files, path)]):
        return []
    again = "or pass --format parquet to cut its text again"
    if len(found) < len(paths):
        raise InputError(
            f"{plain_path(found[0])} is segmented output, but other inputs are not: give it alone, {again}"
        )
    options, usual = request.options, Recipe(encoding=request.recipe.encoding, tagger=request.recipe.tagger)
    if (
        request.stats
        or request.learn
        or request.recipe != usual
        or options.text_column
        or options.dedupe
        or options.where
    ):
        raise InputError(
            f"{plain_path(found[0])} is already cut: leave out the options for reading and cutting, {again}"
        )
    return list({each.folder: each for path in found for each in open_segmented(files, path, {"tokens"})}.values())


def _stored_tokens(
    engine: Engine, sources: list[Segmented], given: str | None, extras: Sequence[str], as_text: AsText
) -> Tokens:
    shared = [
        name for name in sources[0].manifest["columns"] if all(name in each.manifest["columns"] for each in sources)
    ]
    schema = output_schema(
        ["tokens", *(name for name in extras if all(name in _own_columns(each) for each in sources))], offsets=False
    )
    parts = [part for each in sources for part in each.parts]
    partitions = list(sources[0].manifest.get("partition", ()))
    if not given:
        return Tokens(engine.read(parts, schema), partial(_by_column, column=None, as_text=as_text))
    names = [*shared, *partitions]
    if not (places := places_of(names, given) or places_of(names, output_name(given))):
        raise InputError(
            f"--by names {given!r}, but the columns of {plain_path(sources[0].folder)} are: {listed(names)}. "
            "segment --keep-columns carries others along"
        )
    column = names[places[0]]
    if column not in partitions:
        stored = pq.read_schema(seekable(partial(engine.files.read, parts[0]), engine.files.size(parts[0])))
        schema = schema if column in schema.names else schema.append(stored.field(column))
        return Tokens(engine.read(parts, schema), partial(_by_column, column=column, as_text=as_text))
    values = pa.array(
        [each.manifest.get("partition", {}).get(column) for each in sources for _ in each.parts], pa.string()
    )

    def with_partition(batch: pa.RecordBatch) -> pa.RecordBatch:
        own = values.take(pc.shift_right(batch[_PLACE], 32))
        return pa.record_batch([*batch.select(schema.names).columns, own], [*schema.names, _PLACE])

    rows = engine.read(parts, schema, _PLACE)
    return Tokens(rows, lambda batches: by_group(map(with_partition, batches), _PLACE, as_text))
