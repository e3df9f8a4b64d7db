"""The first teacher: model-labelling a corpus with wapic."""

import gzip
import json
import logging
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cijie.storage.local import atomic_write
from cijie.text.han import HAN_PATTERN

log = logging.getLogger(__name__)

_TRADITIONAL_SHARE = 0.02  # if conversion changes this share of a text, it is converted as Taiwan's script instead
_TOKEN = re.compile(rf"{HAN_PATTERN}+|\d+|[A-Za-zＡ-Ｚａ-ｚ]+|\S")


class Labelled(NamedTuple):
    id: str
    lines: list[str]  # with a space between words; any whitespace of the text ends a line
    title: str = ""

    @property
    def genre(self) -> str:
        return self.id.partition("-")[0]


def labelled_corpus(corpus: Path, work: Path) -> Iterator[Labelled]:
    """The documents of *.jsonl.gz, labelled by wapic. The labels are cached in the work folder."""
    for part in sorted(corpus.glob("*.jsonl.gz")):
        labels = work / part.name.removesuffix(".gz")
        if not labels.exists():
            log.info("Labelling %s ...", part)
            with gzip.open(part, "rt", encoding="utf-8") as rows, atomic_write(labels) as file:
                for row in map(json.loads, rows):
                    document = Labelled(row["id"], teacher_lines(row["text"]), row.get("title") or "")
                    file.write(json.dumps(document, ensure_ascii=False).encode() + b"\n")
        with labels.open(encoding="utf-8") as rows:
            yield from (Labelled(*json.loads(row)) for row in rows)


def teacher_lines(text: str) -> list[str]:
    return [" ".join(wapic_words(chunk)) for chunk in simplified(text).split()]


def wapic_words(text: str) -> list[str]:
    """wapic's words, with each mark and each run of digits or of letters as a token of its own.

    Its usual call, `segment`, labels each run of Han characters alone, and so gives 15 / 日称 and 低 / 声道 / ：.
    `segment_raw` sees the figure and the colon, and has half the misreads on news.
    """
    return _TOKEN.findall(" ".join(_teacher().segment_raw(text)))


def simplified(text: str) -> str:
    """The text in simplified script, the only one that wapic knows, with its length unchanged.

    Unlike folding, this leaves 著名 and 乾隆 alone.
    """
    plain = _converter("t2s").convert(text)
    if sum(map(str.__ne__, plain, text)) >= _TRADITIONAL_SHARE * len(text):
        plain = _converter("tw2s").convert(text)
    return plain if len(plain) == len(text) else text


@cache
def _teacher() -> Any:
    import wapic

    return wapic.Segmenter()


@cache
def _converter(configuration: str) -> Any:
    from opencc import OpenCC

    return OpenCC(configuration)
