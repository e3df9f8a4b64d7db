"""The table of a corpus's words, for people to read."""

import csv
import io
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from cijie.lexicons.dropping import IS_PUNCTUATION, STOP_WORDS, compile_dropping, wanted_tokens
from cijie.lexicons.trie import Trie
from cijie.methods.adaptive.weights import shipped_weights
from cijie.stats.schema import WORD_SCHEMA
from cijie.stats.store import Statistics
from cijie.text.codes import utf8_buffers

_ORDER = [("count", "descending"), ("word", "ascending")]


def commonest_words(
    statistics: Statistics, top: int | None, stop_words: Sequence[str] = (), drop_punctuation: bool = False
) -> pa.Table:
    """The `top` words by count, without those that `segment` would drop with the same options."""
    dropping = compile_dropping(stop_words, shipped_weights().fold, drop_punctuation)
    kept = WORD_SCHEMA.empty_table()
    for batch in statistics.words():
        data, offsets = utf8_buffers(batch["word"])
        offsets = offsets.astype(np.int32)
        *_, places = wanted_tokens(
            Trie.from_arrays(dropping, STOP_WORDS), dropping[IS_PUNCTUATION], data, offsets[:-1], offsets[1:]
        )
        kept = pa.concat_tables([kept, pa.table(batch.take(places))])
        kept = kept.sort_by(_ORDER).slice(0, top) if top else kept
    return kept.sort_by(_ORDER)


def as_csv(words: pa.Table) -> bytes:
    """With a byte order mark, by which Excel knows UTF-8."""
    columns = {name: words[name].to_pylist() for name in words.column_names}
    for name in (field.name for field in words.schema if field.type == pa.string()):
        columns[name] = [each and (_as_text(each) if name == "word" else _as_label(each)) for each in columns[name]]
    text = io.StringIO()
    csv.writer(text).writerow(map(_as_label, words.column_names))
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(zip(*columns.values(), strict=True))
    return text.getvalue().encode("utf-8-sig")


def _as_label(label: str) -> str:
    """A spreadsheet may take it for a date or a number, but not for a formula."""
    return f"\t{label}" if label.lstrip().startswith(("=", "+", "-", "@")) else label


def _as_text(word: str) -> str:
    """Put a tab before a word that a spreadsheet might read as a number, a date or a formula. No token has a tab."""
    return word if word.isalpha() and word.upper() not in ("TRUE", "FALSE") else f"\t{word}"
