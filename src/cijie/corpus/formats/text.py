"""Plain text: a document for each line, for each paragraph, or for the whole file."""

from collections.abc import Iterable, Iterator

from cijie.corpus.documents import Document, Record, Source, too_long
from cijie.files.lines import Overlong, split_on, utf8_size, whole_text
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
    """A paragraph keeps its line ends, and is numbered as its first line. One that is too long is read line by line."""
    number, most_bytes = source.first_line, source.options.document_bytes
    for lines in paragraphs(split_on(texts, "\n", most_bytes)):
        whole = "\n".join(lines)
        is_too_long = any(isinstance(line, Overlong) for line in lines) or utf8_size(whole) > most_bytes
        for place, text in enumerate(lines if is_too_long else [whole], number):
            if isinstance(text, Overlong):
                yield too_long(place, text, source)
            elif (text := text.removeprefix("\ufeff")).strip():
                yield Document(place, text, source.generated_id(place), None, text)
        number += len(lines)


def read_file(texts: Iterable[str], source: Source) -> Iterator[Record]:
    text = whole_text(texts, source.options.document_bytes + 1)
    if isinstance(text, Overlong):
        yield too_long(WHOLE_FILE, text, source)
    else:
        yield Document(WHOLE_FILE, text, source.name, None, text.removesuffix("\n"))
