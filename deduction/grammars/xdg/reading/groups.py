"""From a multiword expression, one subgraph a dimension, to entries for its words (section 4)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from deduction.grammars.xdg.lexicon import (
    ABSENT,
    MARKS,
    ROOT,
    Dimension,
    Entry,
    Features,
    Group,
    Path,
    Step,
    Target,
    valency,
)
from deduction.grammars.xdg.reading.features import Description, combine, read_description
from deduction.grammars.xdg.reading.notation import Notation
from deduction.logic.terms import Term, Var

Node = int | Var
"""A word of the group by its number, or a slot: a word outside it."""


class Edge(NamedTuple):
    """An edge that may reach the group from anywhere has no head."""

    head: Node | None
    label: str
    dependent: Node


Subgraphs = Mapping[str, Sequence[Edge]]


def read_group(
    notation: Notation, name: str, literal: str, words: Term, graphs: Term, classes: Mapping[str, Description]
) -> Group:
    members: dict[str, list[tuple[str, Description]]] = {}
    for element in notation.elements(words):
        node, forms = _member(notation, element, classes)
        if node in members:
            raise notation.read.error(f"the group has {node} twice. Name one: other = {node}.", element)
        members[node] = forms
    if not members:
        raise notation.expected("the words of the group", words)
    subgraphs: dict[str, list[Edge]] = {dimension: [] for dimension in notation.dimensions}
    for key, edges in notation.pairs(graphs, ":", "id: [root(argues), subj(argues, X)]"):
        dimension = notation.dimension(key)
        subgraphs[dimension] += (
            _edge(notation, e, dimension, list(members)) for e in notation.elements(edges)
        )
    _check_connected(notation, subgraphs, list(members))

    def entries(number: int, forms: list[tuple[str, Description]]) -> Iterator[Entry]:
        compiled = compile_word(number, subgraphs, notation.dimensions)
        for form, own in forms:
            if any(features.membership for features in own.values()):
                raise notation.read.error(f"{form} is a word of {name} already. Leave out its group(...).")
            yield make_entry(notation, form, literal, combine(compiled, own), name)

    return Group(tuple(tuple(entries(number, forms)) for number, forms in enumerate(members.values())))


def make_entry(
    notation: Notation, word: str, literal: str, description: Description, group: str | None = None
) -> Entry:
    """An entry, which is deleted on the dimensions that say nothing about it."""
    for number, (name, dimension) in enumerate(notation.dimensions.items()):
        if name not in description and (number == 0 or "order" in dimension.principles):
            raise notation.read.error(
                f'"{word}" has no place on the dimension {name}, which '
                f"{'orders the words' if number else 'gives each word its head'}. Give it an edge there."
            )
    features = {name: _completed(description.get(name, ABSENT), group) for name in notation.dimensions}
    return Entry(word, literal, features, group)


def _completed(features: Features, group: str | None) -> Features:
    """A word that licenses no incoming edge is a root. A label stays in the group if all its edges do."""
    inner = Counter(label for label, _ in features.inner)
    staying = [label for label in inner if features.outgoing.get(label, (0, 0))[1] == inner[label]]
    outgroups = {label: frozenset([group]) for label in staying if group} | dict(features.outgroups)
    return replace(features, incoming=features.incoming or {ROOT: MARKS["?"]}, outgroups=outgroups)


def compile_word(word: int, graphs: Subgraphs, dimensions: Mapping[str, Dimension]) -> Description:
    """What the subgraphs say about one word of the group."""
    description = {}
    for name, edges in graphs.items():
        incoming = [edge for edge in edges if edge.dependent == word]
        outgoing = [edge for edge in edges if edge.head == word]
        inner = tuple((edge.label, edge.dependent) for edge in outgoing if isinstance(edge.dependent, int))
        if incoming or outgoing:
            description[name] = Features(
                incoming=valency((edge.label, "?") for edge in incoming),
                outgoing=valency((edge.label, "!") for edge in outgoing),
                link=_links(word, graphs, dimensions[name]),
                inner=inner,
            )
    return description


def _links(word: int, graphs: Subgraphs, dimension: Dimension) -> dict[Path, frozenset[Target]]:
    """A slot that two dimensions share is one word, and so is a slot that two edges share."""
    if dimension.linked is None:
        return {}
    name, links = dimension.name, dict[Path, frozenset[Target]]()

    def add(path: Path, slot: Node, where: str) -> None:
        if targets := _targets(slot, where, graphs[where]):
            links[path] = links.get(path, frozenset()) | targets

    for member, step, slot in _exits(name, graphs[name]):
        if member == word:
            add((step,), slot, dimension.linked)
            for edge in graphs[name]:
                if edge.head == slot and isinstance(edge.dependent, Var):
                    add((step, Step("down", name, edge.label)), edge.dependent, name)
    return links


def _exits(dimension: str, edges: Sequence[Edge]) -> Iterator[tuple[int, Step, Var]]:
    """The steps from a word of the group to a slot."""
    for head, label, dependent in edges:
        if isinstance(head, int) and isinstance(dependent, Var):
            yield head, Step("down", dimension, label), dependent
        elif isinstance(head, Var) and isinstance(dependent, int):
            yield dependent, Step("up", dimension, label), head


def _targets(slot: Node, dimension: str, edges: Sequence[Edge]) -> frozenset[Target]:
    """The ways to a slot. Each names the word that it starts from only if the label does not tell."""
    exits = list(_exits(dimension, edges))
    return frozenset(
        Target((step,), member if len({m for m, s, _ in exits if s == step}) > 1 else None)
        for member, step, end in exits
        if end == slot
    )


def _member(
    notation: Notation, term: Term, classes: Mapping[str, Description]
) -> tuple[str, list[tuple[str, Description]]]:
    """`Form`, or `Name = Forms`, where a form is `Word` or `Word: Description`."""

    def form(term: Term) -> tuple[str, Description]:
        match term:
            case (":", word, description):
                return notation.name(word, "a word"), read_description(notation, description, classes)
        return notation.name(term, "a word"), {}

    match term:
        case ("=", name, forms):
            if not notation.elements(forms):
                raise notation.expected("at least one form", forms)
            return notation.name(name, "a name"), [form(element) for element in notation.elements(forms)]
    only = form(term)
    return only[0], [only]


def _edge(notation: Notation, term: Term, dimension: str, members: list[str]) -> Edge:
    def node(term: Term) -> Node:
        if isinstance(term, Var):
            return term
        return members.index(notation.known(term, members, "a word of this group"))

    match term:
        case (label, dependent) if not isinstance(dependent, Var):
            return Edge(None, notation.label(label, dimension, incoming=True), node(dependent))
        case (label, head, dependent) if head != dependent:
            return Edge(node(head), notation.label(label, dimension), node(dependent))
    raise notation.expected("an edge Label(Head, Dependent), or Label(Word) for one from outside", term)


def _check_connected(notation: Notation, graphs: Subgraphs, members: list[str]) -> None:
    """Only edges tell which words belong to the same use of a group."""
    pairs = [{head, dependent} for edges in graphs.values() for head, _, dependent in edges]
    inner = [pair for pair in pairs if all(isinstance(node, int) for node in pair)]
    reached: set[Node | None] = {0}
    while grown := [pair for pair in inner if pair & reached and not pair <= reached]:
        reached = reached.union(*grown)
    for number, member in enumerate(members):
        if number not in reached:
            raise notation.read.error(f"no edges join {member} to {members[0]} in this group.", member)
