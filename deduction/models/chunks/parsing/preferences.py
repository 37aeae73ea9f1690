"""How natural an arc, or a whole parse, is in everyday English: by agreement, case and WordNet's frames.

A weight of 1 is unremarkable. These do not depend on a treebank, so they also compare the parses of
different tags and chunks, which the relative frequencies cannot.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from deduction.models.chunks.parsing.constructions import Constructions
from deduction.models.chunks.parsing.cyk import Parse
from deduction.models.chunks.parsing.profiles import Profile

_USUAL, _UNUSUAL, _RARE, _WRONG = 0.5, 0.15, 0.03, 0.003
_LOOSE = 0.0005
"""Of each partial parse after the first."""

_NOMINATIVE = frozenset({"i", "he", "she", "we", "they"})
_ACCUSATIVE = frozenset({"me", "him", "her", "us", "them", "whom"})
_NOT_THIRD_SINGULAR = frozenset({"i", "you", "we", "they", "these", "those", "people", "police"})
_THIRD_SINGULAR = frozenset({"he", "she", "it", "this"})
_SEMI_AUXILIARIES = frozenset({"have", "be", "get", "use"})
_TAKE_OBJECT_AND_INFINITIVE = ("urging", "wanting", "causing", "promising")


def _allowed(share: float, otherwise: float = _RARE) -> float:
    """The weight of a complement that this share of a verb's uses allows."""
    return min(1.0, otherwise + 5 * share)


