"""The sentences that the teacher of names labels."""

import random
import re
from collections import defaultdict
from collections.abc import Iterable

from training.examples.lines import is_in_held_out_tenth
from training.teachers.wapic import Labelled

_SENTENCE = re.compile(r"(?<![^。！？])[^。！？]{12,200}(?:[。！？]|$)")  # of spaced words
_WORD = re.compile("[一-鿿]{2,}")
# Thousands of characters from each genre.
_SHARES = {
    "news": 1100,
    "tv": 350,
    "wiki": 450,
    "review": 200,
    "chat": 150,
    "talk": 80,
    "fiction": 120,
    "retold": 50,
    "law": 30,
    "twlaw": 20,
    "medical": 40,
    "tech": 30,
    "recipe": 10,
}
_MOST_KNOWN = 3  # a sentence is passed over if each of its words has been chosen this often


def chosen_sentences(documents: Iterable[Labelled], draw: random.Random) -> list[str]:
    """Sentences of every genre that each bring a rare word, in random order."""
    by_genre = defaultdict[str, list[str]](list)
    for document in documents:
        if not is_in_held_out_tenth(document.id):
            by_genre[document.genre] += (found for line in document.lines for found in _SENTENCE.findall(line))
    chosen, seen = [], defaultdict[str, int](int)
    for genre, sentences in sorted(by_genre.items()):
        left = 1000 * _SHARES.get(genre, 0)
        for sentence in draw.sample(sentences, len(sentences)):
            words = _WORD.findall(sentence)
            if left > 0 and any(seen[word] < _MOST_KNOWN for word in words):
                chosen.append(text := sentence.replace(" ", ""))
                left -= len(text)
                for word in words:
                    seen[word] += 1
    return draw.sample(chosen, len(chosen))
