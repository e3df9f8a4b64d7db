"""The teachers' lines, and more of the kinds that they have too few of."""

import random
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from cijie.fitting.adaptive.examples import UNSURE
from cijie.methods.adaptive.symbols import KINDS, MARK, UNSEEN_HAN, build_alphabet, plain_marks
from training.examples import mixed_words, numerals
from training.examples.corrections import listed_corrections
from training.examples.names import SOMEONE, Names
from training.examples.probes import Slots, in_clauses
from training.examples.word_lists import Entry, own_sentences
from training.teachers.wapic import Labelled

# No document on this topic trains anything, so that a benchmark can stand in for a user's own field.
_HELD_OUT_TOPIC, _HELD_OUT_MENTIONS = re.compile("游戏|玩家"), 5
_LEAST_HAN, _LEAST_MARKS = 2, 50  # the occurrences that a Han character, and a mark, needs for a symbol of its own
# How many times the lines of each rarer genre are used.
_COPIES = {"wiki": 2, "review": 3, "chat": 3, "talk": 2, "recipe": 2, "medical": 2, "tech": 2}
_CASUAL = ("review", "chat")  # genres whose lines are used again without their punctuation
_STORIES = ("fiction", "retold", "chat", "talk", "wiki")  # genres whose pronouns are replaced by names
_NUMERAL_SHARE = 0.1  # the share of the clauses whose numbers, if any, are written out in Han numerals
_EXAMPLES_OF_A_MIXED_WORD = 120  # clauses for each word such as T恤
_EXAMPLES_OF_A_CORRECTION = 25  # clauses for each string of corrections.txt
_NAMES_FOR_A_CLAUSE = 6  # copies, with made-up names, of each clause that has a real name
_NAMES_FOR_A_PRONOUN = 2  # made-up names for each pronoun in _STORIES
_COPIES_OF_OWN = 4  # how many times each line of sentences.txt is used
_ENDINGS_OF_A_SPEECH = 12  # copies of each line there with 道 before a colon, which get a comma or a full stop
_NAMES_FOR_SOMEONE = 60  # made-up names for each SOMEONE or pronoun in the lines there that have a SOMEONE
_CLAUSES_FOR_SLOTS = 30_000  # the most clauses of a genre that listed words are put into
_REPEATS = 10_000  # the most clauses that get one word repeated
_CLAUSE = re.compile(r"[^，。；！？]{6,80}(?:[，。；！？]|$)")
_PAUSE = re.compile(r"(?<=[一-鿿]) [，。！、] (?=[一-鿿])")


def is_on_held_out_topic(document: Labelled) -> bool:
    return len(_HELD_OUT_TOPIC.findall("".join(document.lines))) >= _HELD_OUT_MENTIONS


def is_in_held_out_tenth(document_id: str) -> bool:
    return zlib.crc32(document_id.encode()) % 10 == 0


def mended(document: Labelled) -> Labelled:
    return document._replace(lines=[mixed_words.mended(numerals.mended(line)) for line in document.lines])


def lines_of(documents: Iterable[Labelled]) -> list[str]:
    return [line for document in documents for line in document.lines]


def symbol_names(lines: Sequence[str], fold: Mapping[str, str]) -> list[str]:
    counts, same = Counter[str](), plain_marks() | dict(fold)
    found = np.bincount(np.frombuffer("".join(lines).encode("utf-32-le"), "<u4"))
    for code in np.flatnonzero(found):
        counts[same.get(chr(code), chr(code))] += int(found[code])
    kinds = build_alphabet(KINDS, {}).of_code
    least = {UNSEEN_HAN: _LEAST_HAN, MARK: _LEAST_MARKS}
    common = [name for name, count in counts.most_common() if count >= least.get(kinds[ord(name)], count + 1)]
    return [*KINDS, *mixed_words.LATIN_PARTS, *common]


def training_lines(
    documents: Sequence[Labelled], entries: Mapping[str, Entry], probes: Mapping[str, list[str]], draw: random.Random
) -> Iterator[str]:
    """The documents' own lines, and real clauses with other numbers, names and words put in."""
    clauses, own = _clauses_by_genre(documents), own_sentences()
    speeches = [line for line in own.get("fiction", ()) if " 道 ： “" in line]
    for document in documents:
        yield from document.lines * _COPIES.get(document.genre, 1)
        if document.genre in _CASUAL:  # as people type in a hurry
            yield from (_PAUSE.sub(" ", line) for line in document.lines if _PAUSE.search(line))
    everything = [clause for each in clauses.values() for clause in each]
    for clause in draw.sample(everything, round(_NUMERAL_SHARE * len(everything))):
        if (written := numerals.with_han_numerals(clause, draw)) != clause:
            yield written
    names = Names(everything, draw)
    written_out = [line for lines in own.values() for line in lines]
    yield from names.in_place_of_real_ones(everything, _NAMES_FOR_A_CLAUSE)
    yield from names.in_place_of_pronouns([each for genre in _STORIES for each in clauses[genre]], _NAMES_FOR_A_PRONOUN)
    yield from names.in_place_of_pronouns([line for line in written_out if SOMEONE in line], _NAMES_FOR_SOMEONE)
    for line in speeches * _ENDINGS_OF_A_SPEECH:  # the corpora's old novels have hardly any but the colon
        yield line.replace(" 道 ： “", draw.choice((" 道 ， “", " 道 。 “"))).replace(SOMEONE, draw.choice("他她"))
    yield from [line.replace(SOMEONE, "他") for line in written_out] * _COPIES_OF_OWN
    frames = {genre: draw.sample(each, min(len(each), _CLAUSES_FOR_SLOTS)) for genre, each in clauses.items()}
    for genre, lines in own.items():
        frames[genre] = frames.get(genre, []) + [line for line in lines if SOMEONE not in line] * _COPIES_OF_OWN
    slots = Slots({genre: list(map(str.split, each)) for genre, each in frames.items()}, entries)
    yield from in_clauses(probes, entries, slots, draw)
    for word in mixed_words.MIXED_WORDS * _EXAMPLES_OF_A_MIXED_WORD:
        yield slots.filled([word], Entry("n"), draw)
    for words in [*listed_corrections().values()] * _EXAMPLES_OF_A_CORRECTION:
        yield slots.filled(words, Entry("n"), draw)
    yield from _with_repeats(frames.get("review") or everything, draw)


def _clauses_by_genre(documents: Iterable[Labelled]) -> defaultdict[str, list[str]]:
    clauses = defaultdict[str, list[str]](list)
    for document in documents:
        found = (clause for line in document.lines for clause in _CLAUSE.findall(line))
        clauses[document.genre] += [clause.strip() for clause in found if UNSURE not in clause]
    return clauses


def _with_repeats(clauses: Sequence[str], draw: random.Random) -> Iterator[str]:
    """Clauses with one word repeated several times, as in a review that is padded to a minimum length."""
    for words in map(str.split, draw.sample(clauses, min(len(clauses), _REPEATS))):
        at = draw.randrange(len(words))
        yield " ".join([*words[max(at - 2, 0) : at], *[words[at]] * draw.randint(4, 7), *words[at + 1 : at + 3]])
