"""Makes the shipped weights for names again, as a step of `make weights`. Every draw is seeded."""

import argparse
import logging
import random
import tempfile
from pathlib import Path

import numpy as np

from cijie.methods.compiler import compile_method
from cijie.methods.loading import text_method
from cijie.methods.recipe import Recipe
from cijie.tagging.names.model import names_path
from training.examples.marked import NAMED_FILES, SENSES_FILE, gold_names, marked_sentences
from training.names.labels import lac_names
from training.names.rounds import train_in_rounds
from training.names.sentences import chosen_sentences
from training.options import as_npz, parse_options, write_model
from training.tagger.texts import chosen_texts
from training.teachers.bert import NameTeacher
from training.teachers.lac import lac_words
from training.teachers.wapic import labelled_corpus

log = logging.getLogger(__name__)

_TAUGHT_SENTENCES = 50_000  # those that BERT labels, at about 1,400 a minute


def main() -> None:
    args = parse_options(argparse.ArgumentParser(description=__doc__), names_path(), "varied", "names")
    gold = gold_names(args.names / "wikipedia_train.jsonl")
    with tempfile.TemporaryDirectory() as scratch:
        work = args.work or Path(scratch)
        folders = {"corpus": args.corpus, "varied": args.varied}
        documents = (each for name, own in folders.items() for each in labelled_corpus(own, work / "wapic" / name))
        texts = chosen_sentences(documents, random.Random(0))[:_TAUGHT_SENTENCES]
        teacher = NameTeacher([*gold, *marked_sentences(NAMED_FILES[0])], work)
        bert = np.concatenate(list(teacher.log_chances(texts)), dtype=np.float32)
    log.info("Asking LAC ...")
    taught, further = (list(map(lac_names, lac_words(each))) for each in (texts, chosen_texts(*folders.values())[0]))
    sure = [*gold, *(each for name in (*NAMED_FILES, SENSES_FILE) for each in marked_sentences(name))]
    weights = train_in_rounds(text_method(compile_method(None, Recipe())), sure, taught, bert, further)
    write_model(args.output, as_npz(weights=weights.T.copy()))


if __name__ == "__main__":
    main()
