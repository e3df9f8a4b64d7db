"""Both jobs through spark-submit on a generated dump of 1,000 M Han characters, as large as the Chinese Wikipedia."""

import bz2
import json
import math
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from xml.sax.saxutils import escape

import numpy as np

from cijie.stats.store import Statistics
from tests.benchmarks.harness import machine, submit, table
from tests.benchmarks.scale import movable_codes, permutation

HAN_CHARACTERS, PAGES_A_STREAM = 1_000_000_000, 100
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
MARKUP = "{{{{Infobox|名称={0}|图片=A.jpg}}}}\n"
MARKUP += "'''{0}'''见[[{0} (消歧义)|{0}]]。<ref>{{{{cite web|url=https://example.org}}}}</ref>\n"


def run(bench):
    dump, stats, output = bench.work / "dump.xml.bz2", bench.fresh("dump-stats"), bench.fresh("dump-segmented")
    pages = write_dump(bench, dump)
    count = submit("jobs/build_stats.py", "--config", "zhwiki", "--input", dump, "--output", stats)
    segment = submit("jobs/segment.py", "--config", "zhwiki", "--input", dump, "--stats", stats, "--output", output)
    statistics = Statistics(stats)
    assert statistics.documents == json.loads((output / "_manifest.json").read_text("utf-8"))["documents"] == pages
    rows = [
        [
            f"`{name}`",
            f"{each.seconds / 60:.1f} min",
            f"{each.peak_total_mb / 1000:.1f} GB",
            f"{_bytes(folder) / 1e9:.1f} GB",
        ]
        for name, each, folder in (("build_stats", count, stats), ("segment", segment, output))
    ]
    shuffle = statistics.manifest["stages"]["shuffle_bytes"]
    note = (
        f"{pages:,} pages and {statistics.han_characters / 1e6:,.0f} M Han characters, in "
        f"{_bytes(dump) / 1e9:.1f} GB of bz2. The shuffle takes {shuffle / 1e9:.0f} GB of disk. {machine()}."
    )
    bench.publish("wikipedia.md", "dump", f"{table(['Job', 'Time', 'Peak memory', 'Output'], rows)}\n\n{note}")


def _bytes(path):
    return sum(each.stat().st_size for each in (path, *path.rglob("*")) if each.is_file())


def write_dump(bench, path):
    """Copies of the corpus, each with its rarer characters permuted, so the vocabulary grows. Returns the pages."""
    texts = bench.texts(len(bench.parts()))
    codes = np.frombuffer("".join(texts).encode("utf-32-le"), np.uint32)
    copies = math.ceil(HAN_CHARACTERS / np.count_nonzero((codes >= 0x4E00) & (codes <= 0x9FFF)))
    with path.open("wb") as dump, ProcessPoolExecutor(2) as pool:
        dump.write(bz2.compress(HEADER.encode()))
        dump.writelines(pool.map(partial(_streams, bench, movable_codes(bench)), range(copies)))
        dump.write(bz2.compress(b"</mediawiki>\n"))
    return copies * len(texts)


def _streams(bench, movable, copy):
    texts, mapping, streams = bench.texts(len(bench.parts())), permutation(movable, copy), []
    for first in range(0, len(texts), PAGES_A_STREAM):
        own = enumerate(texts[first : first + PAGES_A_STREAM], copy * len(texts) + first + 1)
        xml = "".join(PAGE.format(id=number, text=_wikitext(text)) for number, text in own)
        permuted = mapping[np.frombuffer(xml.encode("utf-32-le"), np.uint32)].tobytes().decode("utf-32-le")
        streams.append(bz2.compress(permuted.encode()))
    return b"".join(streams)


def _wikitext(text):
    """Without the control characters that XML forbids."""
    text = re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", text)
    return escape(MARKUP.format(text[:4]) + text)
