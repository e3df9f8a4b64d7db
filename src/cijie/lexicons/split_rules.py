"""Rules that say when a `ck` entry is really its parts, from the parts of speech of its neighbours.

In `n -> m+q : _ n|a, r _`, a noun that can be a numeral and a classifier is split before n or a, or after r.
"""

import logging
import re
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import inline_kernel
from cijie.lexicons.entries import Lexicon

log = logging.getLogger(__name__)

# Numeral + classifier stands before a noun phrase. The tags are jieba's.
DEFAULT_RULES = "n -> m+q : _ n|nr|ns|nt|nz|vn|an|a"

_TAG = r"[A-Za-z]\w*"
_TAGS = rf"{_TAG}(?:\|{_TAG})*"
_RULE = re.compile(rf"(?P<whole>{_TAG})\s*->\s*(?P<parts>{_TAG}(?:\s*\+\s*{_TAG})+)\s*:(?P<contexts>.+)")
_CONTEXT = re.compile(rf"(?:(?P<before>{_TAGS})\s+)?_(?:\s+(?P<after>{_TAGS}))?")
_PREFIX = "split_"

Group = tuple[str, ...]  # the part of speech of the whole, then those of the parts
Context = tuple[list[str], list[str]]  # the tags that may come before, and after; none means any


class Splits(NamedTuple):
    """The compiled rules. The first three arrays are indexed by lexicon entry, with an extra last element.

    In `tags` and `groups` that element serves NO_ENTRY.
    """

    tags: Array  # 0 for a tag that no rule mentions
    groups: Array  # 0 for an entry that no rule splits
    first_offsets: Array  # where the entry's cuts start in `offsets`
    offsets: Array  # the offset of each cut within its entry
    applies: Array  # by group, tag before and tag after

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Splits":
        return Splits(*(arrays[_PREFIX + name] for name in Splits._fields))


def parse_rules(text: str, name: str) -> dict[Group, list[Context]]:
    rules: dict[Group, list[Context]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.partition("#")[0].strip()):
            continue
        rule = _RULE.fullmatch(line)
        contexts = [_CONTEXT.fullmatch(each.strip()) for each in rule["contexts"].split(",")] if rule else []
        if not rule or not all(contexts):
            raise InputError(f"{name}, line {number}: a rule looks like `n -> m+q : _ n|a, r _`, not {line!r}")
        group = (rule["whole"], *re.findall(_TAG, rule["parts"]))
        if group in rules:
            raise InputError(f"{name}, line {number}: {_spelled(group)} has a rule already; list its contexts there")
        sides = (each.groups("") for each in contexts if each)
        rules[group] = [(re.findall(_TAG, before), re.findall(_TAG, after)) for before, after in sides]
    return rules


def compile_splits(lexicon: Lexicon, rules: dict[Group, list[Context]]) -> Arrays:
    mentioned = {tag for contexts in rules.values() for before, after in contexts for tag in before + after}
    tags = {tag: number for number, tag in enumerate(sorted(mentioned), 1)}
    numbers = {group: number for number, group in enumerate(rules, 1)}
    applies = np.zeros((len(rules) + 1, len(tags) + 1, len(tags) + 1), np.bool_)
    for group, contexts in rules.items():
        for context in contexts:
            sides = ([tags[tag] for tag in side] or range(len(tags) + 1) for side in context)
            applies[numbers[group]][np.ix_(*sides)] = True
    groups = [(entry.tag or "?", *(tag for _, tag in entry.split)) for entry in lexicon]
    if unruled := sorted({_spelled(group) for group in groups if len(group) > 1 and group not in rules}):
        log.warning("No rule covers the ck entries of the kind %s, so they stay whole.", ", ".join(unruled))
    offsets = [list(accumulate(len(part) for part, _ in entry.split[:-1])) for entry in lexicon]
    splits = Splits(
        np.array([*(tags.get(entry.tag or "", 0) for entry in lexicon), 0], np.int32),
        np.array([*(numbers.get(group, 0) for group in groups), 0], np.int32),
        np.array(list(accumulate(map(len, offsets), initial=0)), np.int32),
        np.array([offset for each in offsets for offset in each], np.int32),
        applies,
    )
    return {_PREFIX + name: array for name, array in splits._asdict().items()}


def _spelled(group: Group) -> str:
    return f"{group[0]} -> {'+'.join(group[1:])}"


@inline_kernel
def apply_splits(splits: Splits, edges: Array, entries: Array, starts: Array) -> None:
    """Set `starts` at the cuts inside each token whose rule holds. Neighbours count as they were before any split."""
    for token in range(1, len(edges) - 1):
        entry = entries[token]
        if splits.applies[splits.groups[entry], splits.tags[entries[token - 1]], splits.tags[entries[token + 1]]]:
            for place in range(splits.first_offsets[entry], splits.first_offsets[entry + 1]):
                starts[edges[token] + splits.offsets[place]] = True
