"""Reading what an entry or a class says about each dimension."""

from collections.abc import Iterator, Mapping

from deduction.base.errors import suggestion
from deduction.grammars.xdg.lexicon import MARKS, Features, Membership, Target, valency
from deduction.grammars.xdg.reading.notation import Notation
from deduction.logic.terms import Term, predicate_of

Description = dict[str, Features]
_FEATURES = ("in", "out", "link", "order", "features", "agree", "govern", "outgroups", "inner")


def combine(first: Description, later: Description) -> Description:
    return first | {name: first.get(name, Features()) | features for name, features in later.items()}


def read_description(notation: Notation, term: Term, classes: Mapping[str, Description]) -> Description:
    """A list of classes, of `Dimension: Features`, and of the group, which the first dimension records."""
    description: Description = {}
    for element in notation.elements(term):
        match element:
            case (":", name, features):
                dimension = notation.dimension(name)
                description.setdefault(dimension, Features())
                for feature in notation.elements(features):
                    description = combine(description, {dimension: _feature(notation, feature, dimension)})
            case ("group", *_):
                first = next(iter(notation.dimensions))
                description = combine(description, {first: _feature(notation, element, first)})
            case str():
                inherited = classes[notation.known(element, classes, "a class defined above")]
                description = combine(description, inherited)
            case _:
                raise notation.expected("a class or something like id: [in([subj?])]", element)
    return description


def _feature(notation: Notation, term: Term, dimension: str) -> Features:
    match term:
        case ("in", labels):
            return Features(incoming=valency(_marked(notation, labels, dimension, incoming=True)))
        case ("out", labels):
            return Features(outgoing=valency(_marked(notation, labels, dimension, incoming=False)))
        case ("order", fields):
            return Features(order=notation.order(fields, dimension))
        case ("link", links):
            return _link(notation, links, dimension)
        case ("features", values):
            return Features(values=_values(notation, values))
        case ("agree", pairs):
            agree = frozenset(
                (notation.label(label, dimension), notation.name(attribute, "an attribute"))
                for label, attributes in notation.pairs(pairs, "->", "subj -> [number]")
                for attribute in notation.elements(attributes)
            )
            return Features(agree=agree)
        case ("govern", pairs):
            govern = {
                (notation.label(label, dimension), attribute): allowed
                for label, values in notation.pairs(pairs, "->", "obj -> [case: acc]")
                for attribute, allowed in _values(notation, values).items()
            }
            return Features(govern=govern)
        case ("outgroups", pairs):
            outgroups = {
                notation.label(label, dimension): _groups(notation, names)
                for label, names in notation.pairs(pairs, "->", "pobj -> [g1]")
            }
            return Features(outgroups=outgroups)
        case ("inner", pairs):
            edges = notation.pairs(pairs, "->", "pobj -> 2")
            return Features(
                inner=tuple((notation.label(label, dimension), _member(notation, n)) for label, n in edges)
            )
        case ("group", group, *number) if len(number) < 2:
            member = _member(notation, number[0]) if number else None
            return Features(membership=Membership(notation.name(group, "the name of a group"), member))
    name = predicate_of(term)
    raise notation.read.error(
        f"{name} is not a feature.{suggestion(name.name, _FEATURES)} "
        f"The features are {', '.join(_FEATURES)}, and each takes one list.",
        term,
    )


def _marked(notation: Notation, term: Term, dimension: str, *, incoming: bool) -> Iterator[tuple[str, str]]:
    for element in notation.elements(term):
        # The paper's figure 2 leaves out the mark of an obligatory outgoing edge.
        if isinstance(element, str) and not incoming:
            element = "!", element
        if not (isinstance(element, tuple) and len(element) == 2 and element[0] in MARKS):
            raise notation.expected("a label with its mark: ! (one), ? (at most one) or * (any)", element)
        yield notation.label(element[1], dimension, incoming=incoming), element[0]


def _link(notation: Notation, term: Term, dimension: str) -> Features:
    linked = notation.dimensions[dimension].linked
    if linked is None:
        return Features()
    link = {}
    for source, targets in notation.pairs(term, "->", "arg1 -> [subj]"):
        paths = frozenset(_target(notation, path, linked) for path in notation.elements(targets))
        if not paths:
            raise notation.expected("at least one label or path", targets)
        link[notation.path(source, dimension)] = paths
    return Features(link=link)


def _target(notation: Notation, term: Term, dimension: str) -> Target:
    match term:
        case ("from", number, path):
            return Target(notation.path(path, dimension), _member(notation, number))
    return Target(notation.path(term, dimension))


def _member(notation: Notation, term: Term) -> int:
    """The file counts the words of a group from 1."""
    if not isinstance(term, int) or term < 1:
        raise notation.expected("the number of a word in its group, from 1", term)
    return term - 1


def _groups(notation: Notation, term: Term) -> frozenset[str]:
    if not notation.elements(term):
        raise notation.expected("at least one group", term)
    return frozenset(notation.name(name, "the name of a group") for name in notation.elements(term))


def _values(notation: Notation, term: Term) -> dict[str, frozenset[str]]:
    found = {}
    for attribute, values in notation.pairs(term, ":", "number: [sg, pl]"):
        allowed = frozenset(notation.name(value, "a value") for value in notation.elements(values))
        if not allowed:
            raise notation.expected("at least one value", values)
        found[notation.name(attribute, "an attribute")] = allowed
    return found
