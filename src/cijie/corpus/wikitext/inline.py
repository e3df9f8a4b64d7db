"""The templates that carry part of a sentence, and the text that each one gives.

A dump's templates cannot be run without MediaWiki and Lua, so each is reduced to the argument a reader would see.
No renderer may use an argument twice: nested, that would double the text at each level.
"""

import re
from functools import lru_cache

from cijie.corpus.wikitext import subjects
from cijie.corpus.wikitext.arguments import Arguments
from cijie.corpus.wikitext.entities import escape_markup
from cijie.corpus.wikitext.nesting import BREAK, HOLE
from cijie.corpus.wikitext.renderers import Renderer, between, constant, country, first, joined
from cijie.corpus.wikitext.variants import VARIANTS, choose_wording
from cijie.corpus.wikitext.vocabulary import COUNTRIES, RANGES, UNITS, in_script

_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}(?:-[a-z]+)*")
_DISAMBIGUATION = re.compile(r"[ _]?\([^()]++\)\Z")
_NUMBER = re.compile(r"[-−+]?[\d.,/+]+")


def _nation(name: str) -> Renderer:
    return lambda arguments: HOLE + in_script(name, arguments.variant)  # the hole stands for its flag


def _link(labels: tuple[int | str, ...], titles: tuple[int, ...]) -> Renderer:
    """A link to a page that may exist only in another language: its label, or its title without the (qualifier)."""
    return lambda arguments: arguments.first(*labels) or _DISAMBIGUATION.sub("", arguments.first(*titles))


def _interlanguage(arguments: Arguments) -> str:
    """{{ill|标题|en|Title}}, or in the older order {{ill|en|标题|Title}}."""
    return arguments.first("lt", 2 if _LANGUAGE_CODE.fullmatch(arguments[1]) else 1)


def _japanese(arguments: Arguments) -> str:
    """{{nihongo|东京|東京|Tōkyō}} is 东京（東京，Tōkyō）."""
    name, *glosses = arguments.positional() or [""]
    return f"{name}（{'，'.join(glosses)}）" if glosses else name


def _spellings(*keys: int | str) -> Renderer:
    return lambda arguments: HOLE + "，".join(arguments[key] for key in keys if arguments[key])


def _regional(arguments: Arguments) -> str:
    wordings = {code: text for code in VARIANTS if (text := arguments[code] or arguments[code.removeprefix("zh-")])}
    return choose_wording(wordings, arguments.variant) + (f"（{arguments['start']}）" if arguments["start"] else "")


def _measurement(arguments: Arguments) -> str:
    """The quantity as written, without its conversion: 5|to|9|km|mi is 5至9公里, and 6|ft|2|in|m is 6英尺2英寸."""
    values = arguments.positional()
    parts = []
    for index in range(0, len(values), 2):
        number, unit = values[index], "".join(values[index + 1 : index + 2])
        if index and values[index - 1] not in RANGES and not (unit and _NUMBER.fullmatch(number)):
            break
        parts += [number, in_script(UNITS[unit], arguments.variant) if unit in UNITS else RANGES.get(unit, unit)]
    return "".join(parts)


def _value(arguments: Arguments) -> str:
    power = f"×10<sup>{arguments['e']}</sup>" if arguments["e"] else ""
    return arguments[1] + power + arguments.first("u", "ul")


def _fraction(arguments: Arguments) -> str:
    values = arguments.positional()
    if len(values) == 1:
        return f"1/{values[0]}"
    return " ".join([*values[:-2], "/".join(values[-2:])])


def _date(arguments: Arguments) -> str:
    if not arguments[1].isdecimal():
        return arguments[1]
    fields = [(arguments[position], unit) for position, unit in enumerate("年月日", 1)]
    return "".join(number.lstrip("0") + unit for number, unit in fields if number.isdecimal())


def _lifespan(arguments: Arguments) -> str:
    """{{bd|1881年|9月25日|1936年|10月19日}}."""
    born, died = arguments[1] + arguments[2], arguments[3] + arguments[4]
    return f"{born}－{died}" if born or died else ""


