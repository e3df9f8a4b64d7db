"""Cleaning wikitext beside wikiextractor, and reading a generated multistream dump with the real job."""

import bz2
import json
import os
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from wikiextractor.extract import Extractor

from cijie.corpus.wikitext.clean import clean_wikitext
from tests.benchmarks.harness import Bench, machine, submit, table

DUMP_MB = int(os.environ.get("CIJIE_BENCH_DUMP_MB", "500"))  # of XML
FULL_DUMP_MB = 3400  # compressed
ROUNDS = 30

HEADER = """<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="zh">
  <siteinfo>
    <dbname>zhwiki</dbname>
  </siteinfo>
"""
PAGE = """  <page>
    <title>条目{id}</title>
    <ns>0</ns>
    <id>{id}</id>
    <revision>
      <id>{id}</id>
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{text}</text>
    </revision>
  </page>
"""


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


def write_dump(path, pages, megabytes):
    """Write the pages again and again under new ids. Returns the number of pages, and the megabytes of XML.

    A stream holds each page once, since bzip2 would squeeze repeats far better than it does a real dump.
    """
    texts = [escape(page, {'"': "&quot;"}) for page in pages]

    def stream(number):
        ids = range(number * len(texts) + 1, (number + 1) * len(texts) + 1)
        xml = "".join(PAGE.format(id=page_id, text=text) for page_id, text in zip(ids, texts, strict=True)).encode()
        return len(xml), bz2.compress(xml)

    streams = megabytes * 10**6 // stream(0)[0] + 1
    xml_bytes = 0
    with path.open("wb") as dump, ThreadPoolExecutor() as threads:
        dump.write(bz2.compress(HEADER.encode()))
        for size, compressed in threads.map(stream, range(streams)):
            xml_bytes += size
            dump.write(compressed)
        dump.write(bz2.compress(b"</mediawiki>\n"))
    return streams * len(texts), xml_bytes / 1e6


def read_dump(bench, pages, megabytes):
    """Generate a dump and read it. Returns its compressed and XML megabytes, and the job's seconds."""
    dump, output = bench.work / "zhwiki-pages-articles-multistream.xml.bz2", bench.fresh("wikipedia-stats")
    count, xml_mb = write_dump(dump, pages, megabytes)
    # Single characters only: counting the n-grams of a few repeated pages would say nothing about a real dump.
    job = submit("jobs/build_stats.py", "--config", "zhwiki", "--input", dump, "--output", output, "--max-n", 1)
    documents = json.loads((output / "manifest.json").read_text("utf-8"))["documents"]
    if documents != count:
        raise AssertionError(f"the dump has {count} pages, and the job read {documents}")
    return dump.stat().st_size / 1e6, xml_mb, job.seconds


def time_reading(bench, pages):
    dump_mb, xml_mb, seconds = read_dump(bench, pages, DUMP_MB)
    *_, start_up = read_dump(bench, pages, 0)  # second, so that compiling kernels cannot flatter the projection
    minutes = (start_up + (seconds - start_up) * FULL_DUMP_MB / dump_mb) / 60
    projection = f"about {minutes:.0f} min" if seconds > 1.25 * start_up else "none: start-up hides the reading"
    rows = [
        ["Generated, each page once (start-up)", "", "", f"{start_up:.0f} s", ""],
        ["Generated", f"{dump_mb:,.0f} MB", f"{xml_mb:,.0f} MB", f"{seconds:.0f} s", f"{xml_mb / seconds:.1f}"],
        ["Full zhwiki: **a projection**", f"{FULL_DUMP_MB:,} MB", "", projection, ""],
    ]
    return table(["Dump", "Compressed", "XML", "Time on two cores", "MB of XML a second"], rows)


def run(bench: Bench) -> None:
    pages = real_pages(bench.wikitext)
    bench.publish("wikipedia.md", "cleaning", compare_cleaners(pages))
    bench.publish("wikipedia.md", "dump", time_reading(bench, pages))
