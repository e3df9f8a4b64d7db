"""What is made of the two teachers' answers. A small word list stands in for each."""

import itertools
import json
import random
import re
from pathlib import Path

import numpy as np

from training.examples.probes import Slots, in_clauses, probed
from training.examples.word_lists import Entry, listed_words, own_sentences
from training.teachers.lac import _best_paths
from training.teachers.review import reviewed


def second_teacher(*words):
    pattern = re.compile("|".join([*words, "."]))
    return lambda texts: [[(word, "n") for word in pattern.findall(text)] for text in texts]


def test_pieces_are_joined_where_the_second_teacher_has_a_word_that_is_no_phrase_or_compound():
    entries = dict.fromkeys(["送餐", "很慢", "退房", "能源", "新能源"], Entry("n")) | {"难吃": Entry("a", True)}
    lines = ["送 餐 很 慢 ， 难 吃", "退 房", *["新 能源"] * 10, "送", "餐"]
    teacher = second_teacher("送餐", "很慢", "新能源")
    assert reviewed(lines, entries, teacher) == ["送餐 很 慢 ， 难吃", *lines[1:]]


def test_a_token_that_no_list_has_and_the_second_teacher_does_not_confirm_loses_its_labels():
    assert reviewed(["的 菜真 好", "叶凡 来"], {}, second_teacher("叶凡")) == ["的\t菜\t真\t好", "叶凡 来"]


def test_rare_entries_are_probed_and_put_where_a_word_of_their_class_stands():
    cuts = {"趔趄": "趔趄", "辛伐他汀": "辛伐 他汀", "拔丝地瓜": "拔丝 地瓜", "很好吃": "很 好吃", "地瓜": "地瓜"}
    entries = dict.fromkeys([*cuts, "拔丝"], Entry("n"))
    found = probed(
        entries, {"地瓜": 50}, lambda word: cuts.get(word, word).split(), second_teacher("辛伐他汀", "很好吃")
    )
    assert found == {"趔趄": ["趔趄"], "拔丝": ["拔丝"], "辛伐他汀": ["辛伐他汀"], "拔丝地瓜": ["拔丝", "地瓜"]}
    slots = Slots({"review": [["我", "吃", "地瓜", "了"]]}, entries)
    assert set(in_clauses({"拔丝地瓜": found["拔丝地瓜"]}, entries, slots, random.Random(0))) == {"我 吃 拔丝 地瓜 了"}


def test_the_batched_viterbi_finds_the_best_of_all_paths():
    generator = np.random.default_rng(0)
    scores, transitions = generator.normal(size=(5, 4, 3)), generator.normal(size=(3, 3))

    def total(own, path):
        return sum(own[at] for at in enumerate(path)) + sum(transitions[pair] for pair in itertools.pairwise(path))

    best = [max(itertools.product(range(3), repeat=4), key=lambda path, own=own: total(own, path)) for own in scores]
    assert list(map(tuple, _best_paths(scores, transitions))) == best


def test_lists_are_read_with_any_line_end_and_only_idioms_and_our_own_words_are_certain(tmp_path):
    (tmp_path / "a_chengyu.txt").write_bytes("甲乙丙丁\t5\r\n".encode("utf-8-sig"))
    (tmp_path / "a_diming.txt").write_bytes("甲乙村 \t 3\r丙丁镇\t1\rC区\t1".encode())
    entries = listed_words(tmp_path)
    assert [entries.get(word) for word in ("甲乙丙丁", "丙丁镇", "C区")] == [Entry("i", True), Entry("ns"), None]
    assert entries["退房"] == Entry("v", True, "review") and not entries["经济"].is_certain


def test_our_own_sentences_share_no_six_characters_with_a_sentence_of_the_tests():
    folder = Path(__file__).parents[1] / "methods" / "adaptive"
    tested = [
        json.loads(line)["text"] for path in folder.glob("*.jsonl") for line in path.read_text("utf-8").splitlines()
    ]
    tested += (folder / "everyday.txt").read_text("utf-8").replace(" ", "").splitlines()
    own = "\n".join(line for lines in own_sentences().values() for line in lines).replace(" ", "")
    assert [text for text in tested if any(text[at : at + 6] in own for at in range(len(text) - 5))] == []
