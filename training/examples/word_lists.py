"""Words to ask the teachers about, each with a tag as jieba spells it. The lists themselves are never shipped."""

import re
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

IDIOM = "i"
_HAN_WORD = re.compile("[一-鿿]{2,8}")
_TAGS_BY_FILE_NAME = {"chengyu": IDIOM, "diming": "ns", "mingren": "nr"}


class Entry(NamedTuple):
    tag: str
    is_certain: bool = False  # one word, whatever the teachers say
    genre: str | None = None  # only the entries of words.txt have one


def listed_words(folder: Path) -> dict[str, Entry]:
    """jieba's dictionary, the lists in a folder, and our own."""
    entries = {word: Entry(tag) for word, tag in _dictionary().items()}
    for path in sorted(folder.glob("*.txt")):
        tag = next((tag for name, tag in _TAGS_BY_FILE_NAME.items() if name in path.name), "n")
        words = [line.split()[0] for line in path.read_text("utf-8-sig").splitlines() if line.strip()]
        if tag == IDIOM:
            entries |= {word: Entry(tag, is_certain=len(word) == 4) for word in words}
        else:
            entries = dict.fromkeys(words, Entry(tag)) | entries
    return {word: entry for word, entry in (entries | dict(own_words())).items() if _HAN_WORD.fullmatch(word)}


def character_tags() -> dict[str, str]:
    return {word: tag for word, tag in _dictionary().items() if len(word) == 1}


def _dictionary() -> dict[str, str]:
    rows = map(str.split, (files("jieba") / "dict.txt").read_text("utf-8").splitlines())
    return {word: tag for word, _, tag in rows}


def own_words() -> Iterator[tuple[str, Entry]]:
    for genre, tag, *words in map(str.split, own_lines("words.txt")):
        yield from ((word, Entry(tag, True, genre)) for word in words)


def own_sentences() -> dict[str, list[str]]:
    """The lines of sentences.txt, by genre."""
    sentences: dict[str, list[str]] = {}
    for genre, line in (line.split(" ", 1) for line in own_lines("sentences.txt")):
        sentences.setdefault(genre, []).append(line)
    return sentences


def own_lines(name: str) -> list[str]:
    lines = Path(__file__).with_name(name).read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]
