"""Synthetic words, whose labels are certain: some of a corpus's words are replaced throughout by made-up ones."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

from cijie.methods.adaptive.corpus_words.features import TITLES
from training.examples.names import Names
from training.examples.word_lists import Entry
from training.teachers.review import FUNCTION_WORDS

_NAME_TAGS = frozenset(["nr", "nrt", "nrfg", "ns", "nz"])  # jieba's tags for people, places and other names
_OTHER_TAGS = frozenset(["n", "v", "vn"])  # its tags for nouns and verbs
_RENAMED_NAMES = 0.5  # the chance that a name is replaced. A word in no list counts as a name
_RENAMED_OTHERS = 0.04  # the chance that a noun or a verb is replaced
_ATTENDED = 0.08  # the chance that a made-up name is always followed by one title or common word
_WORD = re.compile(r"(?<!\S)[一-鿿]{2,4}(?!\S)")
_AFTER_A_SURNAME = re.compile(r"(?<!\S)[李刘陈杨赵吴孙徐朱郭] ([一-鿿]{2})(?!\S)")
_CHARACTER = re.compile(r"(?<!\S)[一-鿿](?!\S)")
_LEAST_COUNT = 3  # the occurrences that a word needs to be replaced
_COMMON_WORDS = 20_000  # how many of the commonest two-character words may be part of a made-up name
_COMMON_CHARACTERS = 2500  # how many of the commonest one-character words may begin one


class SyntheticWords:
    def __init__(self, lines: Sequence[str], entries: Mapping[str, Entry], draw: random.Random) -> None:
        self._entries, self._draw, self._names = entries, draw, Names(lines, draw)
        self._tagged = defaultdict[str, list[str]](list)
        for word, entry in entries.items():
            if len(word) <= (5 if entry.tag == "nrt" else 3):
                self._tagged[entry.tag].append(word)
        counts = Counter(word for line in lines for word in _WORD.findall(line) if len(word) == 2)
        titles = {*TITLES, *(word for line in lines for word in _AFTER_A_SURNAME.findall(line))}
        self._common = [word for word, _ in counts.most_common(_COMMON_WORDS) if word not in titles]
        alone = Counter(word for line in lines for word in _CHARACTER.findall(line) if word not in FUNCTION_WORDS)
        self._characters = [each for each, _ in alone.most_common(_COMMON_CHARACTERS) if each not in "大小老副新"]

    def renaming(self, lines: Sequence[str]) -> Callable[[str], str]:
        """Choose the words of these lines to replace, and return a function that replaces them in any line."""
        new = {}
        for word, count in Counter(word for line in lines for word in _WORD.findall(line)).items():
            tag = self._entries.get(word, Entry("nr")).tag
            if tag in _NAME_TAGS:
                share = _RENAMED_NAMES
            elif tag in _OTHER_TAGS:
                share = _RENAMED_OTHERS
            else:
                share = 0.0
            if count >= _LEAST_COUNT and FUNCTION_WORDS.isdisjoint(word) and self._draw.random() < share:
                new[word] = self._name() if tag in _NAME_TAGS else self._spliced(tag)
        return lambda line: _WORD.sub(lambda found: new.get(found[0], found[0]), line)

    def _name(self) -> str:
        choice, person = self._draw.choice, self._names.made_up(0.3)
        word, place = choice(self._common), choice(self._tagged[choice(("ns", "nz"))])
        character = choice(choice(self._tagged["n"]))
        # One made-up name of each form, with the relative weight by which it is drawn.
        forms = {
            person: 4,
            person[0] + word: 3,  # 田不易
            choice(self._characters) + word: 2,  # 蛮胡子
            word + place[-1]: 0.7,
            character + person[-1] + place[-1]: 1.5,
            choice("小小小老阿") + choice((character, person[-1])): 2,
            person[:-1] + person[-2]: 0.3,
            self._spliced(choice(("nr", "ns", "nz"))): 3,
            self._spliced("nrt"): 3,
            choice(self._tagged["nrt"])[:2] + person[-2:]: 0.7,
            self._spliced("nrt") + self._spliced("nrt")[-3:]: 1,
            self._spliced("nrt") + self._spliced("nrt") + self._spliced("nrt")[-2:]: 0.3,
        }
        (name,) = self._draw.choices(list(forms), list(forms.values()))
        # Some names never come without a title, or without one noun.
        return f"{name} {choice((choice(TITLES), word))}" if self._draw.random() < _ATTENDED else name

    def _spliced(self, tag: str) -> str:
        """The head of one word and the tail of another."""
        head, tail = (self._draw.choice(self._tagged[tag]) for _ in range(2))
        return head[: (len(head) + 1) // 2] + tail[(len(tail) + 1) // 2 :]
