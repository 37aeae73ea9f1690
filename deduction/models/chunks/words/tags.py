"""The Penn tags, and the words that they do not tell apart."""

from collections.abc import Sequence


def _set(names: str) -> frozenset[str]:
    return frozenset(names.split())


NOUNS = _set("NN NNS NNP NNPS")
FINITE = _set("VBZ VBP VBD MD")
VERBS = FINITE | _set("VB VBG VBN")
ADJECTIVES = _set("JJ JJR JJS")
ADVERBS = _set("RB RBR RBS WRB")
DETERMINERS = _set("DT PDT WDT")
WH = _set("WDT WP WP$ WRB")
PUNCTUATION = _set(", . : `` '' -LRB- -RRB- HYPH NFP")

DAYS = _set("today tomorrow tonight yesterday")
BE = _set("be am is are was were been being 'm 're 's")
GET = _set("get gets got gotten getting")
HAVE = _set("have has had having 've 'd")
DO = _set("do does did")
AUXILIARIES = BE | GET | HAVE | DO

UNIVERSAL = {
    tag: universal
    for universal, tags in {
        "NOUN": _set("NN NNS"),
        "PROPN": _set("NNP NNPS"),
        "PRON": _set("PRP PRP$ WP WP$ EX"),
        "VERB": VERBS - {"MD"},
        "AUX": _set("MD"),
        "ADJ": ADJECTIVES,
        "ADV": ADVERBS,
        "DET": DETERMINERS,
        "ADP": _set("IN RP"),
        "PART": _set("TO POS"),
        "CCONJ": _set("CC"),
        "NUM": _set("CD"),
        "INTJ": _set("UH"),
        "SYM": _set("SYM $ #"),
        "X": _set("FW LS AFX"),
        "PUNCT": PUNCTUATION,
    }.items()
    for tag in tags
}
"""The universal part of speech of each Penn tag."""


def with_prepositions(tags: Sequence[str]) -> list[str]:
    """The Penn Treebank tags every "to" TO, and later treebanks only that of an infinitive, as we do."""
    result, after = list(tags), ""
    for at in reversed(range(len(tags))):
        if tags[at] == "TO" and after not in ("VB", "VBP", "``", "-LRB-", "AFX"):
            result[at] = "IN"
        after = after if tags[at] in ADVERBS else tags[at]
    return result


def plain(form: str) -> str:
    """A word as the lists above spell it."""
    return form.lower().replace("’", "'")
