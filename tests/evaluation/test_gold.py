import io
import json
import random

import pandas as pd
import pytest

from cijie import InputError
from cijie.evaluation.gold.reading import read_gold
from tests.corpus.reading import excel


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
        ("我 B\n们 E\n好 E\n", "line 3: '好' has the label E, but no word has begun"),
        ("我 B\n们 B\n好 E\n", "line 2: .* the word before it has no E"),
        ("我 B\n们 E\n好 B\n", "line 3: the sentence ends in a word that has no E"),
        ("我们 r\n在 p\n学习\n中文 n\n", "line 3: it is not a word and its tag"),
        ("我们_PN 学习_VV 的\n", "line 1: '的' has no _TAG"),
        ("我们/r 学习/v\n好/a 的\n", "line 2: '的' has no /TAG"),
        (conllu((1, "好")) + "2\t的\n", "line 2: the file's other rows have a number, and 10 fields"),
    ],
)
def test_bad_gold_is_refused(tmp_path, text, message):
    (tmp_path / "gold").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_gold(tmp_path / "gold")


def test_text_that_is_not_segmented_gets_a_warning(tmp_path, caplog):
    (tmp_path / "gold").write_text("我们在图书馆学习", "utf-8")
    read_gold(tmp_path / "gold")
    assert "separated by spaces" in caplog.text


SENTENCES = [["我们", "在", "图书馆", "用", "Python", "。"], ["他", "有", "35", "本", "书"]]


TABLE = pd.DataFrame({"id": [1, 2], "raw": list(map("".join, SENTENCES)), "cut": list(map(" ".join, SENTENCES))})


def joined(separator, form="{}"):
    return "\n".join(separator.join(map(form.format, words)) for words in SENTENCES)


def rows(form):
    return "\n\n".join("\n".join(form.format(*row) for row in enumerate(words, 1)) for words in SENTENCES)


def labelled(single, first, inner, last, form="{} {}", between="\n"):
    def labels(word):
        return [single] if len(word) == 1 else [first, *[inner] * (len(word) - 2), last]

    pairs = ([pair for word in words for pair in zip(word, labels(word), strict=True)] for words in SENTENCES)
    return (between + "\n").join(between.join(form.format(*pair) for pair in each) for each in pairs)


@pytest.mark.parametrize(
    "text",
    [
        *(joined(separator) for separator in ("/", "/ ", " / ", "|", " | ", "| ", "｜", "／", "\t")),
        joined("", "{}|"),
        joined(" ", "{}/"),
        *(joined(" ", form) for form in ("{}_NN", "{}_n", "{}#NN", "{}(Na)", "{}|n", "{}/m")),
        joined(" | ", "{}/n"),
        *(rows(form) for form in ("{1}\tn", "{1} NN", "{1}\tNN\tO", "{0}\t{1}\tNN", "{1}", "{1}/n")),
        labelled(*"SBME"),
        labelled("n-B", "n-B", "n-I", "n-I"),
        labelled("v-B", "PER-B", "PER-I", "PER-I", form="{}/{}", between=" "),
        *(joined(" ", form) for form in ("{}/名词", "{}_代词", "{}（动词）", "{}/名", "{}|人名")),
        *(
            rows(form)
            for form in ("{0} {1}", "{0} {1} {1} n 0 核心", "{0}\t{1}\t0\t核心", "a/1 0 {0} {1} NN", "{1}\t名词")
        ),
        "\n".join(f"[{', '.join(words)}]" for words in SENTENCES),
        "\n".join(repr([words, ["n"] * len(words)]) for words in SENTENCES),
        TABLE.to_json(),
        labelled("n-B", "n-B", "n-I", "n-I", form="{}\tn\t{}"),
        labelled("B-名词", "B-名词", "I-名词", "I-名词"),
        rows("{1}\tn\t2\t主谓关系"),
        rows("{0}\t{1}" + "\t_" * 12),
        *(
            "\n".join(map(write, SENTENCES))
            for write in (repr, json.dumps, lambda words: json.dumps({"id": 1, "tokens": words}))
        ),
        *(
            "\n".join(repr([(word, "n") for word in words]).replace("(", pair) for words in SENTENCES)
            for pair in ("(", "pair(")
        ),
        *(json.dumps(each, indent=1) for each in (SENTENCES, joined(" ").split("\n"), {"data": SENTENCES})),
        "<DOC>\n<DOCID> 甲 </DOCID>\n<P>\n"
        + "".join(f"<S ID=1>\n{line}\n</S>\n" for line in joined(" ", "{}_NN").split("\n")),
        "".join(f"<s>{' '.join(words)}</s>" for words in SENTENCES),
        *(TABLE.to_csv(sep=mark, index=False, header=header) for mark in ",\t" for header in (True, False)),
        TABLE.assign(cut=SENTENCES).to_csv(),
        labelled(*"sbme", form="{}\t{}"),
        labelled(*"BBII"),
        labelled("O", "B-PER", "I-PER", "I-PER"),
        labelled("S-n", "B-n", "I-n", "E-n", form="{} n {}"),
        labelled(*"SBME", form="{}/{}", between=" "),
        labelled(*"SBME", form="{}_{}", between=" "),
        "[[我们/r 在/p]/nz 图书馆/n]/nt 用{yong4}/v Python/nx 。/w\n他/r 有/v [35/m 本/q]mq 书/n",
    ],
)
def test_separators_tags_and_labels_are_no_part_of_a_word(tmp_path, text):
    (tmp_path / "gold").write_text(text, "utf-8")
    assert [each.words for each in read_gold(tmp_path / "gold")] == SENTENCES


