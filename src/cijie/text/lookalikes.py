"""What PDFs and web pages do to text: radicals in place of characters, and invisible characters inside words."""

import re
import unicodedata

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel
from cijie.text.han import HAN_RANGES

_FIRST_RADICAL, _KANGXI, _RADICALS_END = 0x2E80, 0x2F00, 0x2FD6
# Unicode normalises the Kangxi radicals, but not the supplementary ones. These are pairs: a radical, and its character.
_SUPPLEMENTARY = (
    "⺁厂⺂乛⺃乚⺄乙⺅亻⺆冂⺇几⺈刀⺉刂⺊卜⺋㔾⺌小⺍小⺎兀⺏尣⺐尢⺒巳⺓幺⺔彑⺕彐⺖忄⺗心⺘扌⺙攵⺛旡⺜日⺝月⺞歺⺟母"
    "⺠民⺡氵⺢氺⺣灬⺤爫⺥爫⺦丬⺧牛⺨犭⺩王⺪疋⺫目⺬示⺭礻⺮竹⺯糹⺰纟⺱罓⺲罒⺳网⺴网⺵网⺶羊⺷羊⺸羊⺹耂⺺肀⺻聿⺼肉"
    "⺽臼⺾艹⺿艹⻀艹⻁虎⻂衤⻃覀⻄西⻅见⻆角⻇角⻈讠⻉贝⻊足⻋车⻌辶⻍辶⻎辶⻏阝⻐钅⻑長⻒镸⻓长⻔门⻕阜⻖阝⻗雨⻘青⻙韦"
    "⻚页⻛风⻜飞⻝食⻞飠⻟飠⻠饣⻡首⻢马⻣骨⻤鬼⻥鱼⻦鸟⻧卤⻨麦⻩黄⻪黾⻫斉⻬齐⻭歯⻮齿⻯竜⻰龙⻱龜⻲亀⻳龟"
)
_RADICALS = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(_KANGXI, _RADICALS_END)}
_RADICALS |= dict(zip(map(ord, _SUPPLEMENTARY[::2]), _SUPPLEMENTARY[1::2], strict=True))
_CHARACTERS = np.array([ord(_RADICALS.get(code, chr(code))) for code in range(_FIRST_RADICAL, _RADICALS_END)], np.int32)

# The soft hyphen, zero-width characters, direction marks and variation selectors.
_INVISIBLE_RANGES = (
    (0xAD, 0xAD), (0x200B, 0x200F), (0x202A, 0x202E), (0x2060, 0x2069), (0xFE00, 0xFE0F), (0xFEFF, 0xFEFF),
    (0xE0100, 0xE01EF),
)  # fmt: skip
_IN_WORD_RANGES = ((0x30, 0x39), (0x41, 0x5A), (0x61, 0x7A), (0xC0, 0x24F), *HAN_RANGES)
_INVISIBLE, _IN_WORD = np.array(_INVISIBLE_RANGES), np.array(_IN_WORD_RANGES)
# An entry for every eight code points. The last entry stands for all the higher planes.
_IS_UNUSUAL = np.zeros((0x10000 >> 3) + 1, np.bool_)
for _first, _last in (*_INVISIBLE_RANGES, (_FIRST_RADICAL, _RADICALS_END - 1)):
    _IS_UNUSUAL[min(_first, 0x10000) >> 3 : (_last >> 3) + 1] = True


def _class_of(ranges: tuple[tuple[int, int], ...]) -> str:
    return "[" + "".join(f"{chr(first)}-{chr(last)}" for first, last in ranges) + "]"


INVISIBLE = re.compile(_class_of(_INVISIBLE_RANGES))
_PASSED_OVER = re.compile(f"(?<={_class_of(_IN_WORD_RANGES)}){INVISIBLE.pattern}+")
MAY_LOOK_ALIKE = re.compile(_class_of((*_INVISIBLE_RANGES, (_FIRST_RADICAL, _RADICALS_END - 1))))
_RADICAL = re.compile(_class_of(((_FIRST_RADICAL, _RADICALS_END - 1),)))


def as_looked_up(text: str) -> str:
    """The characters that `decode` gives for a text."""
    return _PASSED_OVER.sub("", _RADICAL.sub(lambda found: found[0].translate(_RADICALS), text))


@inline_kernel
def may_look_alike(code: int) -> bool:
    """A quick test for a possible radical or invisible character. It is False for nearly every character."""
    return _IS_UNUSUAL[np.uint32(min(code, 0x10000) >> 3)]


@inline_kernel
def character_for(code: int) -> int:
    """The character that a radical looks like; any other code as it is."""
    return _CHARACTERS[code - _FIRST_RADICAL] if _FIRST_RADICAL <= code < _RADICALS_END else code


@inline_kernel
def is_passed_over(code: int, previous: int) -> bool:
    """Whether this is an invisible character after a Han character, a Latin letter or a digit, which it belongs to."""
    return code >= 0xAD and is_in(_INVISIBLE, code) and is_in(_IN_WORD, previous)


@inline_kernel
def is_in(ranges: Array, code: int) -> bool:
    found = False
    for row in range(len(ranges)):
        found |= (ranges[row, 0] <= code) & (code <= ranges[row, 1])
    return found
