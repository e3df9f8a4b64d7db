"""SubRip (.srt) and WebVTT (.vtt): a document a cue."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, pairwise

from cijie.corpus.documents import BadRecord, Record, Source, too_long
from cijie.corpus.formats.objects import ObjectReader
from cijie.files.lines import Overlong, split_on

COLUMNS = ("start", "end", "speaker", "text")
_TIME = r"(?:\d+:)?\d{1,2}:\d{1,2}(?:[,.:]\d{1,3})?"
TIMING = re.compile(rf"[ \t]*({_TIME})[ \t]*-->[ \t]*({_TIME})(?:[ \t][ -~]*)?")
_NO_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
_STYLING = re.compile(
    rf"<rt>[^<]*(?:</rt>)?|</?(?:[biusvc]|font|lang|ruby)(?:[ .][^<>]*)?>|<{_TIME}>|\{{\\[^{{}}]*\}}", re.IGNORECASE
)
_VOICE = re.compile(r"<v(?:\.[\w.]*)? +([^<>]+)>")

Lines = list[tuple[int, str]]


def read_subtitles(texts: Iterable[str], source: Source) -> Iterator[Record]:
    """A record for each cue, which is recognised by its timing line."""
    read_object, is_vtt = ObjectReader(source), False
    for block in _blocks(split_on(texts, "\n", source.options.document_bytes)):
        first, opening = block[0]
        raw = "\n".join(line for _, line in block)
        timings = ((index, TIMING.fullmatch(line)) for index, (_, line) in enumerate(block))
        at, times = next(((index, timing) for index, timing in timings if timing), (0, None))
        is_vtt = is_vtt or opening.startswith("WEBVTT")
        if any(isinstance(line, Overlong) for _, line in block):
            yield too_long(first, raw, source)
        elif times:
            text, voice = "\n".join(line for _, line in block[at + 1 :]), _VOICE.search(raw)
            text = _STYLING.sub("", text).replace("\\N", "\n").strip()
            fields = {"start": times[1], "end": times[2]} | ({"speaker": voice[1]} if voice else {})
            yield from read_object(fields | {"text": html.unescape(text) if is_vtt else text}, block[at][0], first, raw)
        elif not (is_vtt and _NO_CUE.match(opening)):
            yield BadRecord(first, raw, "it is no cue: it lacks a line like 00:00:01,000 --> 00:00:02,000")


def _blocks(lines: Iterable[str]) -> Iterator[Lines]:
    """The lines of each cue. Blank lines separate cues, but one is often missing, or stands inside a cue's text."""
    numbered = (
        (number, line if isinstance(line, Overlong) else line.lstrip("\ufeff")) for number, line in enumerate(lines, 1)
    )
    held: Lines = []
    for block in chain.from_iterable(_cues(list(run)) for is_filled, run in groupby(numbered, _is_filled) if is_filled):
        is_more_text = not any("->" in line for _, line in block) and not _NO_CUE.match(block[0][1])
        if (
            held
            and is_more_text
            and not block[0][1].strip().isdecimal()
            and any(TIMING.fullmatch(e[1]) for e in held[:2])
        ):
            held += block
            continue
        if len(held) == 1 and held[0][1].strip().isdecimal() and TIMING.fullmatch(block[0][1]):
            block = held + block
        elif held:
            yield held
        held = block
    if held:
        yield held


def _is_filled(numbered: tuple[int, str]) -> bool:
    return bool(numbered[1].strip())


def _cues(run: Lines) -> list[Lines]:
    """Split a run of non-blank lines into cues.

    A cue begins at its timing line, or on the line before if that is its number or its name.
    """
    starts = set()
    for at, (_, line) in enumerate(run):
        if "-->" in line and line.lstrip()[:1].isdecimal():
            has_label = at > 0 and (run[at - 1][1].strip().isdecimal() or (at == 1 and not TIMING.fullmatch(run[0][1])))
            starts.add(at - 1 if has_label else at)
    return [run[start:end] for start, end in pairwise(sorted({0, *starts, len(run)}))]
