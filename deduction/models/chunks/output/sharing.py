"""After parsing: the subjects and objects of infinitives, and the antecedents of relative pronouns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from deduction.models.chunks.output.gaps import gap_in, predicate_of, tough_objects
from deduction.models.chunks.parsing import Counts
from deduction.models.chunks.tree import Link, Tree
from deduction.models.chunks.words import ADJECTIVES, NOUNS, VERBS, Frames, Lexicon
from deduction.models.hashing import hash_all

CONTROL = ("", "subject_control", "object_control")
_RELATIVE_PRONOUNS = ("that", "which", "who", "whom", "whose")
_GOVERNORS = VERBS | ADJECTIVES
_STRENGTH = 2.0


@dataclass(frozen=True, eq=False)
class Control:
    """How often a governor gives its infinitive no subject, its own subject, or its object."""

    counts: Counts

    @classmethod
    def learn(cls, examples: Iterable[tuple[Tree, Sequence[Link]]], lexicon: Lexicon) -> "Control":
        contexts: list[str] = []
        outcomes: list[int] = []
        for tree, links in examples:
            kinds = {link.head: link.kind for link in links if link.kind in CONTROL}
            for verb in _infinitives(tree):
                own = _contexts(tree, verb, lexicon)
                contexts += own
                outcomes += [CONTROL.index(kinds.get(verb, ""))] * len(own)
        return cls(Counts.of(hash_all(contexts), np.array(outcomes, np.intp)))

    def links(self, tree: Tree, lexicon: Lexicon, classes: Mapping[str, str]) -> list[Link]:
        """Higher infinitives come first, as the subject of one may pass to the next."""
        found: dict[int, Link] = {}

        def subject_of(word: int) -> int:
            while not (subject := tree.dependent(word, "subj")) and word not in found:
                if tree.labels[word] == "modpart":
                    return tree.heads[word]
                if tree.labels[word] not in ("conj", "predlink"):
                    return 0
                if tree.labels[word] == "predlink" and (subject := tree.dependent(tree.heads[word], "obj")):
                    break
                word = tree.heads[word]
            return subject or found[word].dependent

        tough = dict(tough_objects(tree, lexicon))
        for verb in _infinitives(tree):
            governor = tree.heads[verb]
            if predicate := predicate_of(tree, verb):
                # The subject of "easy for Kim to please" is Kim, and that of "it is easy to leave" is no one.
                subject = subject_of(predicate)
                is_open = verb in tough or tree.lemmas[subject] == "it"
                if is_open and (named := _for_phrase(tree, verb)):
                    found[verb] = Link(verb, named, "subj", CONTROL[2])
                    continue
                if subject and lexicon.usage.is_controlling(tree.lemmas[predicate]):
                    found[verb] = Link(verb, subject, "subj", CONTROL[1])
                    continue
                if is_open:
                    continue
            if any(tree.tags[word] == "WRB" for word in tree.dependents(verb)):
                continue
            controllers = [0, subject_of(governor), tree.dependent(governor, "obj")]
            # Where the treebank is silent, a complement is controlled by the nearest argument.
            prior = [1, 2, 4] if tree.labels[verb] == "sentobj" else [2, 1, 0.1]
            estimate = np.array([prior], np.float32) / np.float32(sum(prior))
            for context in hash_all(_contexts(tree, verb, lexicon))[:, None]:
                estimate = self.counts.estimate(context, estimate, _STRENGTH)
            is_free = not (controllers[1] and _always_controls(tree, verb, lexicon))
            choice = int(np.argmax(estimate[0] * [is_free, *map(bool, controllers[1:])]))
            if classes.get(tree.lemmas[governor]) == "promising" and controllers[1]:
                choice = 1
            if choice:
                found[verb] = Link(verb, controllers[choice], "subj", CONTROL[choice])
        return [*found.values(), *tough.values()]


def _always_controls(tree: Tree, infinitive: int, lexicon: Lexicon) -> bool:
    """Whether it is the complement of an active verb that has such a frame in WordNet, as "threaten" has."""
    governor = tree.heads[infinitive]
    if tree.labels[infinitive] != "sentobj" or tree.tags[governor] not in VERBS or tree.is_passive(governor):
        return False
    return lexicon.usage.frames(tree.lemmas[governor]).infinitive > Frames().infinitive


def _for_phrase(tree: Tree, infinitive: int) -> int:
    """The noun of a phrase with "for" that stands right before an infinitive, or 0."""
    start = min(tree.below(infinitive))
    for noun in (word for word in range(1, start) if tree.labels[word] in ("adjpp", "pobj", "modpp")):
        if max(tree.below(noun)) == start - 1 and tree.lemmas[tree.dependent(noun, "prep")] == "for":
            return noun
    return 0


def _infinitives(tree: Tree) -> Iterator[int]:
    """Those that depend on a verb or an adjective and have no subject, from the top down."""
    for verb in tree.below(0):
        governed = tree.labels[verb] in ("sentobj", "sentadj") and tree.tags[tree.heads[verb]] in _GOVERNORS
        if governed and tree.is_infinitive(verb) and not tree.dependent(verb, "subj"):
            yield verb


def _contexts(tree: Tree, verb: int, lexicon: Lexicon) -> list[str]:
    """The construction, then with the governor's class, then with its lemma."""
    governor = tree.heads[verb]
    lemma, tag = tree.lemmas[governor], tree.tags[governor]
    facts = tag in VERBS, tree.is_passive(governor), bool(tree.dependent(governor, "obj")), verb < governor
    construction = f"{tree.labels[verb]} {facts}"
    wordnet = lexicon.class_of(lemma, tag)
    return [
        construction,
        *([f"{construction} class {wordnet}"] if wordnet else []),
        f"{construction} lemma {lemma}",
    ]


def mark_relatives(tree: Tree, classes: Mapping[str, str]) -> None:
    """Unlike "the fact that she wrote", "the book that she wrote" is relative, however "that" is tagged."""
    for verb in tree.words:
        noun = tree.heads[verb]
        concrete = tree.tags[noun] in NOUNS and classes.get(tree.lemmas[noun]) != "stating"
        if concrete and tree.labels[verb] == "sentobj" and _gap(tree, verb):
            tree.attach(verb, noun, "modrel")


def antecedents(tree: Tree) -> Iterator[Link]:
    """A noun has the role of its relative pronoun. Without one, it is the object that the clause lacks."""
    for clause in tree.words:
        if tree.labels[clause] != "modrel":
            continue
        noun = tree.heads[clause]
        for verb in (clause, *tree.dependents(clause, "conj")):
            if pronoun := _relative_pronoun(tree, verb):
                yield Link(tree.heads[pronoun], noun, tree.labels[pronoun], "antecedent")
            elif verb == clause and (gap := _gap(tree, verb)):
                yield Link(gap[0], noun, gap[1], "antecedent")


def _relative_pronoun(tree: Tree, verb: int) -> int:
    """The pronoun at the start of a clause, as in "who", "to whom" and "some of which"; or 0."""
    opening = sorted(word for word in tree.below(verb) if word < verb and tree.labels[word] != "punct")
    for word in opening[:4]:
        if tree.forms[word].lower() in _RELATIVE_PRONOUNS and tree.labels[word] not in ("compl", "det"):
            return word
    return 0


def _gap(tree: Tree, clause: int) -> tuple[int, str] | None:
    """What a clause lacks that has a subject and no wh-word."""
    before = [word for word in tree.below(clause) if word < clause]
    if any(tree.tags[word].startswith("W") for word in before) or not tree.dependent(clause, "subj"):
        return None
    return gap_in(tree, clause)
