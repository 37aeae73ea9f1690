"""A grammar file to its dimensions and its lexicon."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.grammars.xdg.lexicon import ABSENT, DELETED, ROOT, Dimension, Entry, Group
from deduction.grammars.xdg.reading.assembly import Stated, assemble_group
from deduction.grammars.xdg.reading.features import Description, read_description
from deduction.grammars.xdg.reading.groups import make_entry, read_group
from deduction.grammars.xdg.reading.notation import OPERATORS, Notation
from deduction.logic.reader import Read, read_terms
from deduction.logic.terms import Term, arguments, predicate_of

_FACTS = ("formalism/1", "dimension/3", "semantics/1", "class/2", "word/2", "word/3", "group/4")
_PRINCIPLES = (
    *("tree", "dag", "valency", "agreement", "projectivity"),
    *("order", "order(Fields)", "linking(Dimension)", "climbing(Dimension)"),
)


def read_facts(text: str, file: str) -> tuple[dict[str, Dimension], str | None, list[Group]]:
    """The dimensions, the name of the semantic one, and the groups. A plain word is a group of one."""
    facts = list(_facts(text, file))
    dimensions = _dimensions([fact for fact in facts if predicate_of(fact.term).name == "dimension"])
    if not dimensions:
        raise DeductionError(
            'the grammar has no dimension. Add one: "dimension(id, [subj, obj], [tree, valency])."',
            Place(file),
        )
    semantics, classes, names = None, dict[str, Description](), set[str]()
    groups: list[tuple[Group, Read]] = []
    stated: dict[str, list[Stated]] = {}
    for fact in facts:
        notation = Notation(fact, dimensions)
        match fact.term:
            case ("semantics", name):
                if semantics:
                    raise fact.error("a grammar has one semantic dimension.")
                semantics = notation.dimension(name)
            case ("class", name, description):
                if notation.name(name, "the name of a class") in classes:
                    raise fact.error(f"the class {name} is defined twice.", name)
                classes[notation.name(name, "a name")] = read_description(notation, description, classes)
            case ("word", *spelling, description):
                own = _word(notation, spelling, read_description(notation, description, classes))
                if own.entry.group:
                    stated.setdefault(own.entry.group, []).append(own)
                elif own.entry.word:
                    groups.append((Group(((own.entry,),)), fact))
            case ("group", name, literal, words, graphs):
                name, literal = (
                    notation.name(name, "the name of a group"),
                    notation.name(literal, "a literal"),
                )
                if name in names:
                    raise fact.error(f"the group {name} is defined twice.", name)
                names.add(name)
                groups.append((read_group(notation, name, literal, words, graphs, classes), fact))
    for name, entries in stated.items():
        if name in names:
            raise entries[0].fact.error(f"a group/4 fact defines {name}, so no other entry can join it.")
        groups.append((assemble_group(entries), entries[0].fact))
    if not groups:
        raise DeductionError("the grammar has no word/3 or group/4 fact, so it has no words.", Place(file))
    names.update(stated)
    facts_of = {own.entry: own.fact for entries in stated.values() for own in entries}
    for group, fact in groups:
        for entry in (entry for forms in group.members for entry in forms):
            _check_references(entry, len(group.members), names, facts_of.get(entry, fact))
    return dimensions, semantics, [group for group, _ in groups]


def _word(notation: Notation, spelling: Sequence[Term], description: Description) -> Stated:
    """An empty node has the word '', and is deleted on every dimension."""
    memberships = (features.membership for features in description.values())
    group, member = next(filter(None, memberships), (None, None))
    is_absent = all(features.incoming == ABSENT.incoming for features in description.values())
    word = "" if is_absent and spelling[0] == "" else notation.name(spelling[0], "a word")
    entry = make_entry(notation, word, notation.name(spelling[-1], "a literal"), description, group)
    return Stated(entry, member, notation.read)


def _check_references(entry: Entry, size: int, names: set[str], fact: Read) -> None:
    """An entry may name the groups of the grammar, and the `size` words of its own."""
    for features in entry.features.values():
        for name in sorted(name for own in features.outgroups.values() for name in own if name not in names):
            raise fact.error(f"{name} is not a group.{suggestion(name, names)}", name)
        starts = [target.member or 0 for targets in features.link.values() for target in targets]
        if (last := max([0, *starts, *(member for _, member in features.inner)])) >= size:
            raise fact.error(f'the group of "{entry.word}" has no word {last + 1}.')


def _facts(text: str, file: str) -> Iterator[Read]:
    for fact in read_terms(text, file, OPERATORS):
        predicate = str(predicate_of(fact.term))
        if predicate in _FACTS:
            yield fact
        elif predicate == ":-/2":
            raise fact.error("this kind of grammar has facts only. Put what words share in a class/2.")
        elif predicate == "::/2":
            raise fact.error("this kind of grammar has no weights: no analysis is better than another.")
        elif predicate != ":-/1":
            raise fact.error(
                f"{predicate} has no part in the grammar.{suggestion(predicate, _FACTS)} "
                f"Its facts are {', '.join(_FACTS)}."
            )


def _dimensions(facts: Sequence[Read]) -> dict[str, Dimension]:
    """Labels come first, since a principle may name a dimension that is declared after it."""
    declared: dict[str, Dimension] = {}
    for fact in facts:
        notation, (key, listed, _) = Notation(fact, declared), arguments(fact.term)
        name = _plain(notation, key, "dimension")
        if name in declared:
            raise fact.error(f"the dimension {name} is declared twice.", key)
        labels = dict.fromkeys(_plain(notation, label, "label") for label in notation.elements(listed))
        if "self" in labels:
            raise fact.error("self stands for the word itself in an order, so it cannot be a label.", "self")
        own = tuple(label for label in labels if label not in (ROOT, DELETED))
        declared[name] = Dimension(name, own, frozenset({"coherence"}))
    return {name: _with_principles(fact, name, declared) for fact, name in zip(facts, declared, strict=True)}


def _plain(notation: Notation, term: Term, kind: str) -> str:
    """A name that can stand in the DEPS and MISC columns."""
    name = notation.name(term, f"the name of a {kind}")
    if re.search(r"[\s|=,]", name):
        raise notation.read.error(f'the name of a {kind} has no space, comma, "|" or "=".', term)
    return name


def _with_principles(fact: Read, name: str, declared: Mapping[str, Dimension]) -> Dimension:
    notation, dimension = Notation(fact, declared), declared[name]
    for term in notation.elements(arguments(fact.term)[2]):
        principle = predicate_of(term).name
        match term:
            case _ if principle in dimension.principles - {"coherence"}:
                raise fact.error(f"{name} has the principle {principle} twice.", term)
            case "tree" | "dag" | "valency" | "agreement" | "projectivity" | "order" | "coherence":
                pass
            case ("order", fields):
                dimension = replace(dimension, order=notation.order(fields, name))
            case ("linking", other):
                dimension = replace(dimension, linked=notation.dimension(other))
            case ("climbing", other):
                dimension = replace(dimension, deep=notation.dimension(other))
            case _:
                raise fact.error(
                    f"{predicate_of(term)} is not a principle.{suggestion(principle, _PRINCIPLES)} "
                    f"The principles are {', '.join(_PRINCIPLES)}.",
                    term,
                )
        dimension = replace(dimension, principles=dimension.principles | {principle})
    return dimension