@pytest.mark.parametrize(
    "text",
    [
        "甲 / 乙 [ 丙 a_b",
        "甲 / / / 乙 / [ / 丙 / a_b",
        "甲/ // 乙/  / [/ 丙/ a_b",
        "甲///乙/[/丙/a_b",
        "甲|/|乙|[|丙|a_b",
        "甲/n //w 乙/n [/w 丙/n a_b/nx",
        "甲_NN /_PU 乙_NN [_PU 丙_NN a_b_NN",
    ],
)
def test_a_mark_that_is_a_word_stays(tmp_path, text):
    (tmp_path / "gold").write_text(text, "utf-8")
    assert read_gold(tmp_path / "gold")[0].words == ["甲", "/", "乙", "[", "丙", "a_b"]


def test_labels_of_names_alone_get_a_warning(tmp_path, caplog):
    (tmp_path / "gold").write_text("我 O\n们 O\n在 O\n北 B-LOC\n京 I-LOC\n", "utf-8")
    assert read_gold(tmp_path / "gold")[0].words == ["我", "们", "在", "北京"]
    assert "only names" in caplog.text


def test_gold_may_be_a_column_of_a_workbook_or_of_parquet(tmp_path):
    TABLE.assign(tokens=SENTENCES, tags=[["n"] * len(each) for each in SENTENCES]).to_parquet(content := io.BytesIO())
    (tmp_path / "a").write_bytes(content.getvalue())
    assert [each[1:] for each in read_gold(tmp_path / "a")] == [(each, ["n"] * len(each)) for each in SENTENCES]
    table = TABLE.assign(other=TABLE["cut"])
    (tmp_path / "b").write_bytes(excel("xlsx", {"甲": [list(table), *table.values.tolist()]}))
    assert [each.words for each in read_gold(tmp_path / "b", column="cut")] == SENTENCES
    with pytest.raises(InputError, match=r"2 of its columns hold spaced words: .*--gold-column"):
        read_gold(tmp_path / "b")


@pytest.mark.parametrize(
    "text",
    [
        "价格 是 100\n数量 是 20\n总共 2000",
        "增长 3.5％ 。\n下降 １/２ 。",
        "[哈哈] 今天 好 开心\n@小明 你 好\n#话题# 很 好",
    ],
)
def test_numbers_and_the_marks_of_chat_are_words(tmp_path, text):
    (tmp_path / "gold").write_text(text, "utf-8")
    assert [each.words for each in read_gold(tmp_path / "gold")] == [line.split() for line in text.split("\n")]


WORD_FORMS = [
    "{}",
    "{}",
    "{}",
    "'{}'",
    '"{}"',
    "[{}]",
    "(NN {})",
    "{} n",
    "{}:0.9",
    "<w>{}</w>",
    "{}/n/0",
    "▁{}",
    "{}/名词",
    "{}=n",
]
LINE_FORMS = [
    "{1}",
    "{1}",
    "{0} {1}",
    "s{0}\t{1}",
    "{0},{1}",
    "{0}. {1}",
    "<line>{1}</line>",
    "<s> {1} </s>",
    "[{1}]",
    "__label__a {1}",
]
WORD_FORMS += ["{}-NN", "{}n", "{}（名）", "【{}】", "“{}”"]
LINE_FORMS += [
    "{0}、{1}",
    "{0}.{1}",
    "（{0}） {1}",
    "分词结果：{1}",
    "- {1}",
    "positive {1}",
    "{1}\nEOS",
    "# sent_id = {0}\n{1}",
]
LINE_FORMS += ["{1}\t正面", "{1},{0}", '"{1}"', "{0}|{1}", "[CLS] {1} [SEP]", "{1} ||| {0}"]


def test_gold_is_its_words_or_is_refused_with_its_first_line(tmp_path):
    vocabulary, were_read = ["我们", "在", "研究", "生命", "起源", "这个", "枕头", "很", "软", "价格", "便宜", "，"], 0
    for seed in range(600):
        draw = random.Random(seed)
        sentences = [
            [*draw.choices(vocabulary, k=draw.randint(3, 12)), draw.choice("。好")] for _ in range(draw.randint(4, 9))
        ]
        word, line, gap = draw.choice(WORD_FORMS), draw.choice(LINE_FORMS), draw.choice([" ", " ", ", ", ",", " / "])
        text = "\n".join(line.format(at, gap.join(map(word.format, each))) for at, each in enumerate(sentences, 1))
        (tmp_path / "gold").write_text(text, "utf-8")
        try:
            assert [each.words for each in read_gold(tmp_path / "gold")] == sentences, text
            were_read += 1
        except InputError as error:
            assert "It begins: " in str(error) or ", line " in str(error) or "first row" in str(error), text
    assert were_read > 30
