"""The page of `cijie words --html`: one file that opens offline. Users' text is escaped wherever it stands."""

import base64
import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.compute as pc

from cijie.analysis.cloud import lay_out
from cijie.analysis.examples import Examples, Wanted
from cijie.analysis.word_counts import WordCounts

PAGE_MARK = '<meta name="generator" content="cijie words">'
_CLOUDS = {"wide": (1000, 340, 90), "narrow": (340, 340, 45)}  # the width, the height and the most words of each
_BARS, _WORDS_OF_A_GROUP, _LINES = 24, 10, 12
_MOST_GROUPS, _MOST_DAYS = 18, 6
_HUES = 5


class Page:
    """Making it chooses the words. `wanted` then says which need examples."""

    def __init__(self, counts: WordCounts, title: str) -> None:
        self._counts, self._title = counts, title
        self._numbers: dict[Wanted, int] = {}
        sections = [self._commonest()]
        if counts.column and len(counts.labels) > 1:
            repeated = replace(counts, rows=counts.rows.filter(pc.greater(counts.rows["doc_freq"], 1)))
            distinctive = repeated.by_keyness(_WORDS_OF_A_GROUP).to_pylist()  # one document's word is no trend
            sections += [self._lines(distinctive)] if counts.is_rising else []
            sections.append(self._groups(distinctive))
        self._body = "".join(sections)

    @property
    def wanted(self) -> list[Wanted]:
        return list(self._numbers)

    def html(self, examples: Examples) -> str:
        style, script = (Path(__file__).with_name(f"page.{kind}").read_text("utf-8") for kind in ("css", "js"))
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
        data = [[each.word, each.label, examples.get(each, [])] for each in self._numbers]
        encoded = json.dumps(data, ensure_ascii=False).replace("<", "\\u003c")
        return (
            f'<!doctype html>\n<html lang="zh"><head><meta charset="utf-8">{PAGE_MARK}'
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{escape(self._title)}</title><style>{style}</style></head><body><main>"
            f"<h1>{escape(self._title)}</h1><p>{sum(self._counts.documents):,} 篇文本，点击任一词语可看例句。"
            f"Choose any word to see it in use.</p>{self._body}</main>"
            '<aside hidden aria-live="polite"><h3><b id="word"></b><button id="close" aria-label="Close">×</button>'
            f'</h3><ul></ul></aside><script type="application/json" id="examples">{encoded}</script>'
            f"<script>{script}</script></body></html>\n"
        )

    def _link(self, word: str, group: int | None = None) -> str:
        """The attribute by which choosing a word shows its examples, from one group or from any."""
        wanted = Wanted(word, None, True) if group is None else Wanted(word, self._counts.labels[group])
        return f'data-word="{self._numbers.setdefault(wanted, len(self._numbers))}"'

    def _bar(self, word: str, share: float, figure: str, group: int | None = None) -> str:
        return (
            f'<button class="bar" {self._link(word, group)} style="--share:{share:.1%}">'
            f"<span>{escape(word)}</span><small>{figure}</small></button>"
        )

    def _commonest(self) -> str:
        table = self._counts.commonest(max(most for *_, most in _CLOUDS.values()))
        words, counts = table["word"].to_pylist(), table["count"].to_pylist()
        if not words:
            return '<div class="card">没有可列出的词。No word is left to list.</div>'
        clouds = ""
        for name, (width, height, most) in _CLOUDS.items():
            texts = (
                f'<text class="hue{rank % _HUES}" x="{x:.0f}" y="{y:.0f}" font-size="{size:.1f}" tabindex="0" '
                f"{self._link(words[rank])}>{escape(words[rank])}</text>"
                for rank, x, y, size, _ in lay_out(words[:most], counts[:most], width, height)
            )
            clouds += f'<svg class="cloud {name}" viewBox="0 0 {width} {height}">{"".join(texts)}</svg>'
        bars = (
            self._bar(word, count / counts[0], f"{count:,}") for word, count in zip(words[:_BARS], counts, strict=False)
        )
        heading = _heading("高频词", "Commonest words", "数字是出现次数。Figures are occurrences.")
        return f'<div class="card">{clouds}</div>{heading}<div class="card columns">{"".join(bars)}</div>'

    def _groups(self, distinctive: Sequence[dict[str, Any]]) -> str:
        counts, by_group = self._counts, defaultdict(list)
        for row in distinctive:
            by_group[row["group"]].append(row)
        if counts.is_rising:
            shown = sorted(by_group)[-_MOST_DAYS:]
            titles = "最近上升的词", f"What rose lately, by {counts.column}"
        else:
            shown = sorted(sorted(by_group, key=lambda group: -counts.documents[group])[:_MOST_GROUPS])
            titles = "各组的特征词", f"What sets each {counts.column} apart"
        cards = ""
        for place, group in enumerate(shown):
            rows, documents = by_group[group], counts.documents[group]
            bars = (
                self._bar(
                    row["word"], row["keyness"] / rows[0]["keyness"], _percent(row["doc_freq"] / documents), group
                )
                for row in rows
            )
            cards += (
                f'<div class="card hue{0 if counts.is_rising else place % _HUES}"><h3><b>{self._label(group)}</b>'
                f"<small>{documents:,} 篇</small></h3>{''.join(bars)}</div>"
            )
        note = (
            "条越长越突出，数字是含该词的文本占比。"
            "A longer bar is more distinctive. Figures are the share of documents with the word."
        )
        if len(shown) < len(by_group):
            note += f" {len(shown)} of {len(counts.labels):,} groups are shown."
        return f'{_heading(*titles, note)}<div class="cards">{cards}</div>'

    def _lines(self, distinctive: Sequence[dict[str, Any]]) -> str:
        """The words that rose most. A group's later words count for less, so that no one event fills the page."""
        counts, ranks, ranked = self._counts, defaultdict[int, int](int), []
        for row in distinctive:
            ranked.append((-row["keyness"] / 2 ** ranks[row["group"]], row["word"], row["group"]))
            ranks[row["group"]] += 1
        risen: dict[str, int] = {}
        for _, word, group in sorted(ranked):
            if len(risen) < _LINES:
                risen.setdefault(word, group)
        days = len([label for label in counts.labels if label is not None])
        cards = ""
        for word, group in sorted(risen.items(), key=lambda each: each[1]):
            own = counts.rows.filter(pc.equal(counts.rows["word"], word))
            frequencies = np.bincount(own["group"].to_numpy(), own["doc_freq"].to_numpy(), len(counts.labels))
            shares = (frequencies / counts.documents)[:days]
            cards += (
                f'<div class="card"><h3><button {self._link(word, group)}>{escape(word)}</button>'
                f"<small>{self._label(group)} · {_percent(shares[group])}</small></h3>{self._line(shares, group)}</div>"
            )
        note = (
            "曲线是含该词的文本占比，圆点是它上升的时候。The share of documents with the word. The dot marks its rise."
        )
        return f'{_heading("上升的词", "Rising words", note)}<div class="cards lines">{cards}</div>'

    def _line(self, shares: np.ndarray, marked: int) -> str:
        xs, ys = np.linspace(5, 235, len(shares)), 62 - 56 * shares / shares.max()
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
        return (
            f'<svg class="line" viewBox="0 0 240 78"><polygon points="5,62 {points} 235,62"/>'
            f'<polyline points="{points}"/>'
            f'<circle cx="{xs[marked]:.1f}" cy="{ys[marked]:.1f}" r="3.5"/><text x="5" y="76">{self._label(0)}</text>'
            f'<text x="235" y="76" text-anchor="end">{self._label(len(shares) - 1)}</text></svg>'
        )

    def _label(self, group: int) -> str:
        return escape(self._counts.labels[group] or "(none)")


def _heading(chinese: str, english: str, note: str) -> str:
    return f"<h2>{chinese}<span>{escape(english)}</span></h2><p>{note}</p>"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.095 else f"{share:.1%}"
