import re
import unicodedata

import pytest
from opencc import OpenCC

from cijie.text.han import HAN_PATTERN
from tests.support import fold_map


def fold(text):
    return text.translate(str.maketrans(fold_map()))


def test_traditional_and_compatibility_characters_fold_to_simplified():
    assert fold("軟體頭髮發展裡裏\uf900") == "软体头发发展里里岂"


def test_folding_twice_changes_nothing_more():
    assert not set(fold_map()) & set(fold_map().values())


@pytest.mark.parametrize("region", ["s2t", "s2tw", "s2hk"])
def test_a_text_and_its_regional_twin_fold_alike(region):
    text = "随着皇后的头发变干，他后来在里面为卫生着想，这么多面条和线索"
    assert fold(OpenCC(region).convert(text)) == fold(text)


def test_every_ideograph_that_python_knows_is_han_and_no_other_letter_is():
    han = re.compile(HAN_PATTERN)
    for code in range(0x40000):
        if name := unicodedata.name(chr(code), ""):
            is_ideograph = name.startswith(("CJK UNIFIED IDEOGRAPH", "CJK COMPATIBILITY IDEOGRAPH")) or code == 0x3007
            assert bool(han.match(chr(code))) == is_ideograph, name
