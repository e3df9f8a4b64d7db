"""Personal names. A corpus repeats a few famous ones, so more are made up from their parts."""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

SOMEONE = "某某"  # the placeholder for a name in sentences.txt
_TITLES = "记者 书记 主任 局长 经理 教授 院长 村民 市民 编辑 通讯员 董事长 负责人 分析师 研究员 演员 导演 选手 队长"
_AFTER_A_TITLE = re.compile(rf"(?:{_TITLES.replace(' ', '|')}) ([一-鿿]{{3}})(?= )")
_WORD = re.compile(r"(?<![^ ])[一-鿿]{2,3}(?![^ ])")
_DOUBLE_SURNAMES = "欧阳 司马 上官 诸葛 皇甫 慕容 令狐 司徒 夏侯 尉迟 端木 宇文 公孙 南宫 独孤 轩辕 长孙"
_PRONOUNS, _PREFIXES = frozenset(["他", "她", SOMEONE]), "小小阿"
_LEAST_BEARERS = 8  # the distinct names that a character must begin, to count as a surname
_MOST_OCCURRENCES = 200  # a commoner name is left out, as famous or as no name
_WORD_AS_GIVEN_NAME = 0.3  # the chance that a given name of two characters is an ordinary word
_DOUBLE_SURNAME = 0.04  # the chance of a surname of two characters
_NICKNAME = 0.04  # the chance of 小 or 阿 before one character
_ANONYMOUS = 0.06  # the chance of a name as a judgment withholds it, such as 张某某 or 李某甲
_SHORT_IN_NEWS = 0.25  # the chance of a one-character given name, in place of a real name
_SHORT_IN_STORIES = 0.5  # the same, in place of a pronoun
_CONTEXT_WORDS = 4  # words kept on each side of a replaced pronoun


class Names:
    """Makes up names, from the surnames and given names that follow a title in the text."""

    def __init__(self, clauses: Sequence[str], draw: random.Random) -> None:
        counts = Counter(word for clause in clauses for word in _WORD.findall(clause))
        titled = sorted({name for clause in clauses for name in _AFTER_A_TITLE.findall(clause)})
        bearers = Counter(name[0] for name in titled if counts[name] <= _MOST_OCCURRENCES)
        self._surnames = [surname for surname, count in bearers.items() if count >= _LEAST_BEARERS]
        self._weights = list(accumulate(bearers[surname] ** 0.3 for surname in self._surnames))
        self._real = [name for name in titled if name[0] in self._surnames and counts[name] <= _MOST_OCCURRENCES]
        in_names = Counter(character for name in self._real for character in name[1:])
        self._words = [
            word for word in counts if len(word) == 2 and counts[word] > 5 and min(map(in_names.__getitem__, word)) > 2
        ]
        self._counts, self._draw = counts, draw

    def in_place_of_real_ones(self, clauses: Sequence[str], copies: int) -> Iterator[str]:
        real = set(self._real)
        for clause in [clause for clause in clauses if not real.isdisjoint(clause.split())] * copies:
            yield " ".join(self.made_up(_SHORT_IN_NEWS) if word in real else word for word in clause.split())

    def in_place_of_pronouns(self, clauses: Sequence[str], copies: int) -> Iterator[str]:
        """Put names where pronouns stand, since that is where a story has them: before any verb, however short."""
        for words in map(str.split, clauses if self._real else ()):
            for at in [at for at, word in enumerate(words) if word in _PRONOUNS] * copies:
                around = [*words[max(at - _CONTEXT_WORDS, 0) : at], SOMEONE, *words[at + 1 : at + 1 + _CONTEXT_WORDS]]
                yield " ".join(self.made_up(_SHORT_IN_STORIES) if word == SOMEONE else word for word in around)

    def made_up(self, short_share: float) -> str:
        draw, kind = self._draw, self._draw.random()
        given = draw.choice(self._real)[draw.choice((1, 2))]
        if kind < _NICKNAME:
            return draw.choice(_PREFIXES) + given
        surname = draw.choices(self._surnames, cum_weights=self._weights)[0]
        if kind > 1 - _DOUBLE_SURNAME:
            surname = draw.choice(_DOUBLE_SURNAMES.split())
        if draw.random() < _ANONYMOUS:
            return surname + "某" + draw.choice(("某", "某", "某", "", "", given, draw.choice("甲乙丙丁")))
        if draw.random() < short_share:
            return surname + given
        if self._words and draw.random() < _WORD_AS_GIVEN_NAME:
            return surname + draw.choice(self._words)
        return surname + draw.choice(self._real)[1] + draw.choice(self._real)[2]
