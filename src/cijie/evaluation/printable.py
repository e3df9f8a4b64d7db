"""Users' text, made safe to show in a terminal."""

import json
import re

# Control codes, line separators, bidirectional controls, and the surrogates of a file name that is not UTF-8.
_UNSAFE = "\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_IN_TEXT = re.compile(f"[\x00-\x1f{_UNSAFE}]")
_IN_JSON = re.compile(f"[{_UNSAFE}]")


def printable(text: str) -> str:
    r"""One line, with each control code spelled as Python would: \x1b."""
    return _IN_TEXT.sub(lambda found: ascii(found[0])[1:-1], text)


def printable_json(value: object) -> str:
    """JSON that reads back the same, with Chinese as it is. `json` itself escapes only the codes below a space."""
    return _IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(value, ensure_ascii=False, indent=1))
