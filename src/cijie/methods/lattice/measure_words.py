"""Scores for the measure word or unit after a number, for `autonomy` and `fitted`.

A number ends a run, so to the statistics the 日上午 of 8日上午 looks as free on its left as any word. A cut after the
first character gets a bonus; but a unit of several characters is held together.
"""

from collections.abc import Mapping

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel, kernel
from cijie.lexicons.trie import NO_ENTRY, Trie, compile_lexicon, step
from cijie.text.fold import opencc_fold_map

UNITS = "units_"
_MEASURE_WORDS = """
年 月 日 号 时 点 分 秒 天 周 岁 人 名 位 个 家 户 次 届 期 级 式 型 万 亿 千 百 多 余 元 角 块 米 吨 斤 克 亩 度
倍 项 条 件 台 辆 场 种 类 只 张 本 部 所 座 处 起 批 份 架 艘 枚 颗 支 套 款 层 楼 路 版 集 章 页 轮 例 篇 首 间
栋 笔 股 强 大 比
"""
MEASURE_WORDS = _MEASURE_WORDS.split()
_LONGER_UNITS = """
美元 美金 美分 欧元 日元 日圆 港元 港币 韩元 澳元 加元 新元 英镑 法郎 卢布 卢比 泰铢 比索 里拉 马克 台币 新台币
人民币 公里 千米 公尺 厘米 公分 毫米 微米 纳米 英里 英尺 英寸 海里 光年 公顷 英亩 平米 平方米 平方公里 平方千米
平方公尺 平方英尺 立方米 立方公尺 毫升 公升 加仑 公斤 千克 毫克 微克 公吨 盎司 克拉 小时 分钟 秒钟 毫秒 微秒 周年
周岁 世纪 年代 年级 年度 月份 季度 学时 课时 学分 人次 架次 车次 班次 场次 航次 台次 千瓦 千瓦时 兆瓦 毫安 毫安时
伏特 安培 瓦特 赫兹 马力 分贝 摄氏度 华氏度 千卡 大卡 像素 字节 比特
"""
_HOLD = 1 << 14  # the penalty for a cut inside a unit: more than any score that the statistics give a gap
_ZERO, _WIDE_ZERO = ord("0"), ord("０")


def compile_units(fold: Mapping[str, str]) -> Arrays:
    return compile_lexicon((_MEASURE_WORDS + _LONGER_UNITS).split(), fold or opencc_fold_map(), UNITS)


@inline_kernel
def _is_digit(code: int) -> bool:
    return (code >= _ZERO) & (code <= _ZERO + 9) | (code >= _WIDE_ZERO) & (code <= _WIDE_ZERO + 9)


@kernel
def favour_measure_words(codes: Array, bonus: int, two_on: Array) -> None:
    """For units=false: add the bonus to the gap one character after each digit. `two_on` is boundaries[2:]."""
    for at in range(len(two_on)):
        two_on[at] += bonus * _is_digit(codes[at])


@kernel
def favour_units(units: Trie, codes: Array, bonus: int, boundaries: Array) -> None:
    """Add the bonus for a cut after the longest unit or measure word that follows a number, and forbid cuts in it."""
    letters = units.table.character_nodes
    for start in range(1, len(codes)):
        if not _is_digit(codes[start - 1]):
            continue
        node, end, at = letters[min(codes[start], len(letters) - 1)], start, start + 1
        while node != ABSENT:
            end = at if units.entries[node] != NO_ENTRY else end
            node, at = step(units, node, letters[min(codes[at], len(letters) - 1)]), at + 1
        for inner in range(start + 1, end):
            boundaries[inner] -= _HOLD
        boundaries[end] += bonus * (end > start)
