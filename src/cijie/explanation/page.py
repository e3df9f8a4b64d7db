"""An explanation as one self-contained web page. It has no script, and all of the user's text is escaped."""

import re
from collections.abc import Callable, Mapping, Sequence, Set
from html import escape

from cijie.explanation.curve import POINT_KINDS, curve_svg, marker
from cijie.explanation.decisions import Explained, explain_line
from cijie.explanation.terminal import decision_table
from cijie.methods.engine import Compiled
from cijie.text.han import HAN_PATTERN

_HAN_WORD = re.compile(f"{HAN_PATTERN}{{2,}}")
_NOTHING_RUNS_OR_LOADS = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.6 system-ui, sans-serif; color: #1d232a; background: #fff; max-width: 76em; margin: 2em auto;
       padding: 0 1em }
h1 { font-size: 1.4em; margin: 0 } h2 { font-size: 1.15em; margin: 0 0 .5em; overflow-wrap: anywhere }
section { border-top: 1px solid #d5dae0; margin-top: 1.4em; padding-top: 1em }
table { border-collapse: collapse } th { text-align: left; color: #59636e; font-weight: 500; white-space: nowrap }
th, td { padding: .12em 1em .12em 0; vertical-align: baseline }
.word { display: inline-block; background: #edf0f3; border-radius: 4px; padding: 0 .3em; margin: 1px 4px 1px 0 }
.differs { background: #d6e7ff } .unknown { box-shadow: inset 0 -3px #d1420f }
.scroll { overflow-x: auto; margin-top: .8em } .note, summary { color: #59636e } summary { cursor: pointer }
svg { vertical-align: middle } svg text { text-anchor: middle; font-size: 17px }
svg .tick { text-anchor: end; font-size: 11px; fill: #59636e }
.grid { stroke: #dfe3e8 } .level { stroke: #b3261e; stroke-dasharray: 5 4 }
.curve { stroke: #1d232a; stroke-width: 1.4 }
.threshold { fill: #b3261e } .valley { fill: #1560bd } .bowl { fill: #1a7f37 }
"""


def explanation_page(
    source: str,
    lines: Sequence[str],
    methods: Mapping[str, Compiled],
    stages: Mapping[str, Compiled],
    find_unknown: Callable[[list[str]], Set[str]],
    notes: Sequence[str],
) -> str:
    """The first method is the one explained, by its `stages`, and the others are compared with it."""
    first = next(iter(methods))
    explained = [
        {name: explain_line(compiled, line, stages if name == first else None) for name, compiled in methods.items()}
        for line in lines
    ]
    tokens = {token.text for by_method in explained for line in by_method.values() for token in line.tokens}
    unknown = find_unknown(sorted(filter(_HAN_WORD.fullmatch, tokens)))
    threshold = methods["boundary"].settings["t1"] if "boundary" in methods else None
    keys = (f'<svg width="16" height="16">{marker(kind, 8, 8)}</svg> {kind} point' for kind in POINT_KINDS)
    legend = f'<span class="word differs">differs</span> from {escape(first)}; '
    legend += '<span class="word unknown">unknown</span> word.'
    if threshold is not None:
        legend += (
            " The curve is the mutual information of neighbouring characters, in bits, with the threshold dashed and "
            f"the cuts of the boundary method marked: {', '.join(keys)}."
        )
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="zh"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width">',
            f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_RUNS_OR_LOADS}">',
            f"<title>cijie: {escape(source)}</title><style>{_STYLE}</style>",
            f"<h1>cijie 词界: {escape(source)}</h1><p>{legend}</p>",
            *(f'<p class="note">{escape(note)}</p>' for note in notes),
            *(_section(by_method, unknown, threshold) for by_method in explained),
            "</html>\n",
        ]
    )


def _section(by_method: Mapping[str, Explained], unknown: Set[str], threshold: float | None) -> str:
    name, chosen = next(iter(by_method.items()))
    own = set(chosen.tokens)

    def words(line: Explained) -> str:
        spans = []
        for token in line.tokens:
            differs_class = "" if token in own else " differs"
            unknown_class = " unknown" if token.text in unknown else ""
            spans.append(f'<span class="word{differs_class}{unknown_class}">{escape(token.text)}</span>')
        return "".join(spans)

    side_by_side = "".join(f"<tr><th>{escape(method)}<td>{words(line)}" for method, line in by_method.items())
    header, rows = decision_table(chosen)
    curve = "" if threshold is None else curve_svg(by_method["boundary"], threshold)
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in chosen.notes)
    cells = [_row("th", header), *(_row("td", row) for row in rows)]
    return (
        f"<section><h2>{escape(chosen.text)}</h2><table>{side_by_side}</table>"
        f'{notes}<div class="scroll">{curve}</div>'
        f"<details><summary>Each boundary, by {escape(name)}</summary>"
        f"<table>{''.join(cells)}</table></details></section>"
    )


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}" for cell in cells)
