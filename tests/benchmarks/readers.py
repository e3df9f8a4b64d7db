"""Each reader's time at one size and at ten times that, in this process."""

import csv
import gzip
import html
import io
import json
import lzma
import time
from statistics import median

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cijie.corpus.formats.html_depth import MAX_DEPTH
from tests.benchmarks.harness import speed_ratio, table
from tests.corpus.reading import arrow, excel, html_table, read, subrip, tarred, wet, workbook, zipped

DOCUMENTS, TURNS, LONGEST_CELL = 800, 3, 30_000


def objects(texts):
    return [{"id": number, "text": text} for number, text in enumerate(texts)]


def as_jsonl(texts):
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in objects(texts)).encode()


def as_csv(texts):
    csv.writer(content := io.StringIO()).writerows([("id", "text"), *enumerate(texts)])
    return content.getvalue().encode()


def as_parquet(texts):
    pq.write_table(pa.Table.from_pylist(objects(texts)), content := io.BytesIO())
    return content.getvalue()


def in_sheets(texts):
    return {f"s{at}": [("id", "text"), *enumerate(texts[at : at + 10])] for at in range(0, len(texts), 10)}


def chats(texts):
    return [{"messages": objects(texts[at : at + 4])} for at in range(0, len(texts), 4)]


WRITERS = {
    "JSON Lines": ("a.jsonl", as_jsonl),
    "JSON array, indented": ("a.json", lambda texts: json.dumps(objects(texts), ensure_ascii=False, indent=2).encode()),
    "CSV": ("a.csv", as_csv),
    "Workbook": ("a.xlsx", lambda texts: workbook(a=[("id", "text"), *enumerate(texts)])),
    "Workbook, ten rows a sheet": ("a.xlsx", lambda texts: excel("xlsx", in_sheets(texts))),
    "Workbook, .xls": ("a.xls", lambda texts: excel("xls", {"a": [["text"], *([text] for text in texts)]})),
    "HTML table": ("a.xls", lambda texts: html_table([("id", "text"), *enumerate(map(html.escape, texts))])),
    "JSON under a key": ("a.json", lambda texts: json.dumps({"data": objects(texts)}, ensure_ascii=False)),
    "JSON of pandas": ("a.json", lambda texts: pd.DataFrame(objects(texts)).to_json(force_ascii=False)),
    "Chats in JSON Lines": (
        "a.jsonl",
        lambda texts: "\n".join(json.dumps(each, ensure_ascii=False) for each in chats(texts)),
    ),
    "Chats in Arrow": ("a.arrow", lambda texts: arrow(pa.Table.from_pylist(chats(texts)))),
    "Subtitles": ("a.srt", subrip),
    "tar of small files, gzip": (
        "a.tgz",
        lambda texts: gzip.compress(tarred({f"{at}.txt": text for at, text in enumerate(texts)}), 1),
    ),
    "zstd of JSON Lines": ("a.zst", lambda texts: pa.compress(as_jsonl(texts), "zstd", asbytes=True)),
    "Parquet": ("a.parquet", as_parquet),
    "Zip of JSON Lines": ("a.zip", lambda texts: zipped({"a.jsonl": as_jsonl(texts)})),
    "xz of JSON Lines": ("a.jsonl.xz", lambda texts: lzma.compress(as_jsonl(texts), preset=0)),
    "WET, gzip": ("a.wet.gz", lambda texts: b"".join(gzip.compress(record, 1) for record in wet(*texts))),
}


def seconds(name, content, documents, options):
    started = time.process_time()
    batches, _ = read(name, content, **options)
    spent = time.process_time() - started
    assert sum(len(batch) for batch in batches) == documents
    return spent


def row(label, size, name, files, **options):
    """`files` are the content and the number of documents at each size. The first turn warms up."""
    turns = [[seconds(name, *file, options) for file in files] for _ in range(1 + TURNS)][1:]
    small, large = zip(*turns, strict=True)
    return [label, size, *(f"{1000 * median(own):,.0f}" for own in (small, large)), speed_ratio(large, small)]


def run(bench):
    texts = ["".join(filter(str.isprintable, text))[:LONGEST_CELL] for text in bench.texts()[:DOCUMENTS]]
    size, rows = f"{sum(len(text.encode()) for text in texts) / 1e6:.1f} MB", []
    for label, (name, write) in WRITERS.items():
        options = {"text_column": "messages.text"} if "Chats" in label else {}
        rows.append(row(label, size, name, [(write(texts * n), len(texts) * n) for n in (1, 10)], **options))
    opening, depth = '<div class="post share">今天天气很好。', MAX_DEPTH * 4 // 50
    deep = [(opening * depth * times, 1) for times in (1, 10)]
    rows.append(row("HTML, unclosed `<div>`", f"{depth:,} deep", "a.html", deep))
    long = [((opening * depth + "</div>" * depth) * times, 1) for times in (10, 100)]
    rows.append(row(f"HTML, {depth:,} deep many times", f"{depth * 10:,} elements", "a.html", long))
    figures = table(["Reader", "Size", "ms", "At ten times the size", "Ratio"], rows)
    bench.publish("performance.md", "readers", figures)
