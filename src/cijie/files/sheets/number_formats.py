"""Applying Excel's number formats. A format may add to a number, but never drops one of its digits."""

import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

Shown = str | datetime

# The ids from 27 on are those of Excel's Chinese, Japanese and Korean editions.
BUILT_IN = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    46: "[h]:mm:ss",
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0;-#,##0"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00;-#,##0.00"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47, 55, 56), "h:mm:ss"),
}
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|General|G/[通標标]\w+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=])(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_DIGITS = ("0", "#", "?")
_DAY_MS = 86_400_000
_LEAP_DAY_OF_1900 = 60  # the serial number of 29 February 1900, which Excel counts though it did not exist


def shown(stored: str, code: str, is_1904: bool) -> Shown:
    """A stored number under the format `code`. A date stays a datetime: its text depends on the rest of its column."""
    number = float(stored)
    if not math.isfinite(number):
        return stored
    exact = Decimal(stored if stored.lstrip("-").isdecimal() else f"{number:.15g}")  # Excel works to 15 digits
    return _formatter(code, is_1904)(exact)


def _general(number: Decimal) -> str:
    return f"{number:f}" if abs(number.adjusted()) < 30 else str(number)


@lru_cache(1024)
def _formatter(code: str, is_1904: bool) -> Callable[[Decimal], Shown]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    letters = {token.lower() for token in sections[0]}
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", each) for each in letters):
        return lambda number: _duration(round(number * _DAY_MS))
    if letters & set("ymdhs") or (letters & set("ae") and not letters & set(_DIGITS)):
        return lambda number: _moment(number, not letters & set("yd"), is_1904)
    if len(sections) == 1 and len(sections[0]) <= 1 and not letters & set(_DIGITS):
        return _general
    return lambda number: _in_sections(number, sections[:3])


def _duration(milliseconds: int) -> str:
    hours, rest = divmod(abs(milliseconds), 3_600_000)
    sign = "-" if milliseconds < 0 else ""
    return f"{sign}{hours:02}{time_text((datetime.min + timedelta(milliseconds=rest)).time())[2:]}"


def time_text(moment: time) -> str:
    return moment.isoformat("milliseconds" if moment.microsecond else "seconds")


def _moment(days: Decimal, is_time: bool, is_1904: bool) -> Shown:
    start = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30 + (days < _LEAP_DAY_OF_1900))
    with suppress(OverflowError):
        moment = start + timedelta(milliseconds=round(days * _DAY_MS))
        if days >= 0:
            return time_text(moment.time()) if days < 1 and (is_time or not is_1904) else moment
    return _general(days)


def _in_sections(number: Decimal, sections: list[list[str]]) -> str:
    """Format a number by the section that applies to it.

    Without conditions, the sections are for positive numbers, negative ones, and zero.
    """
    conditions = [next(filter(None, map(_CONDITION.fullmatch, each)), None) for each in sections]
    if any(conditions):
        holds = [not each or _TESTS[each[1]](number, Decimal(each[2])) for each in conditions]
        section = sections[holds.index(True)] if any(holds) else []
        sign = "-" if number < 0 else ""
    elif number < 0 and len(sections) > 1:
        section = sections[1]
        shows_sign = {"-", "("} & set("".join(map(_literal, section)))
        sign = "" if shows_sign else "-"  # a section may mark a negative number by colour alone
    else:
        section = sections[2 if len(sections) > 2 and not number else 0]
        sign = "-" if number < 0 else ""
    text = _in_section(abs(number), section)
    return _general(number) if text is None else sign + text


def _in_section(number: Decimal, tokens: list[str]) -> str | None:
    """A number under one section's tokens. None for a fraction, exponent or scaled format, which would lose digits."""
    places = [at for at, token in enumerate(tokens) if token in _DIGITS]
    if not places or {"/", "E", "e", "!"} & set(tokens) or tokens[places[-1] + 1 : places[-1] + 2] == [","]:
        is_general = [token[0] in "Gg@" and token not in "Gg" for token in tokens]
        text = "".join(_general(number) if own else _literal(t) for t, own in zip(tokens, is_general, strict=True))
        return text.strip() if not places and any(map(str.isalnum, text)) else None
    if {"\\.", '"."'} & set(tokens[places[0] : places[-1]]) or (not number and {"0", "#"}.isdisjoint(tokens)):
        return None
    point = tokens.index(".") if "." in tokens else places[-1] + 1
    whole, _, fraction = f"{number.scaleb(2 * tokens.count('%')):f}".partition(".")
    fraction = fraction.rstrip("0").ljust(tokens[point:].count("0"), "0")
    whole = whole.lstrip("0").rjust(tokens[:point].count("0"), "0") or "0"
    first = min(places[0], point)
    digits = list(f"{int(whole):,}" if "," in tokens[first:point] else whole)
    pieces = []
    for token in reversed(tokens[first:point]):
        if token in (*_DIGITS, ","):
            pieces.append(digits.pop() if digits else "")
        else:
            pieces.append(_literal(token))
    before, after = (
        "".join(map(_literal, each)) for each in (tokens[:first], tokens[max(places[-1], point - 1) + 1 :])
    )
    decimals = f".{fraction}" if fraction else ""
    return f"{before}{''.join([*digits, *reversed(pieces)])}{decimals}{after.lstrip('.')}".strip()


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1] == "$" else ""  # a currency, or else a colour or a condition
    if token[0] == '"':
        return token.strip('"')
    if token[0] == "\\":
        return token[1:]
    return "" if token[0] in "_*" else token
