"""Constructions that a treebank of one genre may hardly have, so that its counts would rule them out.

Each is recognised in the sequence of chunks, and gives some arcs a weight. The grammar still decides
whether they form a parse.
"""

from collections.abc import Iterator, Sequence

from deduction.models.chunks.parsing.profiles import DATE, Profile

Arc = tuple[int, int, str]
"""Head, dependent and relation."""

_UNLIKELY = 0.01
_SELDOM = 0.3
"""The share of a verb's uses with an object, below which a noun after it is likely something else."""


class Constructions:
    """For one run of chunks: the `arcs` whose weight is settled, and the roles that a `topic` may have.

    `reporter` is the verb that reports the clause before it, or 0.
    """

    def __init__(self, chunks: Sequence[Profile], *, everyday: bool) -> None:
        self._chunks, self._everyday = chunks, everyday
        self.reporter = 0
        self.topic: dict[Arc, float] = {}
        self.arcs = dict(self._times()) | dict(self._report())
        self.arcs |= dict(self._topicalisation())

    def _verbs(self, start: int, end: int) -> list[int]:
        return [at for at in range(start, end) if self._chunks[at].kind == "verb"]

    def _times(self) -> Iterator[tuple[Arc, float]]:
        """A time without a preposition is an adjunct: "Sam left last week", "Last week Sam left"."""
        chunks = self._chunks
        for at, chunk in enumerate(chunks):
            if not (chunk.time and chunk.is_bare_noun) or chunk.seen.marking == "cc":
                continue
            earlier = self._verbs(1, at)
            if earlier and self._is_adjunct(verb := earlier[-1], at):
                yield (verb, at, "adj"), 1.0
                yield from (((verb, at, label), _UNLIKELY) for label in ("obj", "obj2", "predlink"))
                yield from (((noun, at, "appos"), _UNLIKELY) for noun in range(verb + 1, at))
            elif not earlier and chunk.time == DATE and chunk.seen.after in ("noun", ","):
                for verb in self._verbs(at, len(chunks)):
                    if chunks[verb].is_finite and any(own.is_bare_noun for own in chunks[at + 1 : verb]):
                        yield from (((verb, at, "adj"), 1.0), ((verb, at, "subj"), _UNLIKELY))

    def _is_adjunct(self, verb: int, time: int) -> bool:
        """Whether a time after a verb is no object of it, as it is in "spent a week"."""
        own, chunk = self._chunks[verb], self._chunks[time]
        has_object = own.passive or any(other.is_bare_noun for other in self._chunks[verb + 1 : time])
        if own.seen.lemma == "be" and time == verb + 1:
            return False
        if not (self._everyday or has_object or own.frames.object < 0.9):
            return False
        if chunk.time == DATE:
            return has_object or time > verb + 1 or own.frames.nothing > 0.02 or self._has_filler(verb)
        if chunk.seen.after not in ("", "prep", "cc", ",") or own.frames.two_objects >= 0.1:
            return False
        return own.frames.object < _SELDOM or (
            chunk.tag == "NNS" and (has_object or own.frames.nothing > 0.3)
        )

    def _has_filler(self, verb: int) -> bool:
        """Whether something before a verb may be its object."""
        before = self._chunks[1:verb]
        return sum(own.is_bare_noun or own.seen.type == "wh noun" for own in before) > 1

    def _report(self) -> Iterator[tuple[Arc, float]]:
        """Lines 6 and 8 of the paper's table 2: "Sam left, Kim said" and "Sam left, said Kim"."""
        chunks = self._chunks
        end = self._before_relative()
        verb = max((at for at in range(end) if chunks[at].is_finite), default=0)
        start = max((at for at in range(verb + 1) if chunks[at].set_off or chunks[at].after_quote), default=0)
        if not start or chunks[verb].passive or not self._is_report(start, verb, end):
            return
        self.reporter, inverted = verb, start == verb
        yield (0, verb, "root"), 1.0
        for at in range(1, start):
            yield from (((at, verb, label), _UNLIKELY) for label in ("conj", "sentobj", "sentadj", "modrel"))
            yield (verb, at, "subj"), _UNLIKELY
            is_clause = chunks[at].is_finite or chunks[at].seen.type == "VB"
            if is_clause or (chunks[start].after_quote and not self._verbs(1, start)):
                yield (verb, at, "sentobj"), 1.0
                yield from (((verb, at, label), _UNLIKELY) for label in ("sentadj", "adj", "adv"))
        subject = verb + 1 if inverted else start
        yield (verb, subject, "subj"), 1.0
        yield from (((verb, subject, label), _UNLIKELY) for label in ("obj", "predlink"))

    def _before_relative(self) -> int:
        """Where an inverted subject's relative clause begins ("said the man who left"), or the end."""
        chunks = self._chunks
        for at in range(2, len(chunks) - 2):
            verb, subject, pronoun = chunks[at : at + 3]
            if verb.is_finite and verb.set_off and subject.person and pronoun.seen.type == "wh noun":
                return at + 2
        return len(chunks)

    def _is_report(self, start: int, verb: int, end: int) -> bool:
        """Whether a sentence ends before `start`, and little but a verb and subject follow until `end`."""
        chunks = self._chunks[:end]
        subject = verb + 1 if start == verb else start
        if subject == len(chunks) or not chunks[subject].is_bare_noun:
            return False
        # Quotation marks without punctuation may hold a term, as in: the column "ID" lists names.
        is_quoted = chunks[start].after_quote and (chunks[start].set_off or chunks[subject].person)
        is_plausible = self._everyday or chunks[subject].person
        # A verb that takes no object, such as "sob", can have only its subject after it.
        is_inverted = self._everyday and start == verb and chunks[verb].frames.object < _SELDOM
        if not (is_plausible and (is_quoted or is_inverted or chunks[verb].utterance)):
            return False
        others = [own for at, own in enumerate(chunks) if at >= start and at not in (subject, verb)]
        is_addressing = chunks[verb].word_class == "urging"
        hearers = [own for own in others if own.is_bare_noun and not (own.time or own.set_off)]
        hearers = [own for own in hearers if own.seen.marking != "cc"]
        if len(hearers) > (start != verb) or not all(own.person or is_addressing for own in hearers):
            return False
        if is_quoted or chunks[start].seen.stop == ".":
            return True
        if any(own.seen.type in ("infinitive", "compl", "wh noun", "wh adv") for own in others):
            return False
        before = chunks[1:start]
        clauses = sum(own.is_finite for own in before) + (before[0].seen.type == "VB")
        openers = sum(own.kind == "compl" or own.seen.type.startswith("wh") for own in before)
        return clauses > openers and chunks[start].seen.stop == ","

    def _topicalisation(self) -> Iterator[tuple[Arc, float]]:
        """A noun before the subject is an object, as in "Beans, Sam likes", or else whom one addresses."""
        chunks = self._chunks
        topic = next((at for at, own in enumerate(chunks) if own.kind not in ("root", "adv", "cc")), 0)
        verb = next(iter(self._verbs(1, len(chunks))), 0)
        nouns = [
            at for at in range(topic + 1, verb) if chunks[at].is_bare_noun and chunks[at].seen.marking != "cc"
        ]
        if (
            len(nouns) != 1
            or not chunks[topic].is_bare_noun
            or chunks[topic].time
            or not chunks[verb].is_finite
        ):
            return
        subject = nouns[0]
        if chunks[subject + 1].seen.type == "noun" or chunks[topic].seen.marking:
            return
        if any(own.set_off or own.seen.type.startswith("wh") for own in chunks[subject + 1 : verb + 1]):
            return
        if any(own.kind == "compl" or own.seen.type.startswith("wh") for own in chunks[topic:subject]):
            return
        end = self.reporter or len(chunks)
        # Without a comma, "the song we love is old" begins in the same way.
        if not chunks[subject].set_off and sum(own.is_finite for own in chunks[:end]) > 1:
            return
        # Technical prose has lists and captions that begin in this way too.
        signs = chunks[subject].seen.stop == ",", chunks[subject].person
        if chunks[subject].seen.stop not in ("", ",") or not (any(signs) if self._everyday else all(signs)):
            return
        is_name = (
            chunks[topic].person and chunks[topic].tag != "PRP" and chunks[topic].seen.opening != "determiner"
        )
        for later in self._verbs(verb, end):
            frames = chunks[later].frames
            takes_it = frames.object > 0.1 and not (is_name and frames.nothing > 0.3)
            if takes_it and not chunks[later].passive and chunks[later].seen.lemma != "be":
                self.topic[later, topic, "obj"] = 1.0
                if frames.two_objects > 0.05:
                    self.topic[later, topic, "obj2"] = 1.0
        if self.topic or is_name:
            yield (verb, subject, "subj"), 1.0
            yield (0, verb, "root"), 1.0
            yield (topic, subject, "appos"), _UNLIKELY
            yield (0, topic, "root"), _UNLIKELY
            if is_name and chunks[subject].set_off:
                yield (verb, topic, "adj"), 1.0
