"""MediaWiki's XML dumps, and single pages of wikitext."""

import re
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from cijie.corpus.documents import BadRecord, Document, Record, Source, too_long
from cijie.corpus.formats.text import WHOLE_FILE
from cijie.corpus.wikitext.clean import REDIRECT, clean_wikitext
from cijie.errors import InputError
from cijie.files.decoding import why_invalid
from cijie.files.lines import Overlong, split_on, whole_text

PAGE_END, DUMP_END = "</page>", "</mediawiki>"
_PAGE_START = re.compile(r"<page[\s>]")
_TITLE = re.compile(r"<title>([^<]{0,300})</title>")


def read_dump(texts: Iterable[str], source: Source) -> Iterator[Record]:
    """Each page is parsed alone, without the dump's prologue, so no entity can be declared, expanded or fetched."""
    last = ""
    for xml in split_on(texts, PAGE_END, source.options.record_bytes):
        start = _PAGE_START.search(xml)
        if isinstance(xml, Overlong):
            yield too_long(_place(xml), xml, source)
        elif start and (record := _read_page(xml[start.start() :] + PAGE_END, source)):
            if source.is_whole and isinstance(record, BadRecord) and "</revision>" not in xml:
                raise truncated(source.path)
            yield record
        elif not start and "</revision>" in xml:
            yield BadRecord("a page", xml, "it has no opening <page>")
        last = xml
    if source.is_whole and DUMP_END not in last:
        raise truncated(source.path)


def truncated(path: str) -> InputError:
    return InputError(f"{path} is truncated: the dump does not end with {DUMP_END}. Download it again")


def _place(xml: str) -> str:
    title = _TITLE.search(xml)
    return f"page {title[1]}" if title else "a page without a title"


def _prose(markup: str, title: str, source: Source) -> str:
    return clean_wikitext(markup, source.options.variant, title, source.findings.templates)


def _read_page(xml: str, source: Source) -> Record | None:
    place = _place(xml)
    try:
        page = ElementTree.fromstring(xml)
    except (ElementTree.ParseError, UnicodeError) as error:
        return BadRecord(place, xml, why_invalid(xml, source.encoding) or f"it is not well-formed XML ({error})")
    revisions = page.findall("revision")
    identifier = page.findtext("id")
    namespace = page.findtext("ns")
    if not (revisions and identifier and namespace):
        return BadRecord(place, xml, "it lacks an <id>, an <ns> or a <revision>")
    markup, name = revisions[-1].findtext("text") or "", page.findtext("title")
    if namespace.strip() != "0" or page.find("redirect") is not None or REDIRECT.match(markup):
        return None
    return Document(place, xml, identifier.strip(), name, _prose(markup, name or "", source))


def read_wikitext(texts: Iterable[str], source: Source) -> Iterator[Record]:
    markup = whole_text(texts, source.options.record_bytes)
    title = PurePosixPath(source.name).name.partition(".")[0]
    if isinstance(markup, Overlong):
        yield too_long(WHOLE_FILE, markup, source)
    else:
        yield Document(WHOLE_FILE, markup, source.name, title, _prose(markup, title, source))
