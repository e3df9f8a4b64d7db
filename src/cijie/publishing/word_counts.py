"""Word counts as an output: a folder with one Parquet part."""

from cijie.publishing.outputs import OutputKind

WORD_COUNTS = OutputKind("word counts", "_manifest.json")
FORMAT_VERSION = 1
PART = "part-00000.parquet"
