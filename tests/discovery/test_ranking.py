import random

import pytest
from opencc import OpenCC

from cijie.discovery.ranking import rank_words
from cijie.stats.store import Statistics
from tests.support import WORDS, sentences, without_words, write_statistics


def corpus(count, *planted, seed=0):
    draw, texts = random.Random(seed), []
    for words in sentences(count, seed):
        if planted and draw.random() < 0.5:
            words.insert(draw.randrange(len(words)), draw.choice(planted))
        texts.append("".join(words))
    return texts


def ranked(folder, texts, **options):
    return rank_words(Statistics(write_statistics(folder, texts)), **options)


@pytest.fixture(scope="module", params=["judged", "by rules"])
def words(request, tmp_path_factory):
    planted = ["市委书记", "省委书记", "县委书记", "市委", "省委", "县委", "书记", "在朋友圈", "布宜诺斯艾利斯"]
    texts = corpus(2500, *planted) + ["责任编辑，本文未经许可不得转载。"] * 300
    stats = write_statistics((folder := tmp_path_factory.mktemp("discovery")) / "stats", texts)
    stats = stats if request.param == "judged" else without_words(stats, folder / "older")
    return rank_words(Statistics(stats))["word"].to_pylist()


def test_the_words_of_a_small_corpus_are_found_whatever_their_length(words):
    assert {"朋友圈", "图书馆", "布宜诺斯艾利斯", "𠮷野家"} <= set(words)
    assert len(set(words[:25]) & {*WORDS, "书记", "市委", "省委", "县委", "布宜诺斯艾利斯"}) >= 22


@pytest.mark.parametrize(
    "junk", ["委书记", "友圈", "布宜诺斯", "在朋友圈", "责任编辑", "不得转载", "本文未经许可不得转载"]
)
def test_fragments_function_words_and_boilerplate_are_kept_out(words, junk):
    assert junk not in words


def test_words_keep_their_script_and_known_ones_go_in_either(tmp_path):
    found = ranked(tmp_path, list(map(OpenCC("s2t").convert, corpus(1000))), known=["计算机"])["word"].to_pylist()
    assert "圖書館" in found and not {"图书馆", "計算機"} & set(found)


def test_since_lists_only_what_is_new_or_rising(tmp_path):
    before = Statistics(write_statistics(tmp_path / "old", corpus(1500) + corpus(20, "内卷")))
    rows = ranked(tmp_path / "new", corpus(1500, "内卷", "躺平", seed=1), since=before).to_pylist()
    assert {row["word"]: row["status"] for row in rows} == {"内卷": "rising", "躺平": "new"}


def test_a_corpus_without_words_gives_an_empty_list(tmp_path):
    assert len(ranked(tmp_path, ["中"])) == 0


def test_a_measure_word_is_not_joined_to_what_follows_it(tmp_path):
    found = ranked(tmp_path, corpus(1500, *["100米蛙泳"] * 5, "蛙泳", "米饭"))["word"].to_pylist()
    assert "米饭" in found and "米蛙泳" not in found
