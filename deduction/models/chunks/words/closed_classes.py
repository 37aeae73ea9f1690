"""The tags of function words and punctuation, which no treebank is needed to know."""

import unicodedata
from collections.abc import Mapping, Sequence

from deduction.models.chunks.words.tags import plain

_WORDS = {
    "PRP": """i you he she it we they me him us them myself yourself himself herself itself ourselves
        yourselves themselves oneself hers ours yours theirs""",
    "PRP$": "my your our their its",
    "PRP$ PRP:0.05": "his",
    "PRP$ PRP": "her",
    "PRP NN:0.1": "mine",
    "NN": """anybody anyone anything everybody everyone everything nobody nothing somebody someone something
        none""",
    "NN RB:0.001": "today tomorrow tonight yesterday",
    "WP": "who whom whoever",
    "WP WDT:0.5": "what whatever",
    "WDT": "which whichever",
    "WP$": "whose",
    "WRB": "why how when where whenever wherever",
    "DT": "the an every another this these those some any each",
    "DT SYM:0.001 NN:0.001 LS:0.001 FW:0.001": "a",
    "DT RB:0.1 UH:0.1 NN:0.001": "no",
    "DT PDT RB:0.1": "all",
    "DT CC:0.5 PDT:0.1 RB:0.01": "both either neither",
    "IN WDT DT:0.5 RB:0.01": "that",
    "EX RB": "there",
    "CC": "and or nor",
    "CC IN:0.01 RB:0.001": "but",
    "TO IN": "to",
    "IN RB:0.001 FW:0.001": """of at from with into onto upon during among amongst against toward towards
        despite via because although unless whether if whereas until till than beside amid""",
    "IN RB:0.01 JJ:0.001": """for without within between beneath beyond underneath throughout after
        before since as though under above below behind across""",
    "IN RP:0.2 RB:0.05 FW:0.001": "in on by through",
    "IN RP:0.5 RB:0.3": "over about around along",
    "RP IN:0.3 RB:0.3 JJ:0.01": "up down out off",
    "IN NN:0.05": "while",
    "MD": "'ll shall could should would must ought",
    "MD NN:0.01": "can will might",
    "MD NNP:0.05": "may",
    "MD VBD:0.5": "'d",
    "RB": "n't not never",
    "VB": "be",
    "VBN": "been",
    "VBG NN:0.01": "being",
    "VBZ": "is has does",
    "VBP": "am are 'm 're",
    "VBD": "was were did",
    "VBP VB": "have do 've",
    "VBD VBN": "had got",
    "POS VBZ PRP:0.01": "'s",
}
CLOSED_CLASSES: Mapping[str, Mapping[str, float]] = {
    word: {tag: float(weight or 1) for tag, _, weight in (own.partition(":") for own in tags.split())}
    for tags, words in _WORDS.items()
    for word in words.split()
}
"""The tags of each function word, the likeliest first, each with a weight."""

SUBORDINATORS = frozenset(
    ["that", "because", "although", "though", "unless", "whether", "if", "whereas", "while"]
)
ALSO_SUBORDINATORS = frozenset(
    ["after", "before", "since", "until", "till", "as", "than", "for", "like", "once", "so"]
)
"""These introduce a noun phrase or a clause."""

_BEFORE_IS = frozenset(["he", "she", "it", "that", "who", "what", "there", "here", "where", "how", "let"])
"""After these, 's is no possessive."""

_SIGNS = frozenset("%‰&#@§¶*†‡/\\'’′″-‐‑_·°©®™")
"""Unicode counts these as punctuation or as pictures, and a treebank may count them as words."""
_TAGS = {"Ps": "-LRB-", "Pe": "-RRB-", "Pi": "``", "Pf": "''", "Pd": ":"}
_MARKS = {**dict.fromkeys(".!?‼⁇⁈⁉‽。！？", "."), **dict.fromkeys(",，、", ","), **dict.fromkeys(":;…", ":")}


def closed_tags(forms: Sequence[str], at: int) -> Mapping[str, float]:
    """The tags of a function word; none for another word, an acronym, or a part of a hyphenated word."""
    form, word = forms[at], plain(forms[at])
    after = plain(forms[at + 1]) if at + 1 < len(forms) else ""
    if after == "n't" and word in ("ca", "wo", "sha"):
        return {"MD": 1.0}
    is_acronym = form[1:] != form[1:].lower() and not "".join(forms).isupper()
    if is_acronym or "-" in forms[max(at - 1, 0) : at + 2] or form == "i":
        return {}
    before = plain(forms[at - 1]) if at else ""
    if word == "'s" and before in _BEFORE_IS:
        return {"PRP" if before == "let" else "VBZ": 1.0}
    if (word, after) == ("about", "to"):
        return {"JJ": 1.0, "RB": 0.1}
    return CLOSED_CLASSES.get(word, {})


def is_symbol(form: str) -> bool:
    """Whether a token has no letter and no digit."""
    return not any(map(str.isalnum, form))


def punctuation_tags(forms: Sequence[str]) -> dict[int, str]:
    """The tag of each token that can only be punctuation, by its position. An emoji counts as such."""
    found, quotes = {}, 0
    for at, form in enumerate(forms):
        if form == '"':
            # A single mark closes a quotation, unless it opens the sentence.
            opens = quotes % 2 == 0 and (at == 0 or '"' in forms[at + 1 :])
            found[at], quotes = "``" if opens else "''", quotes + 1
        elif (
            form == ":" and forms[at - 1][-1].isdecimal() and "".join(forms[at + 1 : at + 2])[:1].isdecimal()
        ):
            continue  # A ratio, or a time of day.
        elif is_symbol(form) and (tag := _punctuation_tag(form)):
            found[at] = tag
    return found


def _punctuation_tag(form: str) -> str | None:
    if form in ("``", "''"):
        return form
    if len(form) > 1 and set(form) in ({"."}, {"-"}):
        return ":"
    if _SIGNS.issuperset(form) or form == "–":
        return None
    if form[0] in _MARKS:
        return _MARKS[form[0]]
    category = unicodedata.category(form[0])
    return _TAGS.get(category, "NFP") if category[0] == "P" or category in ("So", "Sk") else None
