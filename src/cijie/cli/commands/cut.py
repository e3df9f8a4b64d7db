"""Segment lines of text without Spark: a line in, a line of space-separated tokens out."""

import argparse
import sys
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from cijie.cli.inputs import add_unwrap_argument
from cijie.cli.method_options import (
    add_filter_arguments,
    add_method_arguments,
    add_stats_argument,
    compile_recipe,
    read_recipe,
)
from cijie.cli.storage import local_path

if TYPE_CHECKING:
    from cijie.methods.cutter import Cutter
    from cijie.segmenter import Segmenter

EXAMPLE = "echo '我们在研究生命起源' | cijie cut"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", nargs="?", default="-", help="the text (default: standard input)")
    add_stats_argument(parser)
    parser.add_argument("--encoding", metavar="NAME", help="of the text, where detection is unsure")
    parser.add_argument("--tags", action="store_true", help="print each token as word/tag")
    add_unwrap_argument(parser.add_argument)
    add_method_arguments(parser)
    add_filter_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from cijie.files.textfile import read_line_groups
    from cijie.library.loading import cutter_for
    from cijie.segmenter import Segmenter
    from cijie.text.wrapping import paragraphs

    compiled = compile_recipe(args.stats, read_recipe(args))
    answer = partial(_tagged, Segmenter(compiled)) if args.tags else partial(_spaced, cutter_for(compiled))
    with local_path(args.file) as path:
        # All the lines that have arrived are answered before more are waited for, since the writer may be waiting too.
        groups = read_line_groups(path, args.encoding)
        if args.unwrap:  # but a paragraph is answered only when it has ended
            groups = ([_as_one_line(each)] for each in paragraphs(chain.from_iterable(groups)))
        for lines in groups:
            sys.stdout.buffer.write(answer([*lines]))
            sys.stdout.buffer.flush()


def _as_one_line(paragraph: list[str]) -> str:
    """Without its stray whitespace, which would look like a cut in the output."""
    from cijie.text.wrapping import unwrapped_text

    return unwrapped_text("\n".join(paragraph)).replace("\n", " ")


def _spaced(cutter: "Cutter", lines: list[str]) -> memoryview:
    import numpy as np

    from cijie.text.tokens import LINE_END, joined_tokens

    data = np.frombuffer("\n".join([*lines, ""]).encode(), np.uint8)
    offsets = np.append(0, np.flatnonzero(data == LINE_END) + 1)
    return joined_tokens(ord(" "), data, offsets, *cutter.byte_spans(data, offsets)).data


def _tagged(segmenter: "Segmenter", lines: list[str]) -> bytes:
    import pyarrow as pa
    import pyarrow.compute as pc

    tokens, tags = segmenter.tag_batch(lines).flatten()
    pairs = pa.ListArray.from_arrays(tokens.offsets, pc.binary_join_element_wise(tokens.values, tags.values, "/"))
    return "\n".join([*pc.binary_join(pairs, " ").to_pylist(), ""]).encode()
