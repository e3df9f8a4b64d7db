"""Formulas that are short and plain enough to be words of a sentence."""

import re
import unicodedata

_LONGEST = 60  # characters of source: a longer formula is dropped
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi pi rho sigma tau phi chi psi omega"
_COMMANDS = {
    **{name: unicodedata.lookup(f"GREEK SMALL LETTER {name}") for name in _GREEK.split()},
    **{name.title(): unicodedata.lookup(f"GREEK CAPITAL LETTER {name}") for name in _GREEK.split()},
    "lambda": "λ",
    "times": "×",
    "cdot": "·",
    "pm": "±",
    "infty": "∞",
    "approx": "≈",
    "to": "→",
    "in": "∈",
    "le": "≤",
    "leq": "≤",
    "ge": "≥",
    "geq": "≥",
    "ne": "≠",
    "neq": "≠",
    "%": "%",
    ",": "",
    "!": "",
    " ": "",
    **{name: name for name in ("sin", "cos", "tan", "log", "ln")},
}
_STYLED = re.compile(r"\\(?:math(?:rm|bf|it|bb|cal)|text|ce)\s*\{([^{}]*)\}")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_SCRIPT = re.compile(r"([_^])(?:\{([-+\d]+)\}|([-+\d]))")
_PLAIN = re.compile(r"[^\\{}^_&]+")
_RAISED = str.maketrans("0123456789-+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺")


def plain_formula(source: str) -> str:
    r"""`E = mc^2` is E = mc², and `\pi` is π. A formula that needs typesetting gives an empty string."""
    if len(source) > _LONGEST:
        return ""
    text = _COMMAND.sub(lambda found: _COMMANDS.get(found[1], found[0]), _STYLED.sub(r"\1", source))
    text = _SCRIPT.sub(lambda found: (found[2] or found[3]).translate(_RAISED if found[1] == "^" else {}), text)
    return " ".join(text.split()) if _PLAIN.fullmatch(text) else ""
