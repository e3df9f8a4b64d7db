"""The format of segmented output."""

from collections.abc import Sequence

import pyarrow as pa

from cijie.corpus.documents import DOCUMENT_SCHEMA
from cijie.errors import InputError
from cijie.publishing.outputs import OutputKind
from cijie.text.tokens import NAME_LISTS, START_LISTS, STRING_LISTS

FORMAT_VERSION = 2  # in version 1, the manifest always names statistics, and one lexicon at most
SEGMENTED = OutputKind("segmented documents", "_manifest.json")  # Parquet readers pass over names with an underscore
SEGMENTED_FOLDER = "segmented"  # in a refreshed version
LEARNED = "_stats"  # the folder of the statistics that `--learn` counts
_FIELDS = {field.name: field for field in DOCUMENT_SCHEMA} | {
    "tokens": pa.field("tokens", STRING_LISTS),
    "starts": pa.field("starts", START_LISTS),
    "tags": pa.field("tags", STRING_LISTS),
    "names": pa.field("names", NAME_LISTS),
    "keywords": pa.field("keywords", STRING_LISTS),
}
ANNOTATIONS = ("tags", "names", "keywords")  # each has a flag of its name. An input may have a column of that name too


def output_schema(
    columns: Sequence[str] | None, offsets: bool, kept: Sequence[str] = (), annotations: Sequence[str] = ()
) -> pa.Schema:
    """The output's schema without the kept columns, whose types are unknown until read. `columns` may name them."""
    names = list(dict.fromkeys(columns or [*DOCUMENT_SCHEMA.names, "tokens"]))
    if offsets and "starts" not in names:
        names.append("starts")
    names += [name for name in annotations if name not in names]
    of_input = {name for name in ANNOTATIONS if name not in annotations and {name, "all"} & set(kept)}
    names = [name for name in names if name not in of_input]
    if unknown := [name for name in names if name not in _FIELDS and name not in kept]:
        raise InputError(
            f"--columns names {', '.join(unknown)}, but the columns are {', '.join(_FIELDS)}: "
            "name those of the input with --keep-columns"
        )
    return pa.schema([_FIELDS[name] for name in names if name in _FIELDS])


def with_kept(schema: pa.Schema, kept: pa.Schema) -> pa.Schema:
    """The schema with the kept columns added, before the tokens."""
    for name in ANNOTATIONS:
        if name in schema.names and name in kept.names:
            raise InputError(
                f"--{name} writes the column {name}, so the input's own cannot be kept: "
                "name the others in --keep-columns"
            )
    fields = list(schema)
    place = next((at for at, name in enumerate(schema.names) if name not in DOCUMENT_SCHEMA.names), len(fields))
    return pa.schema([*fields[:place], *kept, *fields[place:]])
