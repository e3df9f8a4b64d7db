"""Cleaning wikitext beside wikiextractor."""

import bz2
import time
from importlib.metadata import version
from xml.etree import ElementTree

from wikiextractor.extract import Extractor

from cijie.corpus.wikitext.clean import clean_wikitext
from tests.benchmarks.harness import machine, table

ROUNDS = 30


def real_pages(folder):
    pages = [path.read_text("utf-8") for path in sorted(folder.glob("*.mediawiki"))]
    for path in sorted([*folder.glob("*.xml"), *folder.glob("*.xml.bz2")]):
        xml = bz2.decompress(path.read_bytes()) if path.suffix == ".bz2" else path.read_bytes()
        pages += [text.text for text in ElementTree.fromstring(xml).iterfind(".//{*}text") if text.text]
    return pages


def wikiextractor(markup):
    """Its fastest setting, --no-templates."""
    return Extractor("1", "1", "", "条目", []).clean_text(markup, expand_templates=False, html_safe=False)


def compare_cleaners(pages):
    cleaners = {f"wikiextractor {version('wikiextractor')}": wikiextractor, "cijie": clean_wikitext}
    seconds = dict.fromkeys(cleaners, float("inf"))
    for _ in range(ROUNDS):
        for name, clean in cleaners.items():
            started = time.process_time()
            for page in pages:
                clean(page)
            seconds[name] = min(seconds[name], time.process_time() - started)
    megabytes = sum(len(page.encode()) for page in pages) / 1e6
    peer_seconds = next(iter(seconds.values()))
    rows = [[name, f"{megabytes / taken:.1f}", f"{peer_seconds / taken:.1f}×"] for name, taken in seconds.items()]
    method = f"{len(pages)} real pages, {megabytes:.2f} MB, the best of {ROUNDS} alternating rounds. {machine()}."
    return f"{table(['Cleaner', 'MB/s a core', 'Speed'], rows)}\n\n{method}"


def run(bench):
    bench.publish("wikipedia.md", "cleaning", compare_cleaners(real_pages(bench.wikitext)))
