"""Paths as people write them: plain, with ~, or as a URI."""

import os
import re

_SCHEME = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+:(?=/)")
IS_WINDOWS = os.name == "nt"
_BEFORE_A_DRIVE = "(/(?=[A-Za-z]:))?" if IS_WINDOWS else ""  # as in file:///C:/data
_FILE_SCHEME = re.compile(rf"^file:(//(localhost)?(?=/))?{_BEFORE_A_DRIVE}")


def is_remote(path: str) -> bool:
    return bool(_SCHEME.match(path)) and not path.startswith("file:")


def plain_path(path: str) -> str:
    """The path without a `file:` scheme, as a person would write it."""
    return _FILE_SCHEME.sub("", path)


def slashed(path: str) -> str:
    """A local path with / between its parts, as all paths inside cijie have. Windows takes that too."""
    return path.replace(os.sep, "/")


def qualified(path: str | os.PathLike[str]) -> str:
    """An absolute local path with its scheme, such as file:/data or file:C:/data."""
    return f"file:{slashed(os.fspath(path))}"


def literal(path: str) -> str:
    """A glob pattern that matches this path alone."""
    return re.sub(r"[\\{}\[\]*?]", r"\\\g<0>", path)


def expanded(path: str) -> str:
    """Expand a leading ~, unless only the unexpanded path exists: release 0.2 stored such paths as written."""
    if not path.startswith("~"):
        return path
    at_home = os.path.expanduser(path)
    return path if os.path.exists(path) and not os.path.exists(at_home) and path != "~" else slashed(at_home)
