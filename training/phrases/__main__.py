"""Makes the shipped model of key phrases again, as a step of `make weights`. Every draw is seeded."""

import argparse
import json
import re

import numpy as np
from threadpoolctl import threadpool_limits

from cijie.analysis.phrases.model import phrases_path
from cijie.analysis.phrases.ranking import PhraseRanker
from cijie.methods.compiler import compile_method
from cijie.methods.loading import text_method
from cijie.methods.recipe import Recipe
from cijie.tagging.names.finder import NameFinder
from training.examples.word_lists import own_lines
from training.options import as_npz, parse_options, write_model
from training.phrases.model import make_examples, train_phrases

_KEYWORD = re.compile(r"\[(.+?)\]")  # in headlines.txt


def main() -> None:
    args = parse_options(argparse.ArgumentParser(description=__doc__), phrases_path(), "keywords")
    rows = map(json.loads, (args.keywords / "abstracts_train.jsonl").read_text("utf-8").splitlines())
    pairs = [(row["text"], row["keywords"]) for row in rows]
    pairs += [(_KEYWORD.sub(r"\1", line), _KEYWORD.findall(line)) for line in own_lines("headlines.txt")]
    ranker = PhraseRanker(text_method(compile_method(None, Recipe())), NameFinder({}), {})
    with threadpool_limits(1):  # or the order of a sum depends on the number of cores
        model = train_phrases(make_examples(ranker, *zip(*pairs, strict=True)))
    write_model(args.output, as_npz(**{name: each.astype(np.float16) for name, each in model._asdict().items()}))


if __name__ == "__main__":
    main()
