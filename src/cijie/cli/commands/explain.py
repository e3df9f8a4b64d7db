"""Show each boundary's score, and the reason for the decision, for a sentence, a file or a web page."""

import argparse
import logging
import os
import re
from dataclasses import replace
from typing import TYPE_CHECKING

from cijie.cli.method_options import add_method_arguments, add_stats_argument, compile_recipe, read_recipe
from cijie.cli.options import positive_int, positive_number
from cijie.cli.storage import local_path, storage_for
from cijie.errors import InputError
from cijie.storage.paths import is_remote

if TYPE_CHECKING:
    from cijie.methods.engine import Compiled

log = logging.getLogger(__name__)

EXAMPLE = """
cijie explain 我们在研究生命起源
cijie explain --stats stats article.html --html explained.html
"""
_COMPARED = ("adaptive", "fitted", "autonomy", "ngmi", "mi", "contextual", "combination", "boundary", "heuristic")
_SENTENCE = re.compile(r"[^。！？\n]+[。！？]*[”」』）]*|[。！？]+")
_LOOKS_LIKE_A_FILE = re.compile(r"\S*\.(?:txt|html?|md|gz|bz2|zst)|\.{0,2}/\S*", re.IGNORECASE)
_PAGE_MARK = b"<title>cijie: "


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="TEXT|FILE|URL", help="the text itself, a text or HTML file, - or an http(s) URL")
    add_stats_argument(parser)
    add("--html", metavar="FILE", help="write a page that compares the methods, in place of the tables")
    add("--known", metavar="FILE", nargs="+", action="extend", help="lexicons; the page marks other words as unknown")
    add("--encoding", metavar="NAME", help="of the file or the page, where detection is unsure")
    add("--max-characters", metavar="N", type=positive_int, default=3000, help="to explain (default: %(default)s)")
    add("--timeout", metavar="SECONDS", type=positive_number, default=20, help="for a URL (default: %(default)s)")
    add("--max-mb", metavar="MB", type=positive_number, default=5, help="to fetch from a URL (default: %(default)s)")
    add_method_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from cijie.explanation.decisions import explain_line
    from cijie.explanation.terminal import as_text

    text, notes = _read_source(args).strip(), []
    if len(text) > args.max_characters:
        notes.append(
            f"Only the first {args.max_characters:,} of {len(text):,} characters are shown (--max-characters)."
        )
        log.warning(notes[-1])
    lines = [line.strip() for line in _SENTENCE.findall(text[: args.max_characters]) if line.strip()]
    if not lines:
        raise InputError(f"{args.source!r} holds no text")
    if args.join_names:
        log.warning("Names are joined after the decisions that are explained, so --join-names is left out.")
        args.join_names = False
    compiled = compile_recipe(args.stats, read_recipe(args))
    stages = _stages(args, compiled)
    if args.html:
        _write_page(args, compiled, stages, lines, notes)
    else:
        print("\n\n".join(as_text(explain_line(compiled, line, stages)) for line in lines))


def _stages(args: argparse.Namespace, chosen: "Compiled") -> dict[str, "Compiled"]:
    """The default method with the shipped weights alone, then with the statistics, then with the model."""
    if chosen.method != "adaptive":
        return {}
    recipe = replace(read_recipe(args), method=chosen.method, settings=chosen.settings, model=None)
    alone = replace(recipe, settings={**chosen.settings, "terms": False})
    stages = {"shipped": compile_recipe(None, alone), "corpus": compile_recipe(args.stats, recipe)}
    return stages | ({"model": chosen} if args.model else {})


def _read_source(args: argparse.Namespace) -> str:
    from cijie.explanation.sources import fetch, prose
    from cijie.files.decoding import why_invalid
    from cijie.files.textfile import read_text

    source = args.source
    if re.match("https?://", source, re.IGNORECASE):
        return fetch(source, args.encoding, args.timeout, int(args.max_mb * 2**20))
    if source == "-" or is_remote(source) or os.path.exists(source) or _LOOKS_LIKE_A_FILE.fullmatch(source):
        with local_path(source) as path:
            return prose(read_text(path, args.encoding), source.lower().endswith((".html", ".htm")))
    if why_invalid(source, "utf-8"):
        raise InputError("the text on the command line is not UTF-8: save it to a file, and name that")
    return source


def _write_page(
    args: argparse.Namespace, chosen: "Compiled", stages: dict[str, "Compiled"], lines: list[str], notes: list[str]
) -> None:
    from cijie.analysis.content_words import plain_form
    from cijie.explanation.page import explanation_page
    from cijie.lexicons.entries import read_words
    from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, shipped_weights
    from cijie.stats.lookup import stored_counts
    from cijie.stats.store import open_statistics

    recipe, methods = read_recipe(args), {chosen.method: chosen}
    lexicons = args.known or args.lexicon or []
    with storage_for(args.stats, args.html, *lexicons) as storage:
        if storage.exists(args.html) and _PAGE_MARK not in storage.read(args.html):
            raise InputError(f"{args.html} exists and is not a page from `cijie explain`: choose another name")
        statistics = open_statistics(args.stats, storage)
        compared = list(_COMPARED) if statistics else []
        if statistics and args.lexicon:
            compared.append("maxmatch")
        for name in [name for name in compared if name != chosen.method]:
            try:
                methods[name] = compile_recipe(args.stats, replace(recipe, method=name, settings={}, model=None))
            except InputError as error:
                notes.append(f"Left out: {error}.")
        if not statistics:
            notes.append("The other methods, and the curve of mutual information, need --stats.")
        weights = shipped_weights(chosen.settings.get("weights", NEWEST_WEIGHTS))
        listed = read_words(lexicons, storage, recipe.encoding) if lexicons else weights.vocabulary.words
        known = set(map(plain_form, listed))

        def find_unknown(words: list[str]) -> set[str]:
            if lexicons or not statistics:
                return {word for word in words if plain_form(word) not in known}
            return {word for word, count in zip(words, stored_counts(statistics, words), strict=True) if not count}

        source = ", ".join(lexicons) or ("the statistics" if statistics else "the shipped vocabulary")
        notes.append(f"A word is unknown when it is not in {source}.")
        page = explanation_page(args.source[:80], lines, methods, stages, find_unknown, notes)
        storage.write_whole(args.html, page.encode())
    print(f"The page is in {args.html}")
