import pytest

from cijie import InputError
from cijie.evaluation.gold import read_gold


def conllu(*rows):
    return "".join(f"{index}\t{form}" + "\t_" * 8 + "\n" for index, form in rows)


@pytest.mark.parametrize(
    "text",
    [
        "我们 学习 1/2\n\n好\n",
        "我们\u3000学习  1/2 \r\n好",
        "我们/r 学习/v 1/2/m\n好/a\n",
        "19980101-01-001-001/m  [我们/r  学习/v]nt  1/2/m\n好/a\n",
        "# text\n" + conllu(("1-2", "我们学习"), (1, "我们"), (2, "学习"), (3, "1/2")) + "\n" + conllu((1, "好")),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_form_of_gold_gives_the_same_words(tmp_path, text, encoding):
    (tmp_path / "gold").write_bytes(text.encode(encoding))
    assert [each.words for each in read_gold(tmp_path / "gold")] == [["我们", "学习", "1/2"], ["好"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "holds no sentences"),
        ("我 B\n们\tE\n\n好 S\n", "labels a character a line"),
        ("我们/r 学习/v\n好/a 的\n", "line 2: '的' has no /TAG"),
        (conllu((1, "好")) + "2\t的\n", "line 2: a CoNLL-U row has ten fields"),
    ],
)
def test_bad_gold_is_refused(tmp_path, text, message):
    (tmp_path / "gold").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_gold(tmp_path / "gold")


def test_text_that_is_not_segmented_gets_a_warning(tmp_path, caplog):
    (tmp_path / "gold").write_text("我们|在|图书馆|学习", "utf-8")
    read_gold(tmp_path / "gold")
    assert "separated by spaces" in caplog.text
