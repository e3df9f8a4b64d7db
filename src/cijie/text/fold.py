"""Script folding: one traditional character to one simplified character."""

import unicodedata
from collections.abc import Mapping
from functools import cache

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.table_cache import cached_arrays
from cijie.text.han import HAN_LIMIT, han_codes

# Taiwan writes the particle 着 as 著, which is also a simplified character, so OpenCC's tables cannot join the two.
_SHARED_WITH_SIMPLIFIED = {"著": "着"}


@cache
def opencc_fold_map() -> dict[str, str]:
    """The characters that change, each mapped to its final form. Regional and compatibility variants fold too.

    It is kept on disk, since asking OpenCC takes longer than counting a small corpus.
    """
    arrays = cached_arrays(fold_source(), lambda: {"fold": np.array(list(_ask_opencc().items()))})
    return dict(arrays["fold"].tolist())


def _ask_opencc() -> dict[str, str]:
    han = [chr(code) for code in han_codes()]
    steps = {character: unicodedata.normalize("NFC", character) for character in han}
    steps = {source: target for source, target in steps.items() if source != target}
    steps |= _converted(han, "t2s") | _SHARED_WITH_SIMPLIFIED
    simplified = [character for character in han[: 2**15] if character.encode("gb2312", "ignore")]
    settled = {*simplified, *steps.values()}
    for region in ("s2t", "s2tw", "s2hk"):
        for source, twin in _converted(simplified, region).items():
            if twin not in settled:
                steps.setdefault(twin, source)
    every_han = set(han)
    fold = {source: _final_form(source, steps) for source in sorted(steps)}
    return {source: target for source, target in fold.items() if source != target and {source, target} <= every_han}


def fold_source() -> str:
    """The versions that `opencc_fold_map` depends on."""
    import opencc

    return f"OpenCC {opencc.__version__}, Unicode {unicodedata.unidata_version}"


def _converted(characters: list[str], configuration: str) -> dict[str, str]:
    from opencc import OpenCC

    # A line each, so that OpenCC's phrase rules never apply.
    converted = OpenCC(configuration).convert("\n".join(characters)).split("\n")
    return {old: new for old, new in zip(characters, converted, strict=True) if old != new and len(new) == 1}


def _final_form(character: str, steps: Mapping[str, str]) -> str:
    chain = [character]
    while chain[-1] in steps:
        following = steps[chain[-1]]
        if following in chain:
            return min(chain[chain.index(following) :])
        chain.append(following)
    return chain[-1]


def fold_table(fold: Mapping[str, str]) -> Array:
    """The folded code point of each Han code point, and 0 for the others. The last entry stands for all higher ones."""
    table = np.zeros(HAN_LIMIT + 1, np.int32)
    codes = han_codes()
    table[codes] = codes
    table[[ord(source) for source in fold]] = [ord(target) for target in fold.values()]
    return table
