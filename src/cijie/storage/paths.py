"""Paths as people write them: plain, with ~, or as a URI."""

import os
import re

_SCHEME = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+:(?=/)")
_FILE_SCHEME = re.compile(r"^file:(//(localhost)?(?=/))?")


def is_remote(path: str) -> bool:
    return bool(_SCHEME.match(path)) and not path.startswith("file:")


def plain_path(path: str) -> str:
    """The path without a `file:` scheme, as a person would write it."""
    return _FILE_SCHEME.sub("", path)


def literal(path: str) -> str:
    """A glob pattern that matches this path alone."""
    return re.sub(r"[\\{}\[\]*?]", r"\\\g<0>", path)


def expanded(path: str) -> str:
    """Expand a leading ~, unless only the unexpanded path exists: release 0.2 stored such paths as written."""
    if not path.startswith("~"):
        return path
    at_home = os.path.expanduser(path)
    return path if os.path.exists(path) and not os.path.exists(at_home) and path != "~" else at_home
