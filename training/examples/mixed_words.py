"""Everyday words of Latin letters and Han characters, which the teacher always splits.

They were model-labelled: picked from the pairs of a short Latin word and its Han neighbours that several documents of
the reference corpus have, with a few more of the same patterns.
"""

import re

_LISTED = """
A股 B股 H股 ST股 A级 B级 C级 S级 3A级 4A级 5A级 A型 B型 O型 AB型 U型 V型 T型 L型 S型 N型 U形 V形 S形 T形 A类 B类
C类 A轮 B轮 C轮 A柱 B柱 C柱 B端 C端 X轴 Y轴 Z轴 K线 X线 T恤 T恤衫 POLO衫 V领 T台 C位 Q版 Q弹 P图 K歌 K粉 N次 AA制
Z世代 B站 A站 B超 X光 X光片 X光机 X射线 CT机 T细胞 B细胞 PH值 α射线 β射线 γ射线 α粒子 维生素A 维生素B 维生素C
维生素D 维生素E 维生素K 维C U盘 C盘 D盘 U盾 IC卡 ID卡 SD卡 TF卡 IP卡 SIM卡 POS机 ATM机 PC机 BP机 LED灯 C语言 QQ群
QQ号 UP主 4S店 卡拉OK 大V 阿Q 村BA 甲A 甲B 打CALL 哆啦A梦 C罗 TA们
"""
MIXED_WORDS = _LISTED.split()
_LATIN = "[0-9A-Za-zαβγ]"
LATIN_PARTS = sorted({part.lower() for word in MIXED_WORDS for part in re.findall(f"{_LATIN}+", word)})
_HAS_LATIN = re.compile("[A-Za-zαβγ]")
_SPLIT = "|".join(" ?".join(word) for word in sorted(MIXED_WORDS, key=len, reverse=True))
# The teacher never sees the letters, so it may take the 股 of A股市场 into a word with what follows.
_SPLIT_WORD = re.compile(rf"(?<!{_LATIN} )(?<![^ ])(?:{_SPLIT})(?! ?{_LATIN})(?P<rest>[^ ]*)", re.IGNORECASE)
# No mixed word is joined if its last character and the next one make one of these words.
_OWN_WORDS = "股东 股份 股票 股价 级别 型号 类型 位置 位于 线路 台湾 领导 版本 图片 光盘"


def mended(line: str) -> str:
    return _SPLIT_WORD.sub(_joined, line) if _HAS_LATIN.search(line) else line


def _joined(found: re.Match[str]) -> str:
    rest = found["rest"]
    word = found[0].removesuffix(rest).replace(" ", "")
    return found[0] if word[-1] + rest[:1] in _OWN_WORDS.split() else f"{word} {rest}".rstrip()
