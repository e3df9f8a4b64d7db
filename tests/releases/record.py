"""Stores one of everything with the installed release: `python tests/releases/record.py tests/releases/COMMIT`.

The folder's inputs/ holds gold.txt, which is model-labelled, and word lists; lists/ has one in each documented form,
and listed.txt has their words. This writes stored/ and expected.json.
"""

import json
import lzma
import os
import pickle
import random
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pyarrow.parquet as pq

from cijie import Segmenter, count
from cijie.compat import jieba
from cijie.kernels.table_cache import unsaved
from cijie.methods.adaptive import weights
from cijie.methods.adaptive.symbols import symbols_in

WORK = Path("/tmp/cijie-release")  # manifests name their inputs, so the place is a neutral one
METHODS = "fitted autonomy ngmi mi imi contextual combination combination-overlap boundary heuristic"
ADAPTIVE = "--method adaptive --set weights=2"  # what holds the default against later weights
LISTS = "--lexicon lexicon.txt --lexicon more.csv --stop-words stop.txt --drop-punctuation"
CUTS = [
    *(f"--stats stats --method {method}" for method in METHODS.split()),
    "--stats stats --method maxmatch --lexicon lexicon.txt",
    "--stats stats --model fitted.json --lexicon lexicon.txt --set search=true",
    "--stats stats --model stepwise.json",
    *(f"{ADAPTIVE} {more}" for more in ("", "--stats stats", "--stats counted", "--stats root", LISTS)),
    f"{ADAPTIVE} --stats stats --lexicon words/lexicon.txt --set search=true",
    f"{ADAPTIVE} --lexicon lexicon.txt --set lexicon=force --set granularity=1",
    f"{ADAPTIVE} --stats stats --set terms=true",
    f"{ADAPTIVE} --stats learned/_stats",
    f"{ADAPTIVE} --lexicon lexicon.txt --tags",
    "--stats stats",  # statistics keep the weights that counted their words
    "--model model.json",
    "--stats stats --model model.json --lexicon lexicon.txt --set search=true",
]
JOBS = [
    "build-stats --input corpus.jsonl --output stats --buckets 1",
    "fit --gold gold.txt --lexicon lexicon.txt --output model.json",
    "fit --stats stats --gold gold.txt --method fitted --output fitted.json",
    "fit --stats stats --gold gold.txt --method contextual --output stepwise.json",
    f"segment --input corpus.jsonl --stats stats --output segmented --offsets --keep-columns all {LISTS}",
    "index --input segmented --output index",
    "segment --input corpus.jsonl --output by-model --columns id,tokens --model model.json --set search=true",
    "index --input by-model --output model-index",
    "segment --input corpus.jsonl --output learned --learn --buckets 1 --tags --lexicon lists/book.xlsx",
    "index --input learned --output learned-index",
    "discover --stats stats --output words --top 40 --new-only",
    "refresh --input corpus.jsonl --root root --max-n 4 --buckets 1 --segment --tags --discover",
    "index --input root --output root-index",
]
INDEXES = ("index", "model-index", "root-index", "learned-index")
QUERIES = ["图书馆学习", "35美元", "2024-03-18", "C++", "書店", "白色T恤", "云端服务器", "8点准时"]


def cijie(arguments, text=None):
    command = [sys.executable, "-m", "cijie", *arguments.split()]
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def write_corpus(sentences):
    """Whole sentences, and their words in new orders, so that a word meets many neighbours."""
    draw, words = random.Random(0), [word for sentence in sentences for word in sentence]
    texts = ["".join(sentence + draw.choices(words, k=40)) for sentence in sentences * 2]
    rows = ({"id": f"d{at}", "title": text[:6], "text": text, "size": len(text)} for at, text in enumerate(texts))
    Path("corpus.jsonl").write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), "utf-8")
    return texts


def write_pickles(text):
    """Of the shipped vectors only those of the text's characters are kept, or each pickle would take 13 MB."""
    shipped = weights.shipped_weights()
    characters = {shipped.fold.get(each, each) for each in text}
    symbols = [at for at, name in enumerate(shipped.names) if name in characters or len(name) > 1 or name.isascii()]
    is_kept = np.isin(symbols_in(shipped.keys), symbols).all(axis=1)
    few = replace(shipped, keys=shipped.keys[is_kept], lanes=shipped.lanes[is_kept])
    os.environ["CIJIE_CACHE"] = str(WORK / "no-cache")
    with patch.object(weights, "_read_weights", lambda version: few), unsaved():
        segmenters = {
            "default": Segmenter.load(),
            "full": Segmenter.load("stats", lexicon="lexicon.txt", stop_words="stop.txt", settings={"search": True}),
            "fitted": Segmenter.load("stats", "fitted", lexicon="lexicon.txt"),
        }
    shutil.rmtree(os.environ.pop("CIJIE_CACHE"), ignore_errors=True)
    calls = {name: each.cut for name, each in segmenters.items()} | {"tags": segmenters["default"].tag}
    Path("pickles").mkdir()
    Path("pickles/calls.pickle.xz").write_bytes(lzma.compress(pickle.dumps(calls)))
    Path("pickles/tokenizer.pickle").write_bytes(pickle.dumps(jieba.Tokenizer("lists/jieba.txt")))
    return {name: json.dumps(call(text), ensure_ascii=False) for name, call in calls.items()}


def record(release):
    shutil.copytree(release / "inputs", WORK)
    os.chdir(WORK)
    gold = Path("gold.txt").read_text("utf-8")
    count(write_corpus([line.split() for line in gold.splitlines()]), "counted", max_n=4, threads=1)
    for job in JOBS:
        cijie(job)
    expected = {
        "cut": {arguments: cijie(f"cut {arguments}", gold.replace(" ", "")).splitlines() for arguments in CUTS},
        "search": {
            index: {query: json.loads(cijie(f"search --index {index} --json --top 3 {query}")) for query in QUERIES}
            for index in INDEXES
        },
        "segmented": {row["id"]: " ".join(row["tokens"]) for row in pq.read_table("segmented").to_pylist()},
        "lists": {
            arguments: cijie(f"cut --stats stats --method mi {arguments} listed.txt")
            for path in sorted(Path("lists").iterdir())
            for arguments in (f"--lexicon {path}", f"--lexicon lists/several.txt --stop-words {path}")
        },
        "pickled": write_pickles("".join(gold.split()[:200])),
    }
    (release / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n", "utf-8")
    for name in os.listdir(release / "inputs"):
        (shutil.rmtree if os.path.isdir(name) else os.remove)(name)
    shutil.copytree(WORK, release / "stored", ignore=shutil.ignore_patterns("*.crc"))
    shutil.rmtree(WORK)


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
