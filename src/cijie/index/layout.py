"""What an index holds, and how a token becomes a term."""

import unicodedata
import zlib
from collections.abc import Mapping

from cijie.text.lookalikes import as_looked_up

FORMAT_VERSION = 2  # version 1 always has statistics, and one lexicon at most
KIND = "index"
MANIFEST = "manifest.json"
POSTINGS, DOCUMENTS = "postings", "documents"
STATISTICS, RECIPE_FILES = "segmenter/statistics", "segmenter"  # copies, so that queries never depend on other folders


def term_of(token: str, folding: Mapping[int, str]) -> str | None:
    """The token normalized for script, letter case and width, or None if it is punctuation."""
    if all(unicodedata.category(character)[0] in "PCZ" for character in token):
        return None
    return unicodedata.normalize("NFKC", as_looked_up(token)).casefold().translate(folding)


def bucket_of(term: str, buckets: int) -> int:
    return zlib.crc32(term.encode(errors="surrogatepass")) % buckets
