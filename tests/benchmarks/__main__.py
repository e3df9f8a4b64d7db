"""`make bench`: run the benchmarks, and write their figures into the docs."""

import argparse
import importlib
import tempfile
from pathlib import Path

from tests.benchmarks.harness import Bench

# Each benchmark, and the data that it needs besides the corpus.
BENCHMARKS = {
    "speed": None,
    "library": None,
    "accuracy": "gold",
    "genres": "tune",
    "audit": "varied",
    "own_text": "tune",
    "tags": "tune",
    "names": "names",
    "phrases": "keywords",
    "lexicons": "tune",
    "discovery": "tune",
    "papers": "gold",
    "wikipedia": "wikitext",
    "readers": None,
    "search": None,
    "versions": None,
    "engines": None,
    "tables": None,
    "daily": None,
    "words": None,
    "small_files": None,
    "scale": None,
    "dump": None,
}
ONLY_BY_NAME = ("dump",)  # which takes half an hour, and 30 GB of disk
# Each folder of data, and its usual name.
OPTIONAL_DATA = {"gold": "report"} | {name: name for name in ("tune", "varied", "wikitext", "names", "keywords")}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help=f"any of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--work", type=Path, help="keep the scratch files here")
    for name in OPTIONAL_DATA:
        parser.add_argument(f"--{name}", type=Path)
    arguments = parser.parse_args()
    corpus = arguments.corpus.resolve()
    if not any(corpus.glob("*.jsonl.gz")):
        parser.error(f"{corpus} holds no *.jsonl.gz")
    if unknown := set(arguments.only) - set(BENCHMARKS):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    folders = {name: getattr(arguments, name) or corpus.parent / usual for name, usual in OPTIONAL_DATA.items()}
    data = {name: folder.resolve() if folder.is_dir() else None for name, folder in folders.items()}
    with tempfile.TemporaryDirectory(prefix="cijie-bench-") as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        for name in arguments.only or [name for name in BENCHMARKS if name not in ONLY_BY_NAME]:
            needed = BENCHMARKS[name]
            if needed and not data[needed]:
                print(f"Skipping {name}: it needs {needed.upper()}=FOLDER.")
            else:
                importlib.import_module(f"tests.benchmarks.{name}").run(Bench(corpus, work=work, **data))


if __name__ == "__main__":
    main()
