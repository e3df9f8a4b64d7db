"""Corrections for the kinds of error that both teachers make, which the audit (`make bench ONLY=audit`) found."""

import re
from collections.abc import Container, Iterator
from functools import cache, partial
from itertools import accumulate
from pathlib import Path

from cijie.fitting.adaptive.examples import UNSURE
from training.teachers.review import FUNCTION_WORDS
from training.teachers.wapic import Labelled

_STORIES = ("fiction", "retold")  # the genres in which 道 before a colon opens a speech
_SPEECH_VERBS = frozenset("说问笑答叫喊喝骂叹知难报写念言")  # each makes one word with 道
_SPEECH = re.compile(r"(?:([一-鿿]+)\s)?(?<!\S)((?:[一-鿿]\t?)+?)\t?道(?=\s(?:[：:]|，\s“))")
_SURNAMES = (
    "于向王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘蒋蔡余杜叶程苏魏吕丁任沈姚卢姜崔钟谭陆汪范金石"
    "廖贾夏韦付方白邹孟熊秦邱江尹薛闫段雷侯龙史陶黎贺顾毛郝龚邵万钱严覃武戴莫孔汤常温康施文牛樊葛邢齐易乔伍庞颜倪庄聂章鲁岳翟殷"
    "詹申耿俞柳甘祝包宁尚符舒阮柯纪梅童凌毕季裴霍涂苗谷盛曲翁冉骆蓝游辛靳管柴蒙鲍华喻祁蒲房滕屈饶牟艾尤穆卓古吉缪简车项芦麦褚"
    "娄窦戚岑景党宫费卜冷晏席卫米柏宗瞿桂佟臧闵苟邬边卞姬仇栾隋刁沙荣巫寇桑郎甄丛仲虞敖巩佘池查麻苑迟邝傅阎"
)
_ANONYMOUS = re.compile(rf"(?<!\S)[{_SURNAMES}](?:\s?某\s?某|某\s[甲乙丙丁]|\s某[甲乙丙丁])(?!\S)")
_UNAMBIGUOUS = 4  # a listed string of this many characters is hardly ever there by accident
_NUMERALS = "一二三四五六七八九十"
_REIGN_YEAR = re.compile(rf"(?<!\S)((?:(?![{_NUMERALS}百千万零两第])[一-鿿]){{2}})([{_NUMERALS}]+)(年(?!\S)|(?=\s年))")


def corrected(document: Labelled, listed: Container[str]) -> Labelled:
    def lines() -> Iterator[str]:
        for line in document.lines:
            if document.genre in _STORIES and "道" in line:
                line = _SPEECH.sub(partial(_speech, listed), line)
            if "某" in line:
                line = _ANONYMOUS.sub(lambda found: "".join(found[0].split()), line)
            if "年" in line:
                line = _REIGN_YEAR.sub(lambda found: found[0] if found[0] in listed else _spaced(found), line)
            yield _as_listed(line)

    return document._replace(lines=list(lines()))


def _spaced(found: re.Match[str]) -> str:
    return " ".join(filter(None, found.groups()))


def _speech(listed: Container[str], found: re.Match[str]) -> str:
    """行者道 becomes 行者 / 道, and 低 / 声道 becomes 低声 / 道."""
    before, head = found[1] or "", found[2].replace(UNSURE, "")
    if head in _SPEECH_VERBS:
        return found[0]
    if not before or len(head) > 1 or before in FUNCTION_WORDS:
        return f"{found[0][: found.start(2) - found.start()]}{found[2].rstrip()} 道"
    return f"{before}{'' if before + head in listed else UNSURE}{head} 道"


def _as_listed(line: str) -> str:
    """Cut each string of corrections.txt as it is there. A short one must be a run of whole tokens."""
    words = re.split(r"\s", line)  # the review may leave UNSURE at an end of a line
    if not (matches := list(_listed_strings().finditer(text := "".join(words)))):
        return line
    gaps = dict(zip(accumulate(map(len, words)), re.findall(r"\s", line), strict=False))
    for found in matches:
        start, end = found.span()
        if end - start >= _UNAMBIGUOUS or all(edge in gaps or edge in (0, len(text)) for edge in (start, end)):
            gaps = {at: gap for at, gap in gaps.items() if not start < at < end}
            gaps |= dict.fromkeys(accumulate(map(len, listed_corrections()[found[0]]), initial=start), " ")
    return "".join(gaps.get(at, "") + character for at, character in enumerate(text)).lstrip()


@cache
def listed_corrections() -> dict[str, list[str]]:
    """The words of each string in corrections.txt."""
    listed = Path(__file__).with_name("corrections.txt").read_text("utf-8").partition("\n")[2].split()
    return {each.replace("/", ""): each.split("/") for each in listed}


@cache
def _listed_strings() -> re.Pattern[str]:
    return re.compile("|".join(sorted(listed_corrections(), key=len, reverse=True)))