class Preferences:
    """For one run of chunks. It `is_closed` if it ends in a full stop or the like."""

    def __init__(self, chunks: Sequence[Profile], constructions: Constructions, *, is_closed: bool) -> None:
        self._chunks, self._constructions, self._is_closed = chunks, constructions, is_closed

    def arc(self, head: int, dependent: int, relation: str) -> float:
        """The weight of an arc between two chunks. The root is head 0."""
        key, settled = (head, dependent, relation), self._constructions
        if key in settled.arcs or key in settled.topic:
            weight = self._agreement(head, dependent) if relation == "subj" else 1.0
            if relation == "sentobj" and self._chunks[dependent].kind != "verb":
                weight = _UNUSUAL
            return weight * (_USUAL if key in settled.topic else settled.arcs[key])
        rule = getattr(self, f"_{relation}", None)
        return 1.0 if rule is None else float(rule(head, dependent))

    def score(self, parse: Parse) -> float:
        """The logarithm of the weight of a parse: that of its arcs, and of what its verbs lack."""
        arcs = {**{head: (0, "root") for head, _ in parse.pieces}, **parse.arcs}
        roles: dict[int, set[str]] = defaultdict(set)
        for head, relation in arcs.values():
            roles[head].add(relation)
        weights = [self.arc(head, dependent, relation) for dependent, (head, relation) in arcs.items()]
        weights += [self._lack(at, arcs[at][1], roles[at]) for at in arcs if self._chunks[at].kind == "verb"]
        return sum(map(math.log, weights)) + (len(parse.pieces) - 1) * math.log(_LOOSE)

    def _lack(self, at: int, relation: str, roles: set[str]) -> float:
        verb = self._chunks[at]
        weight = _WRONG if verb.is_finite and "subj" not in roles and relation != "conj" else 1.0
        if verb.tag == "MD" and verb.seen.lemma == verb.word:
            return weight * _RARE
        if verb.passive or (verb.seen.type == "VBN" and relation != "conj"):
            return weight * _allowed(verb.frames.object, _WRONG)
        if verb.word_class == "urging" and "sentobj" not in roles:
            weight *= _USUAL
        if not roles.isdisjoint({"obj", "sentobj", "predlink", "prt"}) or verb.seen.type == "infinitive":
            return weight
        if relation == "modrel" and not verb.seen.marking:
            return weight * _allowed(verb.frames.object)
        if verb.seen.lemma == "be":
            return weight * (1.0 if "pobj" in roles else _UNUSUAL if "adv" in roles else _RARE)
        return (
            weight
            if relation == "modrel" and "compl" in roles
            else weight * _allowed(verb.frames.nothing, _UNUSUAL)
        )

    def _between(self, first: int, second: int) -> Sequence[Profile]:
        return self._chunks[min(first, second) + 1 : max(first, second)]

    def _commas(self, first: int, second: int) -> int:
        return sum(own.set_off for own in self._chunks[min(first, second) + 1 : max(first, second) + 1])

    def _has_object(self, verb: int, complement: int) -> bool:
        return any(own.is_bare_noun for own in self._between(verb, complement))

    def _agreement(self, head: int, dependent: int) -> float:
        verb, subject = self._chunks[head], self._chunks[dependent]
        if not verb.is_finite:
            return 1.0
        if subject.word in _ACCUSATIVE:
            return _WRONG
        if verb.tag == "VBZ":
            return _WRONG if subject.tag == "NNS" or subject.word in _NOT_THIRD_SINGULAR else 1.0
        singular = subject.tag in ("NN", "NNP", "VBG", "VB") or subject.word in _THIRD_SINGULAR
        joined = subject.seen.after in ("cc", ",") and dependent + 2 < len(self._chunks)
        if verb.tag == "VBP" and singular and not joined and subject.word not in _NOT_THIRD_SINGULAR:
            return _WRONG
        return 1.0

    # The weight of each relation that has a rule, by its name.

    def _root(self, head: int, dependent: int) -> float:
        own = self._chunks[dependent]
        if own.is_finite:
            # "What Sam said" and "that Sam left" are no sentences.
            is_free = own.seen.marking == "wh noun" and own.seen.opening != "inverted"
            is_free = is_free and self._chunks[dependent - 1].is_bare_noun and own.seen.lemma != "be"
            return _RARE if is_free or own.seen.marker == "that" else 1.0
        if own.seen.type == "VB":
            return _USUAL if self._is_closed else _UNUSUAL
        if own.kind in ("prep", "compl", "cc"):
            return _WRONG
        return _RARE * _USUAL if self._is_closed or own.kind == "verb" else _USUAL

    def _subj(self, head: int, dependent: int) -> float:
        verb, subject = self._chunks[head], self._chunks[dependent]
        weight = self._agreement(head, dependent)
        if dependent > head:
            asks = verb.seen.lemma == "be" and not any(own.is_bare_noun for own in self._chunks[:head])
            return weight if asks else _WRONG * _WRONG
        if not verb.is_finite:
            return _USUAL if self._chunks[dependent - 1].kind == "compl" else _RARE
        weight *= _RARE if self._commas(head, dependent) == 1 else 1.0
        return weight * (_UNUSUAL if subject.kind == "verb" else 1.0)

    def _as_object(self, head: int, dependent: int) -> float:
        own = self._chunks[dependent]
        if own.word in _NOMINATIVE or own.tag == "EX":
            return _WRONG
        if dependent < head:
            return 1.0
        if self._commas(head, dependent):
            return _WRONG
        between = self._between(head, dependent)
        if any(other.seen.marking == "prep" and other.kind == "noun" for other in between):
            return _RARE
        return _UNUSUAL if any(other.kind in ("verb", "adv") for other in between) else 1.0

    def _obj(self, head: int, dependent: int) -> float:
        verb = self._chunks[head]
        if verb.seen.lemma == "be":
            return _WRONG
        if verb.passive or verb.seen.type == "VBN":
            share = verb.frames.two_objects + verb.frames.object_and_predicate
        else:
            share = verb.frames.object + verb.frames.object_and_infinitive
            share += verb.word_class in _TAKE_OBJECT_AND_INFINITIVE or (dependent < head) * verb.frames.clause
        return _allowed(share) * self._as_object(head, dependent)

    def _obj2(self, head: int, dependent: int) -> float:
        verb = self._chunks[head]
        is_title = dependent > head and self._chunks[dependent].person
        share = verb.frames.two_objects + verb.frames.object_and_predicate * is_title
        # One can do nearly anything for someone: "bought his wife flowers".
        for_someone = (
            dependent > head and self._chunks[dependent - 1].person and not self._chunks[dependent].person
        )
        weight = (
            _USUAL
            * _allowed(4 * share, _UNUSUAL if for_someone else _WRONG)
            * self._as_object(head, dependent)
        )
        return weight * (_UNUSUAL if self._chunks[dependent].tag == "PRP" else 1.0)

    def _predlink(self, head: int, dependent: int) -> float:
        verb, own = self._chunks[head], self._chunks[dependent]
        if verb.seen.lemma == "be":
            return _RARE if self._commas(head, dependent) else 1.0
        if verb.passive or self._has_object(head, dependent):
            weight = _USUAL * _allowed(4 * verb.frames.object_and_predicate)
        else:
            weight = 1.0 if verb.word_class == "linking" else _allowed(2 * verb.frames.predicate)
        return weight * (_UNUSUAL if own.kind == "noun" and verb.word_class != "linking" else 1.0)

    def _adj(self, head: int, dependent: int) -> float:
        own = self._chunks[dependent]
        if own.time:
            return _UNUSUAL
        addressed = own.person and (own.set_off if dependent > head else self._chunks[dependent + 1].set_off)
        return _USUAL if addressed and own.tag != "PRP" else _WRONG

    def _sentobj(self, head: int, dependent: int) -> float:
        governor, own = self._chunks[head], self._chunks[dependent]
        if dependent < head:
            return _WRONG * _WRONG
        if any(other.seen.stop == ";" for other in self._chunks[head + 1 : dependent + 1]):
            return _WRONG
        if governor.kind == "noun":
            if own.seen.type == "infinitive":
                return _UNUSUAL
            return 1.0 if governor.word_class == "stating" else _WRONG
        if own.seen.marking == "compl" and own.seen.marker not in ("that", "whether", "if", "for"):
            return _RARE
        if governor.kind != "verb":
            return 1.0
        weight = _RARE if self._commas(head, dependent) == 1 and not governor.utterance else 1.0
        between = self._between(head, dependent)
        if own.seen.type == "VB" and any(other.kind == "prep" for other in between):
            return _RARE * _USUAL
        nouns = [own for own in between if own.is_bare_noun and own.seen.marking != "cc" and not own.time]
        if own.is_finite and len(nouns) > 1 and nouns[0].seen.after != "finite":
            hearer = governor.frames.two_objects + (governor.word_class in ("urging", "promising", "wanting"))
            weight *= _allowed(hearer * nouns[0].person)
        if own.is_finite or self._chunks[dependent - 1].seen.type.startswith("wh"):
            return weight * self._clause_of(governor, own)
        return weight * self._nonfinite_of(governor, own, next(iter(nouns), None))

    def _clause_of(self, verb: Profile, clause: Profile) -> float:
        takes = verb.frames.clause + (verb.word_class in ("saying", "thinking")) + 0.05 * verb.utterance
        if clause.seen.marking.startswith("wh") or not clause.is_finite:
            return _allowed(takes + 0.05 * verb.frames.object + (verb.seen.lemma == "be"))
        return _allowed(takes + (verb.word_class == "copula" and clause.seen.marker == "that"), _WRONG)

    def _nonfinite_of(self, verb: Profile, own: Profile, obj: Profile | None) -> float:
        frames = verb.frames
        if own.seen.type == "VB":
            return 1.0
        if own.seen.type != "infinitive":
            if obj:
                return 1.0 if verb.word_class == "causing" else _RARE
            return _allowed(4 * frames.gerund + 0.05 * frames.object)
        # WordNet's frame has a person as object. "Use mice to test it" has a purpose instead.
        controls = frames.object_and_infinitive * (obj is None or obj.person)
        controls += verb.word_class in _TAKE_OBJECT_AND_INFINITIVE
        if obj:
            # "Have a reason to leave" is no causative.
            return (
                _WRONG
                if verb.seen.lemma == "have"
                else _allowed(controls + 0.1 * (verb.word_class == "thinking"))
            )
        if verb.seen.lemma == "be":
            return _UNUSUAL
        if verb.passive:
            return _allowed(controls + frames.clause)
        is_auxiliary = verb.seen.lemma in _SEMI_AUXILIARIES or (
            verb.seen.tag.startswith("VBG") and verb.seen.lemma == "go"
        )
        return _allowed(
            frames.infinitive
            + frames.clause
            + controls
            + is_auxiliary
            + (verb.word_class in ("trying", "linking"))
        )

    def _sentadj(self, head: int, dependent: int) -> float:
        own = self._chunks[dependent]
        if own.seen.marking == "wh adv" or (own.seen.marking == "compl" and own.seen.marker != "that"):
            return _USUAL
        if own.seen.type == "infinitive":
            has_purpose = self._chunks[head].seen.lemma != "have"
            return (
                _UNUSUAL
                if has_purpose and not self._chunks[dependent - 1].seen.type.startswith("wh")
                else _WRONG
            )
        if own.is_finite or not self._commas(head, dependent):
            return _RARE * _USUAL
        return _UNUSUAL

    def _modrel(self, head: int, dependent: int) -> float:
        noun, own = self._chunks[head], self._chunks[dependent]
        opener = self._chunks[min(head + 1, dependent)]
        if any(other.is_finite for other in self._between(head, dependent)):
            return _RARE * _USUAL
        if own.seen.marking == "wh noun" or own.seen.marker == "that" or opener.seen.type == "wh noun":
            return 1.0
        if own.seen.marking == "wh adv":
            return _USUAL if own.seen.marker != "when" or noun.time else _RARE
        if own.seen.marking or not own.is_finite or self._commas(head, dependent) or noun.tag == "NNP":
            return _WRONG
        return _UNUSUAL

    def _modpart(self, head: int, dependent: int) -> float:
        noun, own = self._chunks[head], self._chunks[dependent]
        weight = _RARE if noun.tag == "NNP" or own.set_off else _USUAL
        # A past participle without a phrase of its own would stand before its noun.
        return weight * (
            _RARE if own.seen.type == "VBN" and own.seen.after not in ("prep", "adv", "noun") else 1
        )

    def _appos(self, head: int, dependent: int) -> float:
        own = self._chunks[dependent]
        return _UNUSUAL if own.set_off and own.seen.after in ("", ",", "prep", ":") else _WRONG

    def _modadj(self, head: int, dependent: int) -> float:
        return _USUAL if self._chunks[head].word.endswith(("thing", "one", "body")) else _RARE * _USUAL

    def _mod(self, head: int, dependent: int) -> float:
        return _WRONG

    def _conj(self, head: int, dependent: int) -> float:
        first, own = self._chunks[head], self._chunks[dependent]
        if (first.kind == "verb") != (own.kind == "verb"):
            return _RARE * _USUAL
        if any(other.kind == "cc" for other in self._chunks[head:]):
            return 1.0 if first.seen.type == own.seen.type else _UNUSUAL
        stops = {other.seen.stop for other in self._chunks[head + 1 : dependent + 1]}
        return _USUAL if stops & {";", ":", "."} else _RARE

    def _prep(self, head: int, dependent: int) -> float:
        own = self._chunks[head]
        if own.word in _NOMINATIVE or self._chunks[dependent].tag == "RP":
            return _WRONG
        return 1.0 if own.kind == "noun" or own.seen.type == "VBG" else _RARE

    def _compl(self, head: int, dependent: int) -> float:
        own = self._chunks[head]
        if own.is_finite:
            return _RARE if self._chunks[dependent].word == "for" or head == dependent + 1 else 1.0
        return _USUAL if own.seen.type == "infinitive" else _RARE

    def _pobj(self, head: int, dependent: int) -> float:
        """Without commas, a phrase stands before the subject or after the verb."""
        if self._chunks[dependent].seen.marker == "like" and self._has_object(head, dependent):
            return _UNUSUAL  # More often it is the verb of that noun, as in "I hope you like it".
        is_inside = (
            dependent < head and not self._has_object(head, dependent) and not self._commas(head, dependent)
        )
        return _RARE if is_inside and self._chunks[dependent].seen.type != "wh noun" else 1.0

    def _prt(self, head: int, dependent: int) -> float:
        own = self._chunks[dependent]
        return 1.0 if own.tag == "RP" else _WRONG if own.seen.after == "noun" else _USUAL

    def _adv(self, head: int, dependent: int) -> float:
        governor = self._chunks[head]
        return _UNUSUAL if governor.kind == "noun" and not governor.time else 1.0
