"""The figures of an evaluation, as text tables."""

from collections.abc import Callable, Iterator, Sequence

from cijie.evaluation.columns import text_table
from cijie.evaluation.figures import Results
from cijie.evaluation.outcome import LENGTHS
from cijie.evaluation.papers.bigrams import BANDS
from cijie.evaluation.papers.curve import RECALL_LEVELS
from cijie.evaluation.printable import printable

_KINDS = {"e1": "E1", "e2": "E2", "omission": "omission"}
_LEVELS = [f"{level:.0%}" for level in RECALL_LEVELS]


def render(figures: Results) -> str:
    return "\n\n".join(_sections(figures))


def _sections(figures: Results) -> Iterator[str]:
    systems = figures["systems"]

    def table(needs: str, header: Sequence[str], cells: Callable[[Results], Sequence[str]], title: str) -> list[str]:
        rows = [[system["name"], *cells(system)] for system in systems if needs in system]
        return [f"{title}\n{text_table(['', *header], rows)}"] if rows else []

    header = ["precision", "recall", "F1", "misreads", "error rate", "distinct recall"]
    if len(systems) > 1:
        header.append(f"p against {systems[0]['name']}")
    size = f"{figures['words']:,} gold words in {figures['sentences']:,} sentences. "
    size += "Rates are percentages, and misreads are in 1,000 words."
    yield from table("f1", header, lambda system: _overall(system)[: len(header)], size)
    title = "Tags, by broad class, of the gold words that are no marks"
    yield from table("tags", ["span and class right", "class, where the span is right"], _tags, title)
    yield from table("by_length", LENGTHS, _by_length, "Precision / recall by word length")
    header = [f"{kind} {rate}" for kind in ("known", "unknown") for rate in ("precision", "recall")]
    unknown = systems[0].get("unknown", {"gold": 0})["gold"] / figures["words"]
    yield from table("known", header, _by_vocabulary, f"Known and unknown words ({unknown:.1%} of the gold is unknown)")
    header = ["wrong tokens", "missed words", "commission", "omission", "E1", "E2"]
    title = "Errors. A missed word was cut (commission: E1 into words, E2 not) or left in a longer token (omission)"
    yield from table("missed", header, _errors, title)
    title = "Precision (and threshold) at each recall of two-character words"
    yield from table("at_recall", _LEVELS, lambda system: _at_recall(system["at_recall"]), title)
    title = "The same, as averages of each sentence's own precision and recall"
    yield from table("at_average_recall", _LEVELS, lambda system: _at_recall(system["at_average_recall"]), title)
    tests = list(figures.get("precision_tests", {}).values())
    if any(tests):
        yield _precision_tests(tests)
    yield from table("bands", BANDS, _bands, "Bigrams by score: words / simple words inside longer ones / not words")
    header = ["agree", "same, right", "same, wrong", "one right", "neither right", "one right, and chosen"]
    yield from table("agreement", header, _agreement, "Forward and backward matches, by clause")
    for system in systems:
        lines = [_examples(_KINDS[kind], found) for kind, found in system["missed_examples"].items() if found]
        if lines:
            yield "\n".join(map(printable, [f"Most frequent errors of {system['name']} (gold → tokens)", *lines]))


def _percent(share: float) -> str:
    return f"{100 * share:.1f}"


def _rate(rates: Results, name: str) -> str:
    """A precision or recall as a percentage, or a dash if its denominator is 0."""
    return _percent(rates[name]) if rates["predicted" if name == "precision" else "gold"] else "-"


def _overall(system: Results) -> list[str]:
    cells = [*(_percent(system[name]) for name in ("precision", "recall", "f1")), f"{system['misreads']:.1f}"]
    cells += [_percent(system["error_rate"]), _percent(system["distinct_han"]["recall"])]
    return [*cells, f"{system['p_value']:.4f}" if "p_value" in system else ""]


def _tags(system: Results) -> list[str]:
    return [_percent(system["tags"][name]) for name in ("accuracy", "of_right_spans")]


def _by_length(system: Results) -> list[str]:
    return [f"{_rate(each, 'precision')} / {_rate(each, 'recall'):>4}" for each in system["by_length"].values()]


def _by_vocabulary(system: Results) -> list[str]:
    return [_rate(system[kind], name) for kind in ("known", "unknown") for name in ("precision", "recall")]


def _errors(system: Results) -> list[str]:
    e1, e2, omission = (system["missed"][kind] for kind in _KINDS)
    missed = e1 + e2 + omission
    shares = ((e1 + e2, missed), (omission, missed), (e1, e1 + e2), (e2, e1 + e2))
    cells = (_percent(part / whole) if whole else "-" for part, whole in shares)
    return [f"{system['errors']['commission']:,}", f"{missed:,}", *cells]


def _at_recall(by_level: Results) -> list[str]:
    points = by_level.values()
    return [f"{_percent(each['precision'])} ({each['threshold']:.1f})" if each else "not reached" for each in points]


def _precision_tests(tests: Sequence[Results | None]) -> str:
    def with_p(figure: str, test: Results) -> str:
        return f"{figure} ({test['p_value']:.4f})" if test["p_value"] >= 0.0001 else f"{figure} (<0.0001)"

    rows = {"sentences compared": [f"{test['sentences']:,}" if test else "-" for test in tests]}
    rows |= {"F of all": [with_p(f"{test['f']:.1f}", test) if test else "-" for test in tests]}
    for column, test in enumerate(tests):
        for pair in test["pairs"] if test else ():
            cells = rows.setdefault(f"{pair['second']} over {pair['first']}", ["-"] * len(tests))
            cells[column] = with_p(f"{100 * pair['lead_of_second']:+.1f}", pair)
    title = "Differences in average precision (and p): analysis of variance, then Tukey's test of each pair"
    return f"{title}\n{text_table(['', *_LEVELS], [[name, *cells] for name, cells in rows.items()])}"


def _bands(system: Results) -> list[str]:
    return [" / ".join(f"{count:,}" for count in kinds.values()) for kinds in system["bands"].values()]


def _agreement(system: Results) -> list[str]:
    *cases, settled = system["agreement"].values()
    shares = [_percent(count / sum(cases)) for count in (cases[0] + cases[1], *cases)]
    return [*shares, f"{settled:,} of {cases[2]:,}"]


def _examples(kind: str, found: Sequence[Results]) -> str:
    return f"  {kind:<8}  " + ";  ".join(f"{each['gold']} → {each['tokens']} ({each['count']})" for each in found)
