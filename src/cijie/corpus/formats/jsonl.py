"""JSON Lines: an object a line."""

from collections.abc import Iterable, Iterator

from cijie.corpus.documents import BadRecord, Columnar, Record, Source, too_long
from cijie.corpus.formats.jsonl_blocks import read_block
from cijie.corpus.formats.objects import ObjectReader
from cijie.corpus.formats.text import numbered_lines
from cijie.files.decoding import decode_chunks
from cijie.files.encodings import LINE_ENCODINGS
from cijie.files.json_text import DECODER, not_json
from cijie.files.lines import Overlong, line_blocks
from cijie.files.mixed import decode_block

_TRIES = 2  # Arrow's parser is given up once it has failed on this many more blocks than it has read


def read_jsonl(chunks: Iterable[bytes], source: Source) -> Iterator[Record | Columnar]:
    if source.encoding not in LINE_ENCODINGS:
        yield from _read_lines(decode_chunks(chunks, source.encoding), source.first_line, source)
        return
    number, tries = source.first_line, _TRIES

    def counted(text: str) -> str:
        nonlocal number
        number += text.count("\n")
        return text

    for block in line_blocks(chunks):
        if tries > 0 and isinstance(block, bytes) and (documents := read_block(block, number, source)):
            number, tries = number + len(documents.texts), tries + 1
            yield documents
        else:
            tries -= 1
            yield from _read_lines(map(counted, decode_block(block, source.encoding)), number, source)


def _read_lines(texts: Iterable[str], first: int, source: Source) -> Iterator[Record]:
    read_object = ObjectReader(source)
    for number, line in numbered_lines(texts, first, source.options.record_bytes):
        if isinstance(line, Overlong):
            yield too_long(number, line, source)
            continue
        try:
            yield from read_object(DECODER.decode(line), number, number, line)
        except (ValueError, RecursionError) as error:
            yield BadRecord(number, line, not_json(error))
