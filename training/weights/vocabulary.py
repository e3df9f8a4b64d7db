"""The words of the labelled text, with their document frequencies: for keywords, search mode and discovery."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from cijie.kernels.sorted_table import build_table, values_of
from cijie.lexicons.variants import loose_folding
from cijie.methods.adaptive.symbols import Alphabet, keys_of, ngram_keys
from cijie.methods.adaptive.weights import Vocabulary
from cijie.methods.lattice.decoder import ORDERS
from cijie.text.codes import decode, translate, utf8_of
from cijie.text.han import HAN_PATTERN
from training.examples.word_lists import Entry
from training.teachers.wapic import Labelled

_WORD = re.compile(f"(?:{HAN_PATTERN}|[a-zαβγ]|[0-9](?=[a-z]))+")
_HAN_WORD = re.compile(f"{HAN_PATTERN}{{2,}}")
_NUMERAL = re.compile("第?[〇零一二两三四五六七八九十百千万亿点]+")
_LEAST_DOCUMENTS = 2  # the documents that a word needs. Being in a word list counts as one
_LONGEST = 12  # the most characters in a word
# A word is free if this many documents have it as a word, and if they number at least this share of its occurrences as
# a string. 半导 stands alone in a few documents, but in far too few of its occurrences. 导体 passes.
_FREE_DOCUMENTS, _FREE_SHARE = 3, 0.004


def count_vocabulary(
    documents: Sequence[Labelled], listed: Mapping[str, Entry], fold: Mapping[str, str], alphabet: Alphabet
) -> Vocabulary:
    written = Counter[str]()
    folding = str.maketrans(loose_folding(fold))
    frequencies = Counter[str]()
    for document in documents:
        written.update(set(" ".join(document.lines).split()))
    written.update(word for word, entry in listed.items() if entry.genre and word not in written)  # our own list
    for word, frequency in written.items():
        if len(word) <= _LONGEST and _WORD.fullmatch(form := word.translate(folding)):
            frequencies[form] += frequency
    words = sorted(word for word, frequency in frequencies.items() if frequency + (word in listed) >= _LEAST_DOCUMENTS)
    doc_freq = np.minimum([frequencies[word] for word in words], len(documents)).astype(np.int32)
    is_han = np.array([bool(_HAN_WORD.fullmatch(word)) and not _NUMERAL.fullmatch(word) for word in words])
    is_free = (doc_freq >= _FREE_DOCUMENTS) & (doc_freq >= _FREE_SHARE * _occurrences(words, documents, alphabet))
    return Vocabulary(words, doc_freq, is_han & is_free, len(documents))


def _occurrences(words: Sequence[str], documents: Sequence[Labelled], alphabet: Alphabet) -> np.ndarray:
    """How often each word's first ORDERS characters occur anywhere in the text, as a word or not."""

    def symbols(text: str) -> np.ndarray:
        return translate(alphabet.of_code, decode(utf8_of(text)).codes)

    rows = np.zeros((len(words), ORDERS), np.uint16)
    for row, word in zip(rows, words, strict=True):
        row[: len(word)] = alphabet.of_code[list(map(ord, word[:ORDERS]))]
    keys, inverse = np.unique(keys_of(rows), return_inverse=True)
    table = build_table(keys, np.arange(1, len(keys) + 1))
    counts = np.zeros(len(keys) + 1, np.int64)
    text = symbols("\n".join("".join(line.split()) for document in documents for line in document.lines))
    for n in range(2, ORDERS + 1):
        counts += np.bincount(values_of(table, ngram_keys(text, n)), minlength=len(counts))
    return counts[1:][inverse]
