"""What reading notices besides the documents, for the summary and the manifest."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cijie.storage.paths import plain_path

_MOST_COLUMNS = 200  # left-out columns to report at most, since the keys of JSON objects may be data


@dataclass
class Findings:
    """The dictionaries serve as ordered sets."""

    left_out: dict[str, None] = field(default_factory=dict)  # columns
    passed_over: dict[str, None] = field(default_factory=dict)  # members of archives, sheets, and titles
    kept: dict[str, None] = field(default_factory=dict)  # the schemas of the kept columns, encoded
    templates: Counter[str] = field(default_factory=Counter)  # counts of wiki templates dropped mid-sentence
    empty: dict[str, None] = field(default_factory=dict)  # files and members that gave no document
    text_columns: dict[str, None] = field(default_factory=dict)  # those that were chosen by their values
    warnings: dict[str, None] = field(default_factory=dict)
    documents: int = 0
    bad_records: int = 0

    def leave_out(self, columns: Iterable[str]) -> None:
        for name in columns:
            if len(self.left_out) < _MOST_COLUMNS:
                self.left_out[name.encode(errors="backslashreplace").decode()] = None

    @staticmethod
    def merged(parts: Iterable["Findings"]) -> "Findings":
        whole = Findings()
        for part in parts:
            whole.leave_out(part.left_out)
            whole.passed_over |= part.passed_over
            whole.kept |= part.kept
            whole.templates.update(part.templates)
            whole.empty |= part.empty
            whole.text_columns |= part.text_columns
            whole.warnings |= part.warnings
            whole.documents += part.documents
            whole.bad_records += part.bad_records
        return whole

    @staticmethod
    def of_files(by_path: Mapping[str, "Findings"]) -> "Findings":
        whole = Findings.merged(by_path.values())
        whole.empty |= {plain_path(path): None for path, own in by_path.items() if not own.documents}
        return whole

    @staticmethod
    def from_json(fields: dict[str, Any]) -> "Findings":
        return Findings(**fields | {"templates": Counter(fields["templates"])})
