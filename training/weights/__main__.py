"""Makes the shipped weights again: `make weights CORPUS=FOLDER`. Every draw is seeded."""

import argparse
import logging
import random
import tempfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from cijie.fitting.adaptive.examples import make_examples
from cijie.methods.adaptive.adjustment import Network
from cijie.methods.adaptive.corpus_words.judge import Judge, judge_path
from cijie.methods.adaptive.symbols import Alphabet, build_alphabet, word_keys
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, Weights, weights_path
from cijie.text.fold import opencc_fold_map
from training.examples.corrections import corrected
from training.examples.lines import (
    is_in_held_out_tenth,
    is_on_held_out_topic,
    lines_of,
    mended,
    symbol_names,
    training_lines,
)
from training.examples.probes import probed
from training.examples.word_lists import Entry, listed_words
from training.judge.corpora import make_judge
from training.options import parse_options, write_model
from training.teachers.lac import lac_words
from training.teachers.review import reviewed
from training.teachers.wapic import Labelled, labelled_corpus, wapic_words
from training.weights.adjustment import train_network
from training.weights.adjustment_sets import draw_corpora, make_adjustment_set
from training.weights.vectors import Distilled, train_vectors
from training.weights.vocabulary import count_vocabulary

log = logging.getLogger(__name__)

_GENERAL = ("news", "tv")  # the genres that most of the text has. Each other one is a field
# The network and the judge are trained with "practice" vectors, to which most fields are as new as a user's text is.
_PRACTICE_SHARE = 0.5  # the share of the general documents that those vectors are trained on
_FIELD_SIZES = (50_000, 200_000, 1_500_000)  # the sizes, in characters, of the corpora drawn from each field
_GENERAL_SIZES = (100_000, 1_000_000, 12_000_000)  # and of those drawn from the general text
_FIELD_CHARACTERS, _GENERAL_CHARACTERS = 200_000, 600_000  # characters of training lines for each corpus size
_BOOK_DOCUMENTS = 20  # this many fiction documents with one title make a book, which is a field of its own
_WORD_DROPOUT = 0.2  # the share of a corpus's distinct words whose vectors are dropped
_LARGE_CORPUS = 5_000_000  # no dropout from this many Han characters: so large a general corpus has few new words


class Material(NamedTuple):
    documents: Sequence[Labelled]
    entries: Mapping[str, Entry]
    probes: Mapping[str, list[str]]


def reviewed_material(documents: Sequence[Labelled], entries: Mapping[str, Entry]) -> Material:
    """wapic's labels, reviewed by LAC and corrected; and both teachers' cuts of the listed words."""
    lines = reviewed(lines_of(documents), entries, lac_words)
    probes = probed(entries, Counter(word for line in lines for word in line.split()), wapic_words, lac_words)
    each_line = iter(lines)
    documents = [each._replace(lines=list(islice(each_line, len(each.lines)))) for each in documents]
    return Material([corrected(each, entries) for each in documents], entries, probes)


def make_weights(given: Material, draw: random.Random) -> tuple[Weights, Judge]:
    fold, lines = opencc_fold_map(), list(training_lines(*given, draw))
    names = symbol_names(lines, fold)
    alphabet = build_alphabet(names, fold)
    listed_keys = word_keys(alphabet, list(given.entries))
    seen, unseen = _divided(given.documents)
    with ThreadPoolExecutor(1) as beside:  # most of the work is in kernels, which release the GIL
        log.info("Training the vectors, and those that the network and the judge practise with ...")
        vectors = beside.submit(train_vectors, make_examples(lines, alphabet), passes=3, listed_keys=listed_keys)
        lines = list(training_lines(*given._replace(documents=seen), draw))
        practice = train_vectors(make_examples(lines, alphabet), passes=2, listed_keys=listed_keys)
        del lines
        networks = beside.submit(_network, practice, seen, unseen, alphabet, draw)
        whole = beside.submit(count_vocabulary, given.documents, given.entries, fold, alphabet)
        partial = count_vocabulary(seen, given.entries, fold, alphabet)
        judge = make_judge(Weights(names, fold, *practice, [], partial), unseen, given.entries)
    return Weights(names, fold, *vectors.result(), networks.result(), whole.result()), judge


def _divided(documents: Sequence[Labelled]) -> tuple[list[Labelled], dict[str, list[Labelled]]]:
    """The documents that train the practice vectors (part of the general text, some fields); and the rest by field."""
    general = [each for each in documents if each.genre in _GENERAL] or list(documents)
    edge, fields = round(_PRACTICE_SHARE * len(general)), _fields(documents)
    seen = [*general[:edge], *(each for name, own in fields.items() if _is_seen(name) for each in own)]
    return seen, {name: own for name, own in fields.items() if not _is_seen(name)} | {"general": general[edge:]}


def _network(
    vectors: Distilled,
    seen: Sequence[Labelled],
    unseen: Mapping[str, Sequence[Labelled]],
    alphabet: Alphabet,
    draw: random.Random,
) -> list[Network]:
    log.info("Counting the corpora that the adjustment is trained on ...")
    corpora = [
        *draw_corpora(unseen["general"], _GENERAL_SIZES, _GENERAL_CHARACTERS, alphabet, draw),
        *draw_corpora(unseen["general"], _GENERAL_SIZES[-1:], _GENERAL_CHARACTERS, alphabet, draw, others=seen),
    ]
    for own in (own for name, own in unseen.items() if name != "general"):
        corpora += draw_corpora(own, _FIELD_SIZES, _FIELD_CHARACTERS, alphabet, draw)
    log.info("Training the network ...")
    adjustment_sets = [
        make_adjustment_set(each, alphabet, vectors, _WORD_DROPOUT if each.han_characters < _LARGE_CORPUS else 0.0)
        for each in corpora
    ]
    return train_network(adjustment_sets, vectors.lengths)


def _fields(documents: Sequence[Labelled]) -> dict[str, list[Labelled]]:
    """The documents of each field. A field is text that a user might count alone: a book, or else a genre."""
    titles, fields = Counter(each.title for each in documents), defaultdict(list)
    for each in documents:
        if each.genre not in _GENERAL:
            is_book = each.genre == "fiction" and titles[each.title] >= _BOOK_DOCUMENTS
            fields[f"{each.genre} {each.title}" if is_book else each.genre].append(each)
    return fields


def _is_seen(field: str) -> bool:
    """Whether a field trains the practice vectors: half of the books do, and the genres that are most like another."""
    return zlib.crc32(field.encode()) % 2 == 0 if " " in field else field in ("fiction", "law", "talk", "recipe")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--judge", type=Path, default=judge_path(NEWEST_WEIGHTS))
    args = parse_options(parser, weights_path(NEWEST_WEIGHTS), "varied", "lists")
    with tempfile.TemporaryDirectory() as scratch:
        work = args.work or Path(scratch)
        documents = [
            mended(each)
            for name, folder in (("corpus", args.corpus), ("varied", args.varied))
            for each in labelled_corpus(folder, work / "wapic" / name)
            if not (is_in_held_out_tenth(each.id) or is_on_held_out_topic(each))
        ]
    with threadpool_limits(1):  # or the order of a sum depends on the number of cores
        weights, judge = make_weights(reviewed_material(documents, listed_words(args.lists)), random.Random(0))
    write_model(args.output, weights.encode())
    write_model(args.judge, judge.encode())


if __name__ == "__main__":
    main()
