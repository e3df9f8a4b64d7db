"""A lexicon's tags, kept as text with the compiled tables until a tagger wants them."""

import numpy as np

from cijie.kernels.arrays import Arrays
from cijie.lexicons.entries import Lexicon

_TAGS = "listed_tags"


def compile_tags(entries: Lexicon) -> Arrays:
    text = "".join(f"{entry.word}\n{entry.tag}\n" for entry in entries if entry.tag)
    return {_TAGS: np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)} if text else {}


def listed_tags(arrays: Arrays) -> tuple[list[str], list[str]]:
    """The words, and the tag of each."""
    lines = arrays[_TAGS].tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1] if _TAGS in arrays else []
    return lines[::2], lines[1::2]
