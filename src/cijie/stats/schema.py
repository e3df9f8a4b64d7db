"""The layout and columns of a statistics directory."""

import pyarrow as pa

FORMAT_VERSION = 1
KIND = "statistics"
MANIFEST = "manifest.json"
FOLD_MAP = "fold.json"
NGRAMS = "ngrams"
SPELLINGS = "spellings"
WORDS = "words"
# Spellings and words are written with the n-grams under these values of `n`, and then moved to their own folders.
SPELLINGS_ORDER, WORDS_ORDER = 0, -1
LONGEST_ALIGNED = 16  # the longest n-gram whose `aligned` is counted

NGRAM_SCHEMA = pa.schema(
    [
        ("ngram", pa.string()),
        ("count", pa.int64()),
        ("doc_freq", pa.int64()),
        ("weighted_doc_freq", pa.int64()),
        ("left_entropy", pa.float64()),
        ("right_entropy", pa.float64()),
        ("left_edges", pa.int64()),
        ("right_edges", pa.int64()),
        ("aligned", pa.int64()),  # only in statistics that have words
        ("after_numbers", pa.int64()),
    ]
)
ADDED_COLUMNS = ("after_numbers",)  # older statistics lack these, which then read as 0
WORD_SCHEMA = pa.schema([("word", pa.string()), ("count", pa.int64()), ("doc_freq", pa.int64())])


def order_folder(n: int) -> str:
    return f"{NGRAMS}/n={n}"
