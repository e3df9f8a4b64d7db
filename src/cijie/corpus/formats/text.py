"""Plain text: a document a line, or a document a file."""

from collections.abc import Iterable, Iterator

from cijie.corpus.documents import Document, Record, Source, too_long
from cijie.files.lines import Overlong, split_on, whole_text

WHOLE_FILE = "the whole file"


def numbered_lines(texts: Iterable[str], first: int, most_bytes: int) -> Iterator[tuple[int, str]]:
    """The lines that are not blank. Files that were joined end to end may have a byte-order mark on any line."""
    for number, line in enumerate(split_on(texts, "\n", most_bytes), first):
        if isinstance(line, Overlong) or ((line := line.removeprefix("\ufeff")) and not line.isspace()):
            yield number, line


def read_lines(texts: Iterable[str], source: Source) -> Iterator[Record]:
    for number, line in numbered_lines(texts, source.first_line, source.options.document_bytes):
        if isinstance(line, Overlong):
            yield too_long(number, line, source)
        else:
            yield Document(number, line, source.generated_id(number), None, line)


def read_file(texts: Iterable[str], source: Source) -> Iterator[Record]:
    text = whole_text(texts, source.options.document_bytes + 1)
    if isinstance(text, Overlong):
        yield too_long(WHOLE_FILE, text, source)
    else:
        yield Document(WHOLE_FILE, text, source.name, None, text.removesuffix("\n"))
