"""jieba's calls, under their own names and arguments.

>>> from cijie.compat import jieba
>>> jieba.lcut("我们 在研究")
['我们', ' ', '在', '研究']
"""

import importlib
import logging
from typing import Any

from cijie.compat.jieba.lacking import lacking
from cijie.compat.jieba.tokenizer import DEFAULT_DICT_NAME, Tokenizer, strdecode

__all__ = [
    "DEFAULT_DICT_NAME", "Tokenizer", "add_word", "cut", "cut_for_search", "default_logger", "del_word",
    "disable_parallel", "dt", "enable_paddle", "enable_parallel", "get_FREQ", "get_dict_file", "initialize", "lcut",
    "lcut_for_search", "load_userdict", "setLogLevel", "set_dictionary", "strdecode", "suggest_freq", "tokenize",
    "user_word_tag_tab",
]  # fmt: skip
__version__ = "0.42.1"  # the version of jieba that is imitated, since programs check it

DEFAULT_DICT = pool = None
default_logger, dt = logging.getLogger("cijie"), Tokenizer()
cut = dt.cut
lcut = dt.lcut
cut_for_search = dt.cut_for_search
lcut_for_search = dt.lcut_for_search
tokenize = dt.tokenize
initialize = dt.initialize
set_dictionary = dt.set_dictionary
get_dict_file = dt.get_dict_file
load_userdict = dt.load_userdict
add_word = dt.add_word
del_word = dt.del_word
suggest_freq = dt.suggest_freq
user_word_tag_tab = dt.user_word_tag_tab


def setLogLevel(log_level: int | str) -> None:
    """Set the level of cijie's log messages.

    >>> setLogLevel(logging.NOTSET)
    """
    default_logger.setLevel(log_level)


def get_FREQ(k: str, d: Any = None) -> Any:
    """A word's entry in `dt.FREQ`, or `d`.

    >>> get_FREQ("研究") > get_FREQ("恐龙") > get_FREQ("究恐", 0)
    True
    """
    return dt.FREQ.get(k, d)


def enable_parallel(processnum: int | None = None) -> None:
    """It does nothing. For many texts on all cores, see `Segmenter.cut_batch`.

    >>> enable_parallel(4)
    """


def disable_parallel() -> None:
    """It does nothing.

    >>> disable_parallel()
    """


def enable_paddle() -> None:
    """It does nothing: there is one model, and it is always on.

    >>> enable_paddle()
    """


def __getattr__(name: str) -> Any:
    if name in ("analyse", "posseg"):
        return importlib.import_module(f"cijie.compat.jieba.{name}")
    raise lacking(name)
