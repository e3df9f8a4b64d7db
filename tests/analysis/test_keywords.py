import math

import pytest

import cijie


def test_weights_are_tf_idf_by_the_users_documents(tmp_path):
    segmenter = cijie.Segmenter.load(cijie.count(["恐龙，化石"] * 3 + ["恐龙"] * 6, tmp_path, min_count=1))
    assert segmenter.keywords("恐龙的化石，恐龍，2024，研究") == [
        ("研究", pytest.approx(1 / 4 * math.log(10 / 1.5))),
        ("化石", pytest.approx(1 / 4 * math.log(10 / 3.5))),
        ("恐龙", pytest.approx(2 / 4 * math.log(10 / 9.5))),
    ]
    assert segmenter.keywords("，。 的") == []


def test_without_statistics_common_words_come_last_and_stop_words_not_at_all():
    text = "我们可以研究问题，发现恐龙 the Transformer"
    ranked = [word for word, _ in cijie.Segmenter.load().keywords(text, top=None)]
    assert set(ranked[:2]) == {"恐龙", "Transformer"} and len(ranked) == 5
    assert "恐龙" not in dict(cijie.Segmenter.load(stop_words=["恐龙"]).keywords(text))


def test_a_word_is_in_the_documents_that_have_it_as_a_word(tmp_path):
    texts = ["他是研究生"] * 5 + ["研究GPU", "研究gpu和蕉月拉"] + ["蕉月拉"]
    segmenter = cijie.Segmenter.load(cijie.count(texts, tmp_path, min_count=1), words=["蕉月拉"])
    expected = dict.fromkeys(["研究", "GPU", "蕉月拉"], pytest.approx(math.log(9 / 2.5) / 3))
    assert dict(segmenter.keywords("研究，GPU，蕉月拉")) == expected


def test_english_function_words_are_no_keywords():
    text = "They said it's about IT, but we don't know which Python would've been there"
    assert set(dict(cijie.Segmenter.load().keywords(text))) == {"said", "IT", "know", "Python"}


def test_function_words_are_no_keywords():
    text = "然后这个恐龙就是说非常已经没有化石，這個恐龍然後"
    assert {word for word, _ in cijie.Segmenter.load().keywords(text, None)} == {"恐龙", "化石"}
