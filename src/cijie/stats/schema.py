"""The layout and columns of a statistics directory."""

import pyarrow as pa

FORMAT_VERSION = 1
KIND = "statistics"
MANIFEST = "manifest.json"
FOLD_MAP = "fold.json"
NGRAMS = "ngrams"
SPELLINGS = "spellings"
SPELLINGS_ORDER = 0  # the `n` under which spellings travel with the n-grams, until they are moved to their folder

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
    ]
)


def order_folder(n: int) -> str:
    return f"{NGRAMS}/n={n}"
