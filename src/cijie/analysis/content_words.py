"""Which tokens say what a text is about: not marks, numbers, single characters or function words."""

import re
from functools import cache

from cijie.lexicons.variants import loose_folding
from cijie.methods.adaptive.weights import shipped_weights
from cijie.tagging.model import words_usually_tagged
from cijie.text.lookalikes import as_looked_up

_LETTER = re.compile(r"[^\W\d_]")
# Numerals, and addresses.
_NO_TOPIC = re.compile(r"第?[〇零一二两三四五六七八九十百千万亿点几多余]+[个元年月日天次]?|\S*(?:://|@)\S+")
_ENGLISH_FUNCTION_WORDS = """
an the this that these those some any each every either neither both all another other such no none much many more
most few me my mine myself we us our ours ourselves you your yours yourself yourselves he him his himself she her hers
herself it its itself they them their theirs themselves who whom whose which what whatever where when why how there
here am is are was were be been being do does did have has had having can could may might must shall should will would
cannot about above across after against along among around as at before behind below between beyond by down during for
from in into of off on onto out over per since through to toward towards under until up upon via with within without
and or but nor so yet if unless because although though while whether than then thus however therefore not also only
just very too again still even ever never already etc
"""
_ENGLISH = frozenset(_ENGLISH_FUNCTION_WORDS.split())
# Words that the tagger takes for nouns, verbs or adjectives, but that any text is full of. Model-labelled.
_CHINESE_STOP_WORDS = """
没有 不是 就是 还是 只是 也是 都是 而是 或是 算是 像是 真是 总是 于是 但是 可是 要是 正是 还有 只有 具有 有着 有点
有些 有的 可以 可能 能够 应该 应当 必须 需要 不能 不会 不要 不用 不得 不可 无法 不了 不到 得到 得以 是否 能否 是不是
有没有 会不会 知道 觉得 认为 以为 感觉 表示 指出 称为 成为 作为 进行 予以 给予 加以 使得 使用 包括 属于 位于 处于
存在 出现 开始 继续 看到 看看 看见 看来 听说 据说 据悉 来说 而言 来看 说是 就是说 也就是说 比如 比如说 例如 所谓
的话 的时候 怎么办 一下 一下子 起来 出来 下来 上来 过来 回来 进来 出去 下去 上去 过去 进去 回去 一样 一般 一定 一起
一直 一点 一点点 一点儿 一些 一个 一种 时候 东西 事情 方面 情况 样子 地方 部分 相关 有关 其中 其他 其它 其实 确实
真的 实在 的确 当然 然后 反正 总之 此外 另外 今天 昨天 明天 今日 昨日 当天 当日 当时 现在 目前 当前 如今 今年 去年
明年 近日 日前 近期 近年 近年来 最近 以前 以后 之前 之后 此前 此后 后来 同时 期间 以来 最后 首先 其次 这个 那个 这些
那些 这样 那样 这么 那么 这里 那里 这种 那种 什么 怎么 为什么
很多 许多 不少 只能 还要 还会 没什么 是的 此时 感到 不知
"""
# Adverbs, pronouns, numerals, prepositions, conjunctions, particles and directions.
_FUNCTION_TAGS = ("d", "r", "m", "p", "c", "u", "f")
_CONTRACTION = re.compile(r"(?:n['’]t|['’](?:s|re|ve|ll|d|m))$")
_STEMS = ("i", "ca", "wo", "let")  # what is left of I'm, can't, won't and let's without the contraction
_ACRONYMS = ("IT", "US", "WHO", "CAN")  # in capitals, these are not function words


def is_candidate(token: str, by_tag: bool = True) -> bool:
    """Whether a token may be a keyword or be listed. `by_tag` is false where the user has chosen the tags."""
    form = plain_form(token)
    if len(form) < 2 or not _LETTER.search(form) or _NO_TOPIC.fullmatch(form):
        return False
    if form.isascii() or "’" in token:
        return not _is_english_function_word(token, form)
    return form not in _stop_words() and not (by_tag and form in _function_words())


def function_words() -> frozenset[str]:
    """The plain forms of the Chinese and English words that are never candidates."""
    return _stop_words() | _function_words() | _ENGLISH - {acronym.lower() for acronym in _ACRONYMS}


@cache
def _stop_words() -> frozenset[str]:
    return frozenset(plain_form(_CHINESE_STOP_WORDS).split())


@cache
def _function_words() -> frozenset[str]:
    """Those whose usual tag is one of _FUNCTION_TAGS. So a word is left out everywhere or nowhere."""
    return frozenset(words_usually_tagged(_FUNCTION_TAGS))


def _is_english_function_word(token: str, form: str) -> bool:
    stem = _CONTRACTION.sub("", form)
    return token not in _ACRONYMS and (stem in _ENGLISH or (stem != form and stem in _STEMS))


def plain_form(word: str) -> str:
    return as_looked_up(word).translate(_folding())


@cache
def _folding() -> dict[int, str]:
    return str.maketrans(loose_folding(shipped_weights().fold))
