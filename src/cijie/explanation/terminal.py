"""An explanation as plain text."""

from cijie.evaluation.columns import text_table
from cijie.evaluation.printable import printable
from cijie.explanation.decisions import Explained

_NO_SCORE = 1e9  # methods mark a pair that cannot be a word with a huge value


def decision_table(line: Explained) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each boundary, with its reason last."""
    scored = next((decision.figures for decision in line.decisions if decision.figures), {})
    names = [name for name, value in scored.items() if not isinstance(value, bool)]
    rows = []
    for offset, is_cut, figures, reason in line.decisions:
        pair = printable(line.text[offset - 1] + ("|" if is_cut else " ") + line.text[offset])
        rows.append([pair, *(_number(figures.get(name)) for name in names), "cut" if is_cut else "join", reason])
    return ["boundary", *names, "decision", "reason"], rows


def as_text(line: Explained) -> str:
    header, rows = decision_table(line)
    table = text_table(header[:-1], [row[:-1] for row in rows]).splitlines()
    reasons = (f"{cells}  {row[-1]}" for cells, row in zip(table, [header, *rows], strict=True))
    return "\n".join(
        [printable(" / ".join(token.text for token in line.tokens)), *(reasons if rows else ()), *line.notes]
    )


def _number(value: float | None) -> str:
    if value is None or abs(value) > _NO_SCORE:
        return "-"
    return f"{value:.2f}" if isinstance(value, float) else str(value)
