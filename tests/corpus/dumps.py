"""Made-up MediaWiki dumps."""

import bz2
from xml.sax.saxutils import escape

_OPENING = (
    '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/">\n<siteinfo><dbname>zhwiki</dbname></siteinfo>\n'
)
_CLOSING = "</mediawiki>\n"


def page(number, markup, namespace=0):
    return (
        f"  <page>\n    <title>页{number}</title>\n    <ns>{namespace}</ns>\n    <id>{number}</id>\n    <revision>\n"
        f"      <id>9{number}</id>\n      <text>{escape(markup)}</text>\n    </revision>\n  </page>\n"
    )


def dump(pages):
    return "".join([_OPENING, *pages, _CLOSING])


def streams(pages, per_stream):
    """The bz2 streams of a multistream dump."""
    parts = ("".join(pages[first : first + per_stream]) for first in range(0, len(pages), per_stream))
    return [bz2.compress(part.encode()) for part in [_OPENING, *parts, _CLOSING]]
