"""Finding a column by its name, and listing the names in a message."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache


def places_of(names: Sequence[str], *wanted: str) -> list[int]:
    """The indexes of the wanted names: exact matches, or else matches that ignore case, width and outer spaces."""
    exact = [place for place, name in enumerate(names) if name in wanted]
    return exact or [place for place, name in enumerate(names) if any(_is_alike(name, each) for each in wanted)]


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(name.strip()[:40] for name in names[:50] if name.strip())
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in shown) or "(none)"


def _is_alike(name: str, wanted: str) -> bool:
    """A line break in a header's cell may be typed as a space, or left out."""
    own, other = _plain(name), _plain(wanted)
    return own == other or ("\n" in own and "".join(own.split()) == "".join(other.split()))


@lru_cache(1024)
def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()
