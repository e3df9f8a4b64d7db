"""Plain text: a document for each line, for each paragraph, or for the whole file."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from cijie.corpus.documents import Document, Record, Source, too_long
from cijie.files.lines import Overlong, split_on, whole_text
from cijie.text.wrapping import paragraphs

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


def read_paragraphs(texts: Iterable[str], source: Source) -> Iterator[Record]:
    """The lines of a paragraph keep the line ends between them, and it is numbered as the first of them."""
    number, most_bytes = source.first_line, source.options.document_bytes
    for is_overlong, run in groupby(split_on(texts, "\n", most_bytes), lambda line: isinstance(line, Overlong)):
        for lines in ([line] for line in run) if is_overlong else paragraphs(run):
            text = "\n".join(lines).removeprefix("\ufeff")
            if is_overlong or len(text.encode("utf-8", "surrogatepass")) > most_bytes:
                yield too_long(number, text, source)
            elif text.strip():
                yield Document(number, text, source.generated_id(number), None, text)
            number += len(lines)


def read_file(texts: Iterable[str], source: Source) -> Iterator[Record]:
    text = whole_text(texts, source.options.document_bytes + 1)
    if isinstance(text, Overlong):
        yield too_long(WHOLE_FILE, text, source)
    else:
        yield Document(WHOLE_FILE, text, source.name, None, text.removesuffix("\n"))
