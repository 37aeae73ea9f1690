"""After parsing: the objects that a clause lacks, where no word stands for them."""

from collections.abc import Iterator

from deduction.models.chunks.parsing import is_person
from deduction.models.chunks.tree import Link, Tree
from deduction.models.chunks.words import ADJECTIVES, NOUNS, VERBS, Lexicon

TOUGH = "tough"
_SELDOM, _ALWAYS = 0.05, 0.95
"""Shares of a verb's uses that allow an object."""


def gap_in(tree: Tree, clause: int) -> tuple[int, str] | None:
    """The verb that lacks an object, at the end of a chain of complements, and the relation that it lacks."""
    verb = clause
    while (lower := tree.dependent(verb, "sentobj")) > verb and tree.tags[lower] in VERBS:
        verb = lower
    if any(tree.tags[word].startswith("W") for word in tree.dependents(verb)):
        return None
    if any(tree.tags[word] in ("IN", "TO") for word in tree.dependents(verb, "prt")):
        return verb, "pobj"
    if (
        tree.is_passive(verb)
        or tree.lemmas[verb] == "be"
        or tree.dependent(verb, "obj", "sentobj", "predlink")
    ):
        return None
    return verb, "obj"


def predicate_of(tree: Tree, infinitive: int) -> int:
    """The adjective or noun that is said of a subject and has this infinitive after it, or 0."""
    governor = tree.heads[infinitive]
    if tree.tags[governor] in VERBS:
        governor = 0 if tree.dependent(governor, "obj") else tree.dependent(governor, "predlink")
    is_predicate = tree.labels[governor] == "predlink" and tree.tags[governor] in ADJECTIVES | NOUNS
    return governor if is_predicate and governor < infinitive else 0


def tough_objects(tree: Tree, lexicon: Lexicon) -> Iterator[tuple[int, Link]]:
    """In "Sam is easy to please", Sam is the object of "please". Gives each infinitive with that link."""
    usage = lexicon.usage
    for infinitive in tree.words:
        if tree.labels[infinitive] not in ("sentobj", "sentadj") or not tree.is_infinitive(infinitive):
            continue
        predicate, gap = predicate_of(tree, infinitive), gap_in(tree, infinitive)
        if not predicate or gap is None or usage.is_controlling(tree.lemmas[predicate]):
            continue
        copula = tree.heads[predicate]
        subject = tree.dependent(copula, "obj") or tree.dependent(copula, "subj")
        if not subject or tree.tags[subject] == "EX":
            continue
        verb, relation = gap
        frames = usage.frames(tree.lemmas[verb])
        if tree.lemmas[subject] == "it":
            # "It is nice to leave" has no gap, and "it is hard to find" has one.
            is_gap = frames.nothing < _SELDOM
        elif any(
            usage.is_tough(tree.lemmas[own]) for own in (predicate, *tree.dependents(predicate, "mod"))
        ) or not is_person(tree, predicate if tree.tags[predicate] in NOUNS else subject, lexicon):
            is_gap = frames.object > _SELDOM
        else:
            is_gap = frames.object > _ALWAYS and frames.nothing < _SELDOM
        if is_gap or relation == "pobj":
            yield infinitive, Link(verb, subject, relation, TOUGH)
