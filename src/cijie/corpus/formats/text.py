"""Plain text: a document a line, or a document a file."""

from collections.abc import Iterable, Iterator

from cijie.corpus.decoding import split_on
from cijie.corpus.documents import Document, Record, Source


def numbered_lines(texts: Iterable[str], source: Source) -> Iterator[tuple[int, str]]:
    """The lines that are not blank. Files that were joined end to end may have a byte-order mark on any line."""
    for number, line in enumerate(split_on(texts, "\n"), source.first_line):
        line = line.removeprefix("\ufeff")
        if line and not line.isspace():
            yield number, line


def read_lines(texts: Iterable[str], source: Source) -> Iterator[Record]:
    for number, line in numbered_lines(texts, source):
        yield Document(number, line, source.generated_id(number), None, line)


def read_file(texts: Iterable[str], source: Source) -> Iterator[Record]:
    text = "".join(texts)
    yield Document("the whole file", text, source.name, None, text.removesuffix("\n"))
