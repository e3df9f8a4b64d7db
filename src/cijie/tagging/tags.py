"""The tags, and what is known of a word before its context is read."""

NEWEST_TAGGER = 2
TAGGER = "tagger"  # a compiled method has an array of this name, with the version, if one was asked for
_TAGS = "n v a d r m q p c u f s t w vn an ad vd nr ns nt nz"
TAGS = _TAGS.split()
NUMBER, MARK, FOREIGN, TIME = map(TAGS.index, ("m", "w", "nz", "t"))
KINDS = ("nr", "ns", "nt")  # of names. They stand together in TAGS
# How jieba, HanLP and LAC also spell those kinds.
KIND_ALIASES = dict.fromkeys(("nrt", "nrfg", "nrf", "nrj", "nr1", "nr2", "PER"), "nr") | {
    "nsf": "ns",
    "LOC": "ns",
    "ORG": "nt",
}
KIND_ALIASES |= dict.fromkeys(("ntc", "nth", "nto", "nts", "ntu"), "nt")
FIRST_KIND = TAGS.index(KINDS[0])

# A word's facts are one integer, which is 0 for an unknown word. From the low bits up, it has the usual tag and the
# second commonest (both counted from 1), two bits of sureness, and the COMMON flag.
TAG_BITS = 5
TAG_MASK = (1 << TAG_BITS) - 1
SURENESS_SHIFT, SURE = 2 * TAG_BITS, 3  # a sure word has its usual tag in any context
COMMON = 1 << SURENESS_SHIFT + 2  # a common word has features of its own


def facts_of(usual: int, second: int | None, sureness: int, is_common: bool) -> int:
    second_number = 0 if second is None else second + 1
    common_flag = COMMON if is_common else 0
    return (usual + 1) | (second_number << TAG_BITS) | (sureness << SURENESS_SHIFT) | common_flag
