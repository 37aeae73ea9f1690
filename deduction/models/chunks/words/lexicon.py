"""Lemmas and classes of English words."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from deduction.models.chunks.words.closed_classes import CLOSED_CLASSES, is_symbol
from deduction.models.chunks.words.inflection import IRREGULAR, PARTICIPLES, PAST_TENSES, stems_of
from deduction.models.chunks.words.tags import ADJECTIVES, BE, NOUNS, VERBS, plain
from deduction.models.chunks.words.usage import Usage
from deduction.models.chunks.words.wordnet import WordNet

_CLIPPED = {"n't": "not", "ca": "can", "wo": "will", "'ll": "will", "'d": "would"}
_ENDINGS = {"NNS": "s", "VBZ": "s", "VBD": "ed", "VBN": "ed", "VBG": "ing", "JJR": "er", "JJS": "est"}
_BASES = {"NN": "noun", "VB": "verb", "VBP": "verb", "JJ": "adj"}
_INFLECTED = {"NN": 0.7, "NNS": 0.3, "VBZ": 0.1, "VBG": 0.15, "JJR": 0.1, "JJS": 0.1}
_INFLECTED |= dict.fromkeys(("VB", "VBP", "VBD", "VBN"), 0.35)
"""Roughly, the share of a lemma's uses that have the spelling of each tag."""
_MASS = ("04", "13", "27")
"""The lexicographer files noun.act, noun.food and noun.substance."""
_COMMON = 2
"""The uses in WordNet's tagged texts that make a word an everyday one."""


class Lexicon:
    """WordNet, and two lists from a treebank: uninflected words, and capitalised words that are no names.

    `usage` has a third, the verbs that report a clause.
    """

    def __init__(
        self,
        bases: Mapping[str, Iterable[str]],
        capitalised: Iterable[str],
        wordnet: WordNet | None,
        reporting: Iterable[str] = (),
    ) -> None:
        self.bases = {part: frozenset(bases[part]) for part in IRREGULAR}
        self.capitalised = frozenset(capitalised)
        self.wordnet, self.usage = wordnet, Usage(wordnet, reporting)
        self._readings = lru_cache(maxsize=1 << 16)(self._look_up)
        self._classes: dict[tuple[str, str], str | None] = {}

    @classmethod
    def learn(cls, words: Iterable[tuple[str, str]], wordnet: WordNet | None) -> "Lexicon":
        """From pairs of a word and its tag."""
        bases: dict[str, set[str]] = {part: set() for part in IRREGULAR}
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
        if (word, tag) == ("'s", "PRP"):
            return "us"
        if tag in ("MD", "RB"):
            return _CLIPPED.get(word, word)
        if (part := part_of(tag)) is None or (tag not in _ENDINGS and tag != "VBP"):
            return word
        if tag == "VBP":
            return "be" if word in BE else "have" if word == "'ve" else word
        if word in IRREGULAR[part]:
            return IRREGULAR[part][word]
        if self.wordnet and word in self.wordnet.irregular[part]:
            return self.wordnet.irregular[part][word].split()[0]
        stems = list(stems_of(word, _ENDINGS[tag]))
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

    def tag_counts(self, word: str) -> dict[str, float]:
        """About how often a word in lower case has each tag in WordNet's tagged texts."""
        counts = dict(self._readings(word))
        # WordNet has an entry for some plurals, such as "cows".
        if counts.get("NNS", -1) >= counts.get("NN", 0) / 2:
            counts.pop("NN", None)
        return {tag: (count + 0.5) * _INFLECTED.get(tag, 1) for tag, count in counts.items()}

    def is_phrase(self, part: str, *words: str) -> bool:
        """Whether WordNet lists these words together, as it does "ice cream" and "pick up"."""
        return self.wordnet is not None and "_".join(words) in self.wordnet.index[part]

    def is_number(self, word: str) -> bool:
        """Whether a word spells a cardinal number."""
        senses = self.wordnet.senses(word, "adj", 1) if self.wordnet else ()
        return any(synonym.isdecimal() for sense in senses for synonym in sense.words)

    def is_technical(self, form: str, *, seen: bool) -> bool:
        """Whether a word is a code, is unknown, or is rare in everyday texts and `seen` in the treebank."""
        word = plain(form)
        if form in ("=", "+", "/", "<", ">", "±"):
            return True
        if is_symbol(form) or word in CLOSED_CLASSES or word in _CLIPPED or not any(map(str.isalpha, form)):
            return False
        if len(word) == 1 or not word.replace(".", "").replace("-", "").isalpha():
            return True
        if self.wordnet and form in self.wordnet.first_names:
            return False
        is_rare = max(self._readings(word).values(), default=0) < _COMMON
        if form[1:] != form[1:].lower() or (form.islower() and not self._readings(word)):
            return is_rare
        return seen and is_rare and (not form.istitle() or form in self.capitalised)

    def is_name(self, form: str) -> bool:
        """Whether a word has a capital, and is a common word neither in the treebank nor in WordNet."""
        if self.wordnet is None or not (form.isalpha() and form.istitle()) or form in self.capitalised:
            return False
        word = form.lower()
        return self._readings(word) in ({}, {"NN": 0}) and not any(
            word in bases for bases in self.bases.values()
        )

    def is_mass_noun(self, word: str) -> bool:
        """Whether a word can name a food, a substance or an activity, which need no determiner."""
        if self.wordnet is None or word.title() in self.wordnet.first_names:
            return False
        return any(sense.file in _MASS for sense in self.wordnet.senses(word, "noun", 2))

    def _look_up(self, word: str) -> dict[str, int]:
        """The frequency of the lemma behind each tag that a word can have."""
        if self.wordnet is None:
            return {}
        ending = "ing" if word.endswith("ing") else "s" if word.endswith("s") else "ed"
        lemmas = {tag: (word, part) for tag, part in (*_BASES.items(), ("RB", "adv"))}
        for tag in _ENDINGS:
            if (tag not in VERBS or _ENDINGS[tag] == ending) and (lemma := self.lemma(word, tag)) != word:
                lemmas[tag] = lemma, str(part_of(tag))
        if word in PAST_TENSES | PARTICIPLES:
            for tag, forms in (("VBD", PAST_TENSES), ("VBN", PARTICIPLES)):
                lemmas.pop(tag, None)
                lemmas |= {tag: (IRREGULAR["verb"][word], "verb")} if word in forms else {}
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
