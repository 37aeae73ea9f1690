"""A compiled lexicon as a grammar file, with an entry for each word and no group/4."""

from collections.abc import Iterable, Iterator, Mapping

from deduction.grammars.xdg.lexicon import Dimension, Entry, Group, Path, Target, marked
from deduction.grammars.xdg.reading.assembly import members_of
from deduction.grammars.xdg.reading.notation import OPERATORS
from deduction.logic.writer import write_term


def write_grammar(dimensions: Mapping[str, Dimension], semantics: str | None, groups: Iterable[Group]) -> str:
    """The text of a grammar that has the same analyses."""
    lines = [":- op(200, xf, [!, ?, *]).", "", "formalism(xdg).", ""]
    for name, dimension in dimensions.items():
        labels = _list(map(_atom, dimension.labels))
        lines.append(f"dimension({_atom(name)}, {labels}, {_list(_principles(dimension))}).")
    lines += [f"semantics({_atom(semantics)}).", ""] if semantics else [""]
    for group in groups:
        numbered = _needs_numbers(group, dimensions)
        for number, forms in enumerate(group.members, 1):
            lines += (_entry(entry, number if numbered else None, dimensions) for entry in forms)
    return "".join(f"{line}\n" for line in lines)


def _principles(dimension: Dimension) -> Iterator[str]:
    given = {
        "order": dimension.order and _list(_path(path, dimension.name) for path in dimension.order),
        "linking": dimension.linked and _atom(dimension.linked),
        "climbing": dimension.deep and _atom(dimension.deep),
    }
    for principle in sorted(dimension.principles - {"coherence"}):
        yield f"{principle}({given[principle]})" if given.get(principle) else principle


def _needs_numbers(group: Group, dimensions: Mapping[str, Dimension]) -> bool:
    """Whether the columns of the paper's figures leave open which entries are joined by which edge."""
    spoken = tuple(forms for forms in group.members if forms[0].word)
    entries = [entry for forms in spoken for entry in forms]
    if entries[0].group is None:
        return False
    for entry in entries:
        for name, features in entry.features.items():
            if any(target.member is not None for targets in features.link.values() for target in targets):
                return True
            for label, _ in features.inner:
                ends = {member for own, member in features.inner if own == label}
                able = {
                    member
                    for member, forms in enumerate(spoken)
                    if any(label in form.features[name].incoming for form in forms)
                }
                if "valency" not in dimensions[name].principles or label not in entry.staying(name):
                    return True
                if able != ends:
                    return True
            if any(features.outgoing.get(label, (0, 0))[0] == 0 for label in entry.staying(name)):
                return True
    return members_of(entries) != spoken


def _entry(entry: Entry, number: int | None, dimensions: Mapping[str, Dimension]) -> str:
    parts = [
        f"{_atom(name)}: {_list(_features(entry, dimensions[name], inner=number is not None))}"
        for name in entry.features
    ]
    if entry.group:
        parts.insert(0, f"group({_atom(entry.group)}{f', {number}' if number else ''})")
    description = ",\n    ".join(parts)
    return f"word({_atom(entry.word)}, {_atom(entry.literal)}, [\n    {description}\n])."


def _features(entry: Entry, dimension: Dimension, *, inner: bool) -> Iterator[str]:
    def target(target: Target) -> str:
        path = _path(target.path, dimension.linked)
        return path if target.member is None else f"from({target.member + 1}, {path})"

    def values(attribute: str, allowed: frozenset[str]) -> str:
        return f"{_atom(attribute)}: {_names(allowed)}"

    own = entry.features[dimension.name]
    lists = {
        "in": [_atom(label) + mark for label, mark in marked(own.incoming)],
        "out": [_atom(label) + mark for label, mark in marked(own.outgoing)],
        "outgroups": [f"{_atom(label)} -> {_names(names)}" for label, names in own.outgroups.items()],
        "inner": [f"{_atom(label)} -> {member + 1}" for label, member in own.inner if inner],
        "link": [
            f"{_path(path, dimension.name)} -> {_list(sorted(map(target, targets)))}"
            for path, targets in own.link.items()
        ],
        "features": [values(*pair) for pair in own.values.items()],
        "agree": [f"{_atom(label)} -> {_names([attribute])}" for label, attribute in sorted(own.agree)],
        "govern": [f"{_atom(label)} -> [{values(name, v)}]" for (label, name), v in own.govern.items()],
    }
    yield from (f"{name}({_list(items)})" for name, items in lists.items() if items)
    if own.order is not None:
        yield f"order({_list(_path(path, dimension.name) for path in own.order)})"


def _path(path: Path, usual: str | None) -> str:
    steps = "/".join(_atom(s.name) if s.direction == "down" else f"up({_atom(s.name)})" for s in path)
    return f"{_atom(path[0].dimension)}: {steps}" if path and path[0].dimension != usual else steps or "self"


def _atom(name: str) -> str:
    """A name of signs is in brackets, so that it does not run into the sign next to it."""
    written = write_term(name, 0, OPERATORS)
    return written if written[0] in "'(" or written.isidentifier() else f"({written})"


def _names(names: Iterable[str]) -> str:
    return _list(map(_atom, sorted(names)))


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"
