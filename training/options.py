"""What the training programs share: their options, and writing a model's file."""

import argparse
import io
import logging
from pathlib import Path

import numpy as np

from cijie.kernels.arrays import Array
from cijie.storage.local import atomic_write

log = logging.getLogger(__name__)

# For each folder of data: what it holds, and a pattern that some file in it must match.
_FOLDERS = {
    "varied": ("a corpus of many genres", "*.jsonl.gz"),
    "lists": ("word lists, a word a line", "*.txt"),
    "names": ("gold names, as `text` and `names`", "wikipedia_train.jsonl"),
    "keywords": ("abstracts, as `text` and `keywords`", "abstracts_train.jsonl"),
}


def parse_options(parser: argparse.ArgumentParser, output: Path, *folders: str) -> argparse.Namespace:
    """Each of the folders is by default the one of its name beside the corpus."""
    parser.add_argument("--corpus", type=Path, required=True, help="a folder of *.jsonl.gz with id, title and text")
    for name, (content, _) in _FOLDERS.items():
        parser.add_argument(f"--{name}", type=Path, help=f"{content} (default: {name}/, beside the corpus)")
    parser.add_argument("--work", type=Path, help="keep the slow teachers' labels here, for the next run")
    parser.add_argument("--output", type=Path, default=output)
    args = parser.parse_args()
    for name, pattern in {"corpus": "*.jsonl.gz", **{name: _FOLDERS[name][1] for name in folders}}.items():
        setattr(args, name, getattr(args, name) or args.corpus.parent / name)
        if not any(getattr(args, name).glob(pattern)):
            parser.error(f"{getattr(args, name)} holds no {pattern}")
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    return args


def write_model(path: Path, content: bytes) -> None:
    with atomic_write(path) as file:
        file.write(content)
    log.info("Wrote %s, %.1f MB", path, len(content) / 1e6)


def as_npz(**arrays: Array) -> bytes:
    np.savez_compressed(file := io.BytesIO(), **arrays)  # type: ignore[arg-type]
    return file.getvalue()
