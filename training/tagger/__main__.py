"""Makes the shipped tagger again, as a step of `make weights`. Every draw is seeded."""

import argparse
import logging
import random
from itertools import compress

from cijie.segmenter import Segmenter
from cijie.tagging.model import tagger_path
from cijie.text.fold import opencc_fold_map
from training.examples.marked import NAMED_FILES, SENSES_FILE, marked_sentences
from training.options import parse_options, write_model
from training.tagger.corrections import Sentence, corrected, with_listed_words, with_marks
from training.tagger.labels import labelled
from training.tagger.model import train_tagger
from training.tagger.texts import chosen_texts
from training.teachers.lac import lac_words

log = logging.getLogger(__name__)

_COPIES_OF_OWN = 4  # how many times each of our own sentences is used


def training_sentences(texts: list[str], casual: set[str], segmenter: Segmenter, draw: random.Random) -> list[Sentence]:
    """The texts with LAC's labels, corrected; our own marked sentences; and listed words in real contexts."""
    own = [
        each for name in (SENSES_FILE, *NAMED_FILES) for each in marked_sentences(name) if len(each.text.split()) == 1
    ]
    asked = [*texts, *(each.text for each in own)]
    log.info("Asking LAC about %d characters ...", sum(map(len, asked)))
    cuts = segmenter.cut_batch(asked).to_pylist()
    sentences = list(zip(cuts, labelled(cuts, lac_words(asked), lac_words), strict=True))
    is_casual = [text in casual for text in asked]
    sentences = list(corrected(sentences, is_casual))
    marked = list(map(with_marks, sentences[len(texts) :], own))
    listed = with_listed_words(list(compress(sentences, is_casual)), draw)
    return [*sentences[: len(texts)], *marked * _COPIES_OF_OWN, *listed]


def main() -> None:
    args = parse_options(argparse.ArgumentParser(description=__doc__), tagger_path(), "varied")
    sentences = training_sentences(*chosen_texts(args.corpus, args.varied), Segmenter.load(), random.Random(1))
    log.info("Training the tagger ...")
    cuts, labels = zip(*sentences, strict=True)
    write_model(args.output, train_tagger(cuts, labels, opencc_fold_map()).encode())


if __name__ == "__main__":
    main()
