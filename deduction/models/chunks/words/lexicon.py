"""Lemmas and classes of English words."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from deduction.models.chunks.words.tags import ADJECTIVES, BE, NOUNS, VERBS, plain
from deduction.models.chunks.words.wordnet import WordNet

_IRREGULAR_VERBS = """
arise arose arisen, bear bore borne born, become became, begin began begun, bind bound, bite bit bitten,
break broke broken, breed bred, bring brought, build built, buy bought, catch caught, choose chose chosen,
come came, do does did done, draw drew drawn, drink drank drunk, drive drove driven, eat ate eaten,
fall fell fallen, feed fed, feel felt, find found, forbid forbade forbidden, forget forgot forgotten,
freeze froze frozen, get got gotten, give gave given, go goes went gone, grow grew grown,
have has had 've, hear heard, hide hid hidden, hold held, keep kept, know knew known, lead led,
leave left, lie lying, die dying, lose lost, make made, mean meant, meet met, pay paid, rise rose risen,
run ran, say said, see saw seen, seek sought, sell sold, send sent, show shown, sing sang sung, sit sat,
sleep slept, speak spoke spoken, spend spent, stand stood, steal stole stolen, take took taken,
teach taught, tell told, think thought, throw threw thrown, undergo underwent undergone,
understand understood, wear wore worn, win won, write wrote written
"""
_IRREGULAR_NOUNS = "child children, foot feet, man men, mouse mice, tooth teeth, woman women, species species"
_IRREGULAR = {
    part: {form: lemma for lemma, *forms in map(str.split, text.split(",")) for form in forms}
    for part, text in (
        ("verb", f"be {' '.join(BE)},{_IRREGULAR_VERBS}"),
        ("noun", _IRREGULAR_NOUNS),
        ("adj", "good better best"),
    )
}
_CLIPPED = {"n't": "not", "ca": "can", "wo": "will", "'ll": "will", "'d": "would"}
_ENDINGS = {"NNS": "s", "VBZ": "s", "VBD": "ed", "VBN": "ed", "VBG": "ing", "JJR": "er", "JJS": "est"}
_BASES = {"NN": "noun", "VB": "verb", "VBP": "verb", "JJ": "adj"}
_SILENT_E = re.compile(
    r"(?:[vc]it|uad|uid|uir|[^aeiou](?:at|id|ad|ud|ur|ir|in|ut|ar|ib|ak|ik|ok|om)|[cvuz]|[^s]s|[^aeiourl]l|[dr]g)$"
)


class Lexicon:
    """WordNet, and two lists from a treebank: uninflected words, and capitalised words that are no names."""

    def __init__(
        self, bases: Mapping[str, Iterable[str]], capitalised: Iterable[str], wordnet: WordNet | None
    ) -> None:
        self.bases = {part: frozenset(bases[part]) for part in _IRREGULAR}
        self.capitalised = frozenset(capitalised)
        self.wordnet = wordnet
        self._readings = lru_cache(maxsize=1 << 16)(self._look_up)
        self._classes: dict[tuple[str, str], str | None] = {}

    @classmethod
    def learn(cls, words: Iterable[tuple[str, str]], wordnet: WordNet | None) -> "Lexicon":
        """From pairs of a word and its tag."""
        bases: dict[str, set[str]] = {part: set() for part in _IRREGULAR}
        capitalised = set()
        for form, tag in words:
            if tag in _BASES and form.isalpha() and form.islower():
                bases[_BASES[tag]].add(form)
            elif form.istitle() and form.isalpha() and tag != "NNP":
                capitalised.add(form)
        return cls(bases, capitalised, wordnet)

    def lemma(self, form: str, tag: str) -> str:
        if tag in ("NNP", "NNPS") or form == "I":
            return form
        word = plain(form)
        if tag in ("MD", "RB"):
            return _CLIPPED.get(word, word)
        if (part := part_of(tag)) is None or (tag not in _ENDINGS and tag != "VBP"):
            return word
        if tag == "VBP":
            return "be" if word in BE else "have" if word == "'ve" else word
        if word in _IRREGULAR[part]:
            return _IRREGULAR[part][word]
        if self.wordnet and word in self.wordnet.irregular[part]:
            return self.wordnet.irregular[part][word].split()[0]
        stems = list(_stems(word, _ENDINGS[tag]))
        for known in (self.wordnet.index[part] if self.wordnet else (), self.bases[part]):
            if found := next((stem for stem in stems if stem in known), None):
                return found
        return stems[0] if stems else word

    def possible_tags(self, word: str) -> frozenset[str]:
        """The tags under which WordNet knows a word, but for those that are very rare."""
        readings = self._readings(word)
        least = max(readings.values(), default=0) // 30
        return frozenset(tag for tag, frequency in readings.items() if frequency >= least)

    def is_mostly_verb(self, word: str) -> bool:
        """Whether a word is a verb at least half as often as it is anything else."""
        readings = self._readings(word)
        return any(tag in VERBS and 2 * own >= max(readings.values()) for tag, own in readings.items())

    def is_name(self, form: str) -> bool:
        """Whether a word has a capital, and is a common word neither in the treebank nor in WordNet."""
        if self.wordnet is None or not (form.isalpha() and form.istitle()) or form in self.capitalised:
            return False
        word = form.lower()
        return self._readings(word) in ({}, {"NN": 0}) and not any(
            word in bases for bases in self.bases.values()
        )

    def _look_up(self, word: str) -> dict[str, int]:
        """The frequency of the lemma behind each tag that a word can have."""
        if self.wordnet is None:
            return {}
        ending = "ing" if word.endswith("ing") else "s" if word.endswith("s") else "ed"
        lemmas = {tag: (word, part) for tag, part in (*_BASES.items(), ("RB", "adv"))}
        for tag in _ENDINGS:
            if (tag not in VERBS or _ENDINGS[tag] == ending) and (lemma := self.lemma(word, tag)) != word:
                lemmas[tag] = lemma, str(part_of(tag))
        index, frequencies = self.wordnet.index, self.wordnet.frequencies
        return {
            tag: frequencies[lemma, part] for tag, (lemma, part) in lemmas.items() if lemma in index[part]
        }

    def class_of(self, lemma: str, tag: str) -> str | None:
        """The WordNet class of a noun or a verb, if it has one."""
        part = part_of(tag)
        if self.wordnet is None or part not in ("noun", "verb") or lemma not in self.wordnet.index[part]:
            return None
        if (lemma, part) not in self._classes:
            self._classes[lemma, part] = self.wordnet.class_of(lemma, part)
        return self._classes[lemma, part]


def part_of(tag: str) -> str | None:
    return "noun" if tag in NOUNS else "verb" if tag in VERBS else "adj" if tag in ADJECTIVES else None


def _stems(word: str, ending: str) -> Iterator[str]:
    """What a regular form may come from, the likeliest first."""
    stem = word.removesuffix(ending)
    if stem == word or len(stem) < 2:
        return
    if ending == "s":
        if stem.endswith("ie") and len(stem) > 3:
            yield stem[:-2] + "y"
        if stem.endswith(("sse", "xe", "che", "she")):
            yield stem[:-1]
        yield from (stem, stem.removesuffix("e"))
    elif stem.endswith("i") and ending != "ing":
        yield from (stem[:-1] + "y", stem + "e", stem)[:: 1 if len(stem) > 2 else -1]
    elif stem[-1] == stem[-2] and stem[-1] not in "eo":
        yield from (stem, stem[:-1]) if stem[-1] in "lsfzd" else (stem[:-1], stem)
    else:
        short = re.fullmatch(r"[^aeiou]*[aeiou][^aeiouwxy]", stem)
        yield from (stem + "e", stem) if short or _SILENT_E.search(stem) else (stem, stem + "e")
