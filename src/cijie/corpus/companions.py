"""Recognising files that are not corpus data: checksums, READMEs, metadata and the like."""

import re

_MADE_BY_A_PROGRAM = re.compile(
    r"""
      .*-multistream-index.* | .*-rss\.xml | dumpstatus\.json | dumpruninfo\.(json|txt)
    | (.*[._-])?(md5|sha\d+|b2|check)sums?(\.(txt|json|gpg))? | .*\.(md5|sha\d+|sig) | .*sums?\.asc
    | dataset_(infos?|dict)\.json | state\.json | cache-[0-9a-f]{16}.*\.arrow
    | thumbs\.db | desktop\.ini | ~\$.*
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NOTE = re.compile(
    r"(readme|licen[cs]e|copying)([._-](zh|cn|tw|en|hans|hant|mit|apache))*(\.(md|markdown|txt|rst))?|notice|changelog\.md",
    re.IGNORECASE,
)


def is_companion(name: str) -> bool:
    return is_note(name) or bool(_MADE_BY_A_PROGRAM.fullmatch(name))


def is_note(name: str) -> bool:
    return bool(_NOTE.fullmatch(name))


def is_hidden(name: str) -> bool:
    return name.startswith((".", "_")) or name.endswith("._COPYING_")
