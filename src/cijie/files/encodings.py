"""Telling UTF-8, UTF-16, GBK and Big5 apart.

Most Big5 is also valid GB18030, so successful decoding proves nothing. Each reading (the sample decoded in one
encoding) is scored by how likely its characters are in Chinese text. The best is taken only if it is both plausible and
far ahead of the next.
"""

import codecs
import math
import re
from collections import Counter
from functools import cache
from typing import NamedTuple

from cijie.errors import InputError
from cijie.files.decoding import canonical_encoding, decode_bytes, decode_chunks, marked_encoding, why_invalid

LINE_ENCODINGS = ("utf-8", "gb18030", "big5hkscs")  # in which a line feed is one byte
HAN_PHRASE = re.compile("[\u4e00-\u9fff]{4}")  # no other encoding, read as UTF-8, gives this by chance
_CANDIDATES = (*LINE_ENCODINGS, "utf-16-le", "utf-16-be")
_SCORED_BYTES = 1 << 15  # the size of the sample that is scored
_LEAD = math.log(300)  # the least log-likelihood ratio between the best reading and the next
_FREQUENT = (
    "，。、：；“”「」《》（）！？的一是不了在人有我他这中大来上国个到说们为子和你地出道也时年得就那要下以生会自着去之过家学"
    "对可她里后小么心多天而能好都然没日于起还发成事只作当想看文无开手十用主行方又如前所本见经头面公同三已老从动两长"
    "知民样现分将外但身些与高意进把法此实回二理美点月明其种声全工己话儿者向情部正名定女问力机给等几很业最间新什打便"
    "位因重被走电四第门相次东政海口使教西再平真听世气信北少关并内加化由却代军产入先山五太水万市眼体别处总才场师书比"
    "住员九笑性通目华报立马命张活难神数件安表原车白应路期叫常提感金何更反合放做系计或司利受光王果亲界及今京务制解各"
    "任至清物台象记边共风战接它许八特觉望直服林题建南度统色字请交爱让认算论百吃义科怎元社术结六功指思非流每青管夫连"
    "远资队跟带花快条院变联言权往展该领传近留红治决周保达办运武半候七必城父强步完深区即求品士转量空众技程江语英基式"
    "李息写识德设据研究网软词港湾省县州议选团产调导项规标"
    "這來國個說們為時會著過學對裡後麼沒於還發當無開見經頭從動兩長樣現將與進實點種聲話兒問機給幾業間電門東聽氣關並內"
    "卻軍產萬體別處總場師書員華報馬張難數車應計親務記邊風戰許覺題統請愛讓認論義術結連遠資隊帶條變聯權該領傳紅決達辦"
    "運強區轉眾語寫識設據網軟詞灣縣議選團調導項規標臺"
)
_ASCII, _FREQUENT_HAN, _COMMON, _RARE, _IMPOSSIBLE = range(5)
# For each class above, the log probability of one character: the class's probability / the characters in it.
_LOG_LIKELIHOOD = [math.log(each) for each in (1 / 100, 0.6 / 500, 0.37 / 4000, 0.03 / 20000, 1e-9)]
_ALPHABET_CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "gb2312")
_FOREIGN_WORD = re.compile(r"(?<![^\W\d_])[^\W\x00-\x7f]{2,}+(?![A-Za-z])")
_VOWELS = frozenset("аеёиоуыэюяіїєαεηιουωάέήίόύώàáèéêëìíòóùúü")
_THREE_BYTES_OR_MORE = re.compile("[^\x00-\u07ff]")
_NOT_ASCII = re.compile(rb"[\x00\x80-\xff]")
_DECLARED = re.compile(rb"""<(?:meta[^>]{0,200}charset|\?xml[^>]{0,80}encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)


class _Reading(NamedTuple):
    score: float
    encoding: str
    is_plausible: bool


def is_ascii(data: bytes) -> bool:
    """Whether the bytes are ASCII without NUL, and so give no evidence of their encoding."""
    return not _NOT_ASCII.search(data)


def choose_encoding(head: bytes, name: str, given: str | None = None) -> str:
    """The encoding of a file that begins with `head`: by its byte-order mark, else --encoding, else detection."""
    if marked := marked_encoding(head):
        return marked
    given = given and canonical_encoding(given)
    if given and _is_surely_utf8(head):  # one --encoding covers all files, of which some may be UTF-8
        return "utf-8"
    if given and given not in ("utf-16", "utf-32"):
        return given
    if given:
        return max(_read_as(head[:_SCORED_BYTES], f"{given}-{order}") for order in ("le", "be")).encoding
    first = _NOT_ASCII.search(head)
    if not first:
        return "utf-8"
    sample = head[first.start() & ~1 :][:_SCORED_BYTES] if first.start() > _SCORED_BYTES // 2 else head[:_SCORED_BYTES]
    if _is_utf8(sample):
        return "utf-8"
    others = [line for line in sample.splitlines(keepends=True) if not _is_surely_utf8(line)]
    # Lines of UTF-8 are recognised one by one while decoding, so only the other lines are scored.
    has_utf8_lines = b"\0" not in sample and sum(map(len, others)) < len(sample)
    readings = _readings(b"".join(others), LINE_ENCODINGS) if has_utf8_lines else _readings(sample, _CANDIDATES)
    text, best = _valid_utf8(sample), readings[0]
    is_ambiguous = text and _may_be_gbk(text) and _VOWELS & set(text.lower())  # UTF-8 да has the bytes of GBK 写邪
    if _is_sure(readings) and not is_ambiguous:
        return best.encoding
    if has_utf8_lines or (text is not None and (best.encoding == "utf-8" or not best.is_plausible)):
        return "utf-8"
    if declared := _DECLARED.search(head[:4096]):
        return canonical_encoding(declared[1].decode())
    likeliest = " or ".join(
        each.encoding for each in readings if each.is_plausible or (is_ambiguous and each.encoding == "utf-8")
    )
    guess = f"it may be {likeliest}" if likeliest else "it does not look like Chinese in UTF-8, UTF-16, GBK or Big5"
    raise InputError(f"the encoding of {name} is unsure ({guess}): name it with --encoding")


def line_encoding(line: bytes, usual: str) -> str:
    """The encoding of a line, or of the start of one, in a file that is mostly in the usual one."""
    sample = line[:_SCORED_BYTES]
    text = _valid_utf8(sample)
    if text is not None and (usual == "utf-8" or _is_utf8_line(text, sample, usual)):
        return "utf-8"
    readings = _readings(sample, LINE_ENCODINGS)
    best = readings[0].encoding
    if best == "utf-8" or not (_is_sure(readings) and _is_valid(sample, best)):
        return usual
    return best if _han_count(next(decode_chunks([sample], best))) > 1 else usual


def _is_utf8_line(text: str, sample: bytes, usual: str) -> bool:
    """Whether a line that is valid UTF-8 really is UTF-8, in a file of another encoding.

    A few short GBK and Big5 words are valid UTF-8 too, but read as rare characters, or as one character and a letter.
    """
    others = [each for each in text if not each.isascii() and each != "\ufeff"]
    if HAN_PHRASE.search(text) or any("\U0001f300" <= each <= "\U0001faff" for each in others):  # or an emoji
        return True
    if not _is_valid(sample, usual) or "€" in decode_bytes(sample, usual):  # € is an unpaired last byte, 0x80
        return max(others, default="") >= "\u0800"
    rare = [each for each in others if _class_of(each) > _COMMON]
    is_chinese = len(others) - len(rare) + _han_count("".join(rare)) >= max(2, 0.6 * len(others))
    return is_chinese and _read_as(sample, "utf-8").score - _read_as(sample, usual).score >= (_LEAD if rare else 0)


def _readings(sample: bytes, encodings: tuple[str, ...]) -> list[_Reading]:
    return sorted((_read_as(sample, each) for each in encodings), reverse=True)


def _is_sure(readings: list[_Reading]) -> bool:
    return readings[0].is_plausible and readings[0].score - readings[1].score >= _LEAD


def _is_valid(sample: bytes, encoding: str) -> bool:
    text = "".join(decode_chunks([sample], encoding))
    return not why_invalid(text[: -3 if len(sample) == _SCORED_BYTES else None], encoding)


def _han_count(text: str) -> int:
    return len(re.findall("[\u4e00-\u9fff]", text))


def _valid_utf8(sample: bytes) -> str | None:
    try:
        return codecs.getincrementaldecoder("utf-8")().decode(sample)  # the sample may stop inside a character
    except UnicodeDecodeError:
        return None


def _is_surely_utf8(head: bytes) -> bool:
    """Text in another encoding hardly ever decodes as valid UTF-8 with two Han characters in it."""
    return _han_count(_valid_utf8(head[:_SCORED_BYTES]) or "") >= 2


def _is_utf8(sample: bytes) -> bool:
    text = _valid_utf8(sample)
    if text is None:
        return False
    if "\0" in text or text.isascii():  # UTF-16 without a byte-order mark can be valid UTF-8
        return any(_class_of(each) == _FREQUENT_HAN for each in text)
    if _THREE_BYTES_OR_MORE.search(text):
        return True
    # A few GBK words are valid UTF-8 by chance (学习 reads as ѧϰ), but not as the letters of any one language.
    others = "".join({each for each in text if not each.isascii()})
    return any(_encodes(others, page) for page in _ALPHABET_CODE_PAGES) and not _may_be_gbk(text)


def _may_be_gbk(text: str) -> bool:
    """Whether text read as UTF-8 has a non-Latin or accented word, yet its bytes are all common characters in GBK.

    For example, GBK 谢谢 reads as лл.
    """
    others = {each for each in text if not each.isascii()}
    is_chinese = all(b"\xb0" <= (pair := each.encode()) < b"\xd8" and pair[1] > 0xA0 for each in others)
    return is_chinese and bool(_FOREIGN_WORD.search(text))


def _encodes(text: str, encoding: str) -> bool:
    return b"?" not in text.encode(encoding, "replace")


def _read_as(sample: bytes, encoding: str) -> _Reading:
    text = next(decode_chunks([sample], encoding))
    counts = [0] * len(_LOG_LIKELIHOOD)
    for character, count in Counter(text).items():
        counts[_class_of(character)] += count
    others = sum(counts) - counts[_ASCII]
    is_plausible = (
        counts[_FREQUENT_HAN] + counts[_COMMON] >= 0.7 * others
        and (others < 50 or counts[_FREQUENT_HAN] >= 0.12 * others)  # Korean reads as common but infrequent Han
        and bool(text)
    )
    return _Reading(sum(map(float.__mul__, _LOG_LIKELIHOOD, map(float, counts))), encoding, is_plausible)


@cache
def _class_of(character: str) -> int:
    if character < " " or "\ud800" <= character <= "\udfff":
        return _ASCII if character in "\t\n" else _IMPOSSIBLE
    if character.isascii():
        return _ASCII
    if character in _FREQUENT:
        return _FREQUENT_HAN
    # GB2312 and Big5 each have a range for the characters in common use.
    in_gb = character.encode("gb2312", "ignore")
    in_big5 = character.encode("cp950", "ignore")
    is_mark = character in "\u3000—…·‘’『』【】" or "！" <= character <= "～"
    return _COMMON if is_mark or b"\xb0" <= in_gb < b"\xd8" or b"\xa4" <= in_big5 < b"\xc6\x7f" else _RARE
