"""Reading a dictionary file. A large one is parsed once, and then comes from the cache."""

import hashlib
import logging
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.table_cache import cached_arrays
from cijie.lexicons.entries import read_entries
from cijie.methods.compiler import warn_of_banned
from cijie.methods.notices import recorded_warnings

log = logging.getLogger(__name__)

_SMALLEST_CACHED_BYTES = 1 << 16


class Dictionary(NamedTuple):
    words: dict[str, bool]  # whether each is banned, in the order of their last lines
    tags: dict[str, str]


def parse_dictionary(path: str | os.PathLike[str]) -> Dictionary:
    entries, words = read_entries(path), dict[str, bool]()
    warn_of_banned(entries, is_obeyed=True)
    for entry in entries:
        words.pop(entry.word, None)
        words[entry.word] = entry.is_banned
    return Dictionary(words, {entry.word: entry.tag for entry in entries if entry.tag})


def read_dictionary(path: str | os.PathLike[str]) -> Dictionary:
    size = os.stat(path).st_size  # a missing file is FileNotFoundError, as in jieba
    if size < _SMALLEST_CACHED_BYTES or not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return parse_dictionary(path)
    digest, parsed = _digest(path), list[Dictionary]()

    def parse() -> Arrays:
        with recorded_warnings() as notices:
            parsed.append(parse_dictionary(path))
        if _digest(path) != digest:
            raise InputError(f"{path} changed while it was being read: load it again when it is whole")
        words, tags = parsed[0]
        names, numbers = np.unique([tags.get(word, "") for word in words], return_inverse=True)
        own = {"words": _as_bytes(words), "is_banned": np.array(list(words.values()), np.bool_)}
        return own | {"tag_names": names, "tags": numbers, "notices": np.array(notices, str)}

    # The name's suffix decides the layout, and the warnings quote the name. Those that are muted are not recorded.
    arrays = cached_arrays(["dictionary", os.fspath(path), digest, log.isEnabledFor(logging.WARNING)], parse)
    if parsed:
        return parsed[0]
    for notice in arrays["notices"]:
        log.warning("%s", notice)
    words = arrays["words"].tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1]
    tagged = zip(words, arrays["tag_names"].astype(object)[arrays["tags"]].tolist(), strict=True)
    return Dictionary(
        dict(zip(words, arrays["is_banned"].tolist(), strict=True)), {word: tag for word, tag in tagged if tag}
    )


def _digest(path: str | os.PathLike[str]) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _as_bytes(words: dict[str, bool]) -> Array:
    return np.frombuffer("\n".join([*words, ""]).encode("utf-8", "surrogatepass"), np.uint8)
