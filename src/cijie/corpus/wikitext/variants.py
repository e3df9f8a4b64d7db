"""Language converter markup: `-{zh-hans:软件;zh-hant:軟體}-`."""

import re
from collections.abc import Mapping

from cijie.corpus.wikitext.nesting import replace_nested

# What MediaWiki shows a reader of each variant, best first.
_PREFERENCES = {
    "zh-hans": ("zh-hans", "zh-cn", "zh-sg", "zh-my"),
    "zh-hant": ("zh-hant", "zh-tw", "zh-hk", "zh-mo"),
    "zh-cn": ("zh-cn", "zh-hans", "zh-sg", "zh-my"),
    "zh-sg": ("zh-sg", "zh-my", "zh-hans", "zh-cn"),
    "zh-my": ("zh-my", "zh-sg", "zh-hans", "zh-cn"),
    "zh-tw": ("zh-tw", "zh-hant", "zh-hk", "zh-mo"),
    "zh-hk": ("zh-hk", "zh-mo", "zh-hant", "zh-tw"),
    "zh-mo": ("zh-mo", "zh-hk", "zh-hant", "zh-tw"),
}
VARIANTS = tuple(_PREFERENCES)
DEFAULT_VARIANT = "zh-hans"

_CODE = r"zh(?:-han[st])?(?:-(?:cn|sg|my|tw|hk|mo))?"
_PAGE_RULE = re.compile(r"-\{[HT]\|[^{}]*+\}-")  # some pages open with hundreds
_TOKENS = re.compile(r"-\{(?:([^{}]*+)\}-|())|\}-")
_FLAGS = re.compile(rf"((?:[ADHNRT;\s-]|{_CODE})*+)\|")
# Any other semicolon belongs to the text.
_BETWEEN_RULES = re.compile(rf";(?=(?:[^;=]*+=>)?\s*+(?:{_CODE}\s*+:|\Z))", re.IGNORECASE)
_RULE = re.compile(rf"(?:([^;=]*+)=>)?\s*+({_CODE})\s*+:(.*)", re.IGNORECASE | re.DOTALL)
_SILENT_FLAGS = frozenset("DHNT-")  # these change the page's rules or title, or describe a rule


def is_traditional(variant: str) -> bool:
    return "zh-hant" in _PREFERENCES[variant]


def choose_wording(wordings: Mapping[str, str], variant: str) -> str:
    """The wording for a variant, or for its nearest relative, or else the first."""
    for code in (*_PREFERENCES[variant], "zh"):
        if code in wordings:
            return wordings[code]
    return next(iter(wordings.values()), "")


def resolve_variants(text: str, variant: str) -> str:
    if "-{" not in text:
        return text
    return replace_nested(_PAGE_RULE.sub("", text), _TOKENS, lambda inside: _shown(inside, variant))


def _shown(inside: str, variant: str) -> str:
    if prefix := _FLAGS.match(inside):
        flags = {flag.strip() for flag in prefix[1].split(";")}
        inside = inside[prefix.end() :]
        if "R" in flags:
            return inside
        if "A" not in flags and flags & _SILENT_FLAGS:
            return ""
    wordings: dict[str, str] = {}
    for text in _BETWEEN_RULES.split(inside):
        if rule := _RULE.match(text):
            if rule[1]:  # a one-way rule leaves its source for the variants it does not name
                wordings.setdefault("zh", rule[1].strip())
            wordings[_short_code(rule[2].lower())] = rule[3].strip()
        elif text.strip():
            return inside
    return choose_wording(wordings, variant) if wordings else inside


def _short_code(code: str) -> str:
    """zh-hant-tw is zh-tw."""
    return f"zh-{code[-2:]}" if code.count("-") == 2 else code
