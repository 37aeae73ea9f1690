"""The likely ways to tag and chunk a sentence of everyday English, by a finite-state grammar of groups.

A reading gives a word its tag, its kind of group, and whether it joins the group before it. Its weight is
that of the tag for the word, times that of following the readings before it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from deduction.models.chunks.chunking.groups import Chunk
from deduction.models.chunks.words import (
    ADJECTIVES,
    ADVERBS,
    ALSO_SUBORDINATORS,
    AUXILIARIES,
    BE,
    DAYS,
    DO,
    FINITE,
    GET,
    HAVE,
    NOUNS,
    PUNCTUATION,
    SUBORDINATORS,
    VERBS,
    Lexicon,
    plain,
)

MAX_HYPOTHESES = 16
_UNFORESEEN = 0.01
"""The weight of a step that a trained chunker takes and this grammar does not have."""

_OPENERS = frozenset({"DT", "PRP$", "WDT", "WP$"})
_PRONOUNS = frozenset({"PRP", "WP", "EX"})
_ARTICLES = frozenset({"a", "an", "the", "every", "no"})
_SINGULAR = frozenset({"a", "an", "this", "that", "every", "each", "another"})
_PLURAL = frozenset({"these", "those", "both", "many", "several"})
_CAUSATIVES = frozenset({"let", "make", "help", "see", "hear", "watch", "feel", "have"})


class Reading(NamedTuple):
    """`kind` is empty for punctuation between groups."""

    tag: str
    kind: str
    joins: bool


Readings = tuple[Reading, ...]
_END = Reading(".", "", joins=False)


class Hypothesis(NamedTuple):
    """The tags and the chunks of a sentence, with the logarithm of their weight."""

    score: float
    tags: list[str]
    chunks: list[Chunk]


class Hypotheses:
    """`weights` has the possible tags of each word."""

    def __init__(
        self, forms: Sequence[str], weights: Sequence[Mapping[str, float]], lexicon: Lexicon
    ) -> None:
        self._words, self._weights, self._lexicon = list(map(plain, forms)), weights, lexicon

    def best(self, least: float) -> list[Hypothesis]:
        """The best few whose score is above `least`, best first, by a beam search."""
        beam: list[tuple[float, Readings]] = [(0.0, ())]
        for at, weights in enumerate(self._weights):
            options = [(own, weight * weights[own.tag]) for own, weight in self._readings(at)]
            longer = (
                (score + math.log(step * weight), (*before, own))
                for score, before in beam
                for own, weight in options
                if (step := self._step(before, own))
            )
            beam = sorted((own for own in longer if own[0] > least), reverse=True)[: 2 * MAX_HYPOTHESES]
        ended = [(score + math.log(step), own) for score, own in beam if (step := self._step(own, _END))]
        return [
            Hypothesis(score, [own.tag for own in readings], _chunks(readings))
            for score, readings in sorted(ended, reverse=True)[:MAX_HYPOTHESES]
        ]

    def score(self, tags: Sequence[str], chunks: Sequence[Chunk]) -> float:
        """That of tags and chunks from elsewhere."""
        owners = {word: chunk for chunk in chunks for word in chunk.words}
        readings, score = list[Reading](), 0.0
        for word, tag in enumerate(tags, 1):
            chunk = owners.get(word)
            own = Reading(tag, chunk.kind if chunk else "", chunk is not None and word - 1 in chunk.words)
            weight = dict(self._readings(word - 1)).get(own, 0.0) * self._weights[word - 1].get(tag, 0.0)
            score += math.log(weight * self._step(tuple(readings), own) or _UNFORESEEN**2)
            readings.append(own)
        return score + math.log(self._step(tuple(readings), _END) or _UNFORESEEN)

    def _readings(self, at: int) -> Iterator[tuple[Reading, float]]:
        for tag in self._weights[at]:
            for kind, weight in self._kinds(at, tag).items():
                yield Reading(tag, kind, joins=False), weight
                if kind in ("noun", "verb", "adj", "adv"):
                    yield Reading(tag, kind, joins=True), weight

    def _kinds(self, at: int, tag: str) -> dict[str, float]:
        word, after = self._words[at], self._words[at + 1 : at + 2]
        if tag in ("CC", ","):
            return {"cc" if tag == "CC" else "": 1, "noun": 0.3}
        if tag in PUNCTUATION:
            return {"noun": 1, "adj": 1} if tag == "HYPH" else {"": 1}
        if tag == "IN" and word in SUBORDINATORS:
            return {"prep" if after == ["of"] else "compl": 1}
        if tag in ("IN", "RP"):
            return {"prep": 1, "compl": 0.5} if word in ALSO_SUBORDINATORS else {"prep": 1}
        if tag == "WRB":
            return {"noun" if word == "how" and after in (["many"], ["much"]) else "adv": 1}
        if tag in ADVERBS:
            return {"adv": 1, "verb": 1, "adj": 1, "noun": 0.5}
        if tag in ADJECTIVES:
            return {"adj": 1, "noun": 1}
        if tag in ("VBN", "VBG"):
            return {"verb": 1, "noun": 0.05}
        return {"verb" if tag in VERBS or tag == "TO" else "adv" if tag == "UH" else "noun": 1}

    def _step(self, before: Readings, own: Reading) -> float:
        if not own.joins:
            return (self._ending(before) if before else 1.0) * self._beginning(before, own)
        if not before or before[-1].kind != own.kind:
            return 0.0
        if "HYPH" in (own.tag, before[-1].tag):
            return float(own.tag != before[-1].tag)
        if own.kind == "noun":
            return self._in_noun_group(before, own.tag)
        if own.kind == "verb":
            return float(
                own.tag in self._awaited(before) or (own.tag in ADVERBS and bool(self._awaited(before)))
            )
        # "very old" and "very often", but not "never happy".
        is_degree = before[-1].tag in ADVERBS - {"WRB"} and self._words[len(before) - 1] not in ("not", "n't")
        return 0.0 if not is_degree else 1.0 if own.kind == "adj" else 0.5

    def _awaited(self, before: Readings) -> tuple[str, ...]:
        """The tags of the verbs that can go on with the last group."""
        at = len(before) - 1
        while before[at].tag in ADVERBS and before[at].joins:
            at -= 1
        tag, word = before[at].tag, self._words[at]
        if before[at].kind != "verb":
            return ()
        if tag in ("MD", "TO") or (word in DO and not before[at].joins):
            return ("VB",)
        return ("VBN", "VBG") if word in BE else ("VBN",) if word in HAVE | GET else ()

    def _in_noun_group(self, before: Readings, tag: str) -> float:
        last, (previous, word) = before[-1].tag, self._words[len(before) - 1 : len(before) + 1]
        if last in _PRONOUNS or tag in _PRONOUNS or tag in ("PDT", "WRB"):
            return 0.0
        if tag in ("CC", ","):
            # "a black and white cat", and seldom "sea and land animals".
            return 1.0 if last in ADJECTIVES | {"CD", "VBN"} else 0.1 * (last == "NN" and tag == "CC")
        if last in ("CC", ","):
            return float(
                tag == before[-2].tag or {tag, before[-2].tag} <= ADJECTIVES | ADVERBS | {"VBN", "NN"}
            )
        if tag in _OPENERS or last == "PDT":
            return float(tag in _OPENERS and last == "PDT")
        if tag == "POS":
            return float(last in NOUNS)
        if last in ADVERBS:
            return float(tag not in NOUNS)
        if word in DAYS or (previous in DAYS and not self._lexicon.usage.is_time(word)):
            return 0.0
        if last not in NOUNS:
            is_date = last == "JJ" and self._lexicon.usage.is_time(word)
            return 0.1 if tag == "NNP" and last != "DT" and not is_date else 1.0
        if tag not in NOUNS:
            return 0.1 if tag == "CD" else 0.003
        if self._lexicon.is_phrase("noun", previous, self._lexicon.lemma(word, tag).lower()):
            return 1.0
        if previous.endswith("day") and all(map(self._lexicon.usage.is_time, (previous, word))):
            return 1.0
        if tag.startswith("NNP"):
            if self._lexicon.usage.is_time(word) and not self._lexicon.usage.is_time(previous):
                return 0.003
            return 1.0 if last == "NNP" else 0.3 if self._lexicon.usage.is_person(previous) else 0.02
        if last == "NNP" and "JJ" in self._lexicon.possible_tags(previous) and len(before) > 1:
            return 0.2
        # A Latin plural such as "data" modifies a noun as freely as a singular does.
        return (
            0.2
            if (last == "NN" or (last == "NNS" and previous.endswith("a")))
            and not self._lexicon.usage.is_person(previous)
            else 0.02
        )

    def _ending(self, before: Readings) -> float:
        """The weight of ending the last group here."""
        (tag, kind, joins), word = before[-1], self._words[len(before) - 1]
        if tag == "HYPH" or (tag in ADVERBS and kind != "adv" and not (joins and kind == "noun")):
            return 0.0
        if kind != "noun":
            return float(tag != "TO")
        start = max(at for at, own in enumerate(before) if not own.joins)
        if tag in NOUNS:
            inside = {own.tag for own in before[start:]}
            if (
                tag == "NN"
                and inside.isdisjoint({*_OPENERS, "POS", "CD"})
                and len(self._weights[len(before) - 1]) > 1
            ):
                # Only a mass noun does without a determiner, and "easy to fool" has an infinitive.
                if start < 2 or self._words[start - 1] != "to" or "VB" not in self._weights[start]:
                    return 1.0 if start == 0 and not joins and self._lexicon.is_mass_noun(word) else 0.3
                return 0.02 if before[start - 2].kind == "adj" or self._words[start - 2] == "going" else 0.15
            wrong = _SINGULAR if tag.endswith("S") else _PLURAL
            return 0.02 if self._words[start] in wrong and inside.isdisjoint({"POS", "CD", "JJ"}) else 1.0
        if tag in ("DT", "WDT"):
            return float(word not in _ARTICLES)
        if tag in ADJECTIVES:
            return 0.5 if word in ("many", "much", "few", "more", "most", "several") else 0.01 * joins
        return 1.0 if tag in _PRONOUNS or tag in ("CD", "FW") else 0.01 * (tag == "POS")

    def _beginning(self, before: Readings, own: Reading) -> float:
        """The weight of beginning a group with this reading."""
        tag, kind, _ = own
        last = before[-1] if before else _END
        if (
            tag in ("POS", "HYPH")
            or (kind == "noun" and tag in ("CC", ","))
            or (kind == "verb" and tag in ADVERBS)
        ):
            return 0.0
        if kind == "noun" and tag in ADVERBS - {"WRB"}:
            return 0.1
        if kind != "verb" or tag == "TO":
            return 0.3 if kind == last.kind == "noun" and tag in NOUNS and last.tag == tag else 1.0
        if before and tag in self._awaited(before):
            return 0.0
        earlier = [
            (own.tag, word) for own, word in zip(before, self._words, strict=False) if own.kind == "verb"
        ]
        if tag == "VB":
            supported = any(
                tag == "MD" or word in DO or self._lexicon.lemma(word, tag) in _CAUSATIVES
                for tag, word in earlier
            )
            after = self._weights[len(before) + 1 : len(before) + 2]
            if not before and after and after[0].keys() <= NOUNS | VERBS | {"CD"} and "NNP" not in after[0]:
                # "Figure 1" and "Author contributions" are seldom commands.
                return 0.1
            return float(
                supported
                or last.kind in ("", "cc")
                or last.tag == "UH"
                or (last.kind == "adv" and not earlier)
            )
        if tag == "VBN":
            return 1.0 if any(word in AUXILIARIES for _, word in earlier) else 0.5
        is_support = tag == "MD" or self._words[len(before)] in AUXILIARIES
        if tag in FINITE and not is_support and not earlier and all(own.kind != "noun" for own in before):
            return 0.05  # It has no subject.
        return 0.05 if tag in FINITE and last.kind == "prep" and last.tag != "RP" else 1.0


def _chunks(readings: Readings) -> list[Chunk]:
    """A group is headed by its last word."""
    chunks: list[Chunk] = []
    for word, (tag, kind, joins) in enumerate(readings, 1):
        if joins:
            chunks[-1] = Chunk(kind, (*chunks[-1].words, word), chunks[-1].head if tag == "POS" else word)
        elif kind:
            chunks.append(Chunk(kind, (word,), word))
    return chunks