# Names are in lower case, with spaces for underscores, and separated here by bars.
_GROUPS: dict[str, Renderer] = {
    # Foreign words and pronunciations
    "lang|rtl-lang|script|wikt-lang": first(2, "text"),
    "langx": between(HOLE, "", 2, "text"),
    "transl|transliteration|ipa": Arguments.last,
    "lj|lk|ljp|unicode|polytonic|iast|pinyin|hanyu pinyin|拼音|jyutping|粵拼|粤拼|nastaliq|mongolunicode": first(1),
    "manchusibeunicode|bo-textonly|僻字|缺字|罕见字|罕見字|ruby|ruby-ja|ruby-zh-p|ruby-zh-b|rubyh|注音": first(1),
    "ipac-en|ipac-cmn": lambda given: f"/{''.join(given.positional())}/",
    "linktext|mp|chem|chem2|化学式|化學式": joined(""),
    "nihongo|nihongo2|nihongo3": _japanese,
    "zh|chinese name|中文": _spellings(1, "c", "s", "t", "p", "hp", "w", "j", "poj", "l"),
    "jpn|日语|日語": _spellings(1, "j", "kj", "hg", "kk", "rm"),
    "kor|korean|韓|韩|朝鮮語|朝鲜语": _spellings(1, "k", "hangul", "諺", "谚", "h", "hanja", "漢", "汉", "rr"),
    "vie": _spellings(1, "v", "q", "hn", "c"),
    "audio|audio-nohelp": first(2),
    # Links
    "le|ilh|link-wikidata|link-wd": _link(("d", 3), (1, 2)),
    "tsl|translink": _link((4,), (3, 2)),
    "ill|illm|interlanguage link|interlanguage link multi": _interlanguage,
    "w|wikidatalink|stl|sort": first(2, 1),
    "仮リンク": first("label", 1),
    "地区用词|地區用詞|地区用语|地區用語|地区用词2|地區用詞2|地区用词3|地區用詞3": _regional,
    "sortname": lambda given: given[1] + (f" {given[2]}" if given[2] else ""),
    "fb|fbw|flag|flagcountry|flagu|flaglink|国旗|國旗": country,
    # Styles, and maintenance notes that wrap the words in question
    "nowrap|nobr|nobreak|nobold|noitalic|small|smaller|big|larger|large|huge|sub|em|strong|bold|b|i|u": first(1),
    "underline|del|code|mono|kbd|var|mvar|math|smallcaps|sc|abbr|tooltip|h:title|vanchor|visible anchor": first(1),
    "red|green|blue|gray|grey|highlight|专名|專名|专|專|着重|著重|snamei|sname|示亡号|示亡號|tq": first(1),
    "fact|citation needed|cn span|citation needed span|来源请求|來源請求|請求來源|请求来源": first("text", 1),
    "查证请求|查證請求|原创研究inline|可疑": first("text"),
    "color|colour|fontcolor|font color|resize|font|bg|background color|顏色|颜色": lambda given: (
        given["text"] or given.last()
    ),
    "sup": between("<sup>", "</sup>", 1),
    "書|书|書名|书名|《》": between("《", "》", 1),
    "〈〉|angbr": between("〈", "〉", 1),
    "keypress|key press": joined("+"),
    "hlist": joined("、"),
    # Quotations and lists, which stand on lines of their own
    "quote|quotation|blockquote|cquote|quote box|quotebox|poem quote|poemquote|引用|引文|center": between(
        BREAK, BREAK, "text", "quote", 1
    ),
    "rquote": between(BREAK, BREAK, "text", 2),
    "plainlist|flatlist|columns-list|col-list": lambda given: f"\n{given.last()}\n",
    "ubl|unbulleted list|bulleted list|ordered list": lambda given: BREAK.join(["", *given.positional(), ""]),
    # Numbers and dates
    "formatnum|nts|commas|lc|uc|lcfirst|ucfirst|format price|#formatdate|#dateformat": first(1),
    "convert|cvt|单位转换|單位轉換": _measurement,
    "val": _value,
    "e|×10^|x10^": between("×10<sup>", "</sup>", 1),
    "10^": between("10<sup>", "</sup>", 1),
    "frac|sfrac|fraction|分数|分數": _fraction,
    "isbn": between("ISBN ", "", 1),
    "circa|c.": lambda given: in_script("约", given.variant) + given[1],
    "as of": lambda given: given["alt"] or f"截至{_date(given)}",
    "date|dts|start date|end date|birth date|death date|birth date and age|death date and age|bda|dda": _date,
    "start date and age|release date|release date and age|birth year and age|death year and age": _date,
    "bd": _lifespan,
    # Characters
    "!": constant(escape_markup("|")),
    "=": constant(escape_markup("=")),
    "'|`": constant(escape_markup("'")),
    "'s": constant(escape_markup("'s")),
    "〈": constant("〈"),
    "〉": constant("〉"),
    "《": constant("《"),
    "》": constant("》"),
    "·|dot|•|middot": constant("·"),
    "ndash|en dash|snd|spnd|spaced ndash": constant("–"),
    "mdash|em dash|—": constant("—"),
    "nbsp|sp|space|spaces|thinsp": constant(" "),
    "-|br|break|clear|pb": constant(BREAK),
    "end|end box|s-end|!)": constant("\n|}"),
}
_RENDERERS = {name: renderer for names, renderer in (_GROUPS | subjects.GROUPS).items() for name in names.split("|")}
# Templates that exist once for each language: lang-en, link-ja, IPA-de. The hole stands for the language's name.
_FAMILIES = {
    "lang": between(HOLE, "", 1, "text", "c", "s", "t"),
    "link": _RENDERERS["le"],
    "ilh": _RENDERERS["le"],
    "internal link helper": _RENDERERS["le"],
    "ipa": between(HOLE, "", 1),
    "script": first(1),
}
_FAMILY = re.compile(rf"({'|'.join(_FAMILIES)})[-/].")


@lru_cache(maxsize=8192)
def find_renderer(name: str) -> Renderer | None:
    """The renderer of a template, or None if the template is not part of a sentence."""
    # Case matters here: JPN and JPN-1889 are the country, and jpn is its language.
    if nation := COUNTRIES.get(name.strip().rstrip("-0123456789")):
        return _nation(nation)
    name = name.strip().replace("_", " ").lower()
    if renderer := _RENDERERS.get(name):
        return renderer
    family = _FAMILY.match(name)
    return _FAMILIES[family[1]] if family else None
