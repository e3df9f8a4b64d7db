"""Han numerals, which the teacher often splits: mending its labels, and writing more examples."""

import random
import re

_DIGITS = "零一二三四五六七八九"
_FOR_MONEY = str.maketrans("一二两三四五六七八九十百千", "壹贰贰叁肆伍陆柒捌玖拾佰仟")
_ZEROS = "〇○零"
_DIGIT = f"[{_ZEROS}一二三四五六七八九]"
_YEAR = re.compile(rf"(?<![^ ])(一 ?[五六七八九]|二 ?[{_ZEROS}])( ?{_DIGIT} ?{_DIGIT}) ?(?=年)")
_NUMERAL_WORD = f"[{_ZEROS}一二两三四五六七八九十百千万亿点]+"
_NUMERAL_WORDS = re.compile(rf"(?<![^ ]){_NUMERAL_WORD}(?: {_NUMERAL_WORD})+(?![^ ])")
_ONES = "[一二两三四五六七八九]"
_SECTION = f"(?=.)(?:{_ONES}千)?(?:零?{_ONES}百)?(?:零?{_ONES}?十)?(?:零?{_ONES})?"
_WELL_FORMED = re.compile(
    rf"(?![万亿点零])(?:{_SECTION}万?亿)?(?:(?!万){_SECTION}万)?(?:{_SECTION})?(?:点{_DIGIT}+(?:万|亿|万亿)?)?"
    rf"|零点{_DIGIT}+(?:万|亿)?|{_DIGIT}*[〇○]{_DIGIT}*"
)
# A number in figures, as the teacher leaves it, before a word that takes a Han numeral as well.
_FIGURES = re.compile(
    r"(?<![^ ])(?<![0-9A-Za-z.,:/第-] )([1-9][0-9]{0,8}|0(?= \.))(?: \. ([0-9]{1,2}))?((?: [万亿]+)?)"
    r"(?= (?![月日号时点分万亿千百多余])[一-鿿])"
)


def mended(line: str) -> str:
    """Each numeral is one word, and a year's numeral stands apart from 年, as a year in figures does."""
    line = _YEAR.sub(lambda found: found[0].replace(" ", "") + " ", line)
    return _NUMERAL_WORDS.sub(_joined, line)


def _joined(found: re.Match[str]) -> str:
    whole = found[0].replace(" ", "")
    return whole if _WELL_FORMED.fullmatch(whole) else found[0]


def with_han_numerals(line: str, draw: random.Random) -> str:
    """The line with its numbers written out. Mostly they are changed too, since real ones are round or recent."""

    def written(found: re.Match[str]) -> str:
        whole, fraction, unit = int(found[1]), found[2], found[3].strip()
        if 1000 <= whole <= 2100 and line.startswith(" 年", found.end()):
            return _by_digit(str(draw.randint(1700, 2060)), draw.choice(_ZEROS + "〇"))
        if fraction and draw.random() < 0.5:
            fraction = str(draw.randrange(10 ** draw.randint(1, 5)))
        if whole and draw.random() < 0.6:
            whole = draw.randint(11, 10 ** draw.randint(2, 4 if unit or fraction else 9))
        numeral = han_numeral(whole) + ("点" + _by_digit(fraction, "零") if fraction else "") + unit
        if draw.random() < (0.3 if line.startswith(" 元", found.end()) else 0.03):
            return re.sub("^十", "一十", numeral).translate(_FOR_MONEY)
        return numeral

    return _FIGURES.sub(written, line)


def _by_digit(figures: str, zero: str) -> str:
    return "".join((zero + _DIGITS[1:])[int(figure)] for figure in figures)


def han_numeral(number: int, is_first: bool = True) -> str:
    for size, unit in ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十")):
        if number >= size:
            high, low = divmod(number, size)
            head = "" if is_first and (high, size) == (1, 10) else han_numeral(high, is_first)
            head = "两" if high == 2 and size >= 1000 and low % 2 else head
            if not low:
                return head + unit
            zero = "零" if low < size // 10 else ""
            return head + unit + zero + han_numeral(low, False)
    return _DIGITS[number]
