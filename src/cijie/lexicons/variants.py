"""The differences that do not matter in a loose match: script, case, width, and the kind of bracket or middle dot."""

import unicodedata
from collections.abc import Mapping
from functools import cache

_ALPHABETS = range(0x41, 0x530)
_WIDE_FORMS = (*range(0xFE50, 0xFE6C), *range(0xFF01, 0xFF5F), 0x3000, 0xA0)
_ALIKE = ("([{〔【〖﹙", ")]}〕】〗﹚", "·.•‧・･∙⋅", "-‐‑–−", "'‘’")


def loose_folding(fold: Mapping[str, str]) -> dict[str, str]:
    return _variants() | dict(fold)


@cache
def _variants() -> dict[str, str]:
    alike = {member: group[0] for group in _ALIKE for member in group}
    plain = {each: unicodedata.normalize("NFKC", each).lower() for each in map(chr, (*_ALPHABETS, *_WIDE_FORMS))}
    variants = alike | {each: alike.get(form, form) for each, form in plain.items() if len(form) == 1}
    return {each: form for each, form in variants.items() if each != form}
