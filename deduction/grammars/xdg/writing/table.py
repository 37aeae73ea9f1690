"""Compiled entries as a table, with the columns of the paper's figures."""

from collections.abc import Iterable, Iterator, Mapping

from deduction.grammars.xdg.lexicon import Dimension, Entry, Features, Group, Path, Target, marked


def write_entries(groups: Iterable[Group], dimensions: Mapping[str, Dimension]) -> str:
    """Each entry on a line of its own, and below it a line for each dimension."""
    width, lines = max(map(len, dimensions)), []
    for group in groups:
        for entry in (entry for member in group.members for entry in member):
            lines.append(_heading(entry))
            for name, features in entry.features.items():
                lines.append(f"    {name:{width}}  {'  '.join(_features(features, dimensions[name], group))}")
    return "".join(f"{line}\n" for line in lines)


def _heading(entry: Entry) -> str:
    return f"{entry.word or 'ε'}  literal {entry.literal}" + (f"  group {entry.group}" if entry.group else "")


def _features(features: Features, dimension: Dimension, group: Group) -> Iterator[str]:
    def target(target: Target) -> str:
        start = "" if target.member is None else f" of {group.members[target.member][0].word}"
        return _path(target.path, dimension.linked) + start

    yield f"in {_set(map(''.join, marked(features.incoming)))}"
    yield f"out {_set(map(''.join, marked(features.outgoing)))}"
    optional = {
        "outgroups": [f"{label} -> {_set(sorted(names))}" for label, names in features.outgroups.items()],
        "link": [
            f"{_path(path, dimension.name)} -> {_set(sorted(map(target, targets)))}"
            for path, targets in features.link.items()
        ],
        "features": [f"{name}: {_set(sorted(values))}" for name, values in features.values.items()],
        "agree": [f"{label} -> {name}" for label, name in sorted(features.agree)],
        "govern": [f"{label} -> {name}: {_set(sorted(v))}" for (label, name), v in features.govern.items()],
    }
    yield from (f"{name} {_set(items)}" for name, items in optional.items() if items)
    if features.order is not None:
        yield f"order [{', '.join(_path(path, dimension.name) for path in features.order)}]"


def _path(path: Path, usual: str | None) -> str:
    steps = "/".join(step.name if step.direction == "down" else f"up({step.name})" for step in path)
    return f"{path[0].dimension}:{steps}" if path and path[0].dimension != usual else steps or "self"


def _set(items: Iterable[str]) -> str:
    return f"{{{', '.join(items)}}}"
