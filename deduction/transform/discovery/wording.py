"""Names and sentences for the relations that paths describe."""

from collections.abc import Sequence

from deduction.transform.discovery.paths import DEPENDENT, HEAD, PREVIOUS, SIDES, Case, Path

_CUSTOMARY: dict[tuple[Path, ...], str] = {
    (HEAD, PREVIOUS, DEPENDENT): "sibling",
    (HEAD, DEPENDENT, ("in",)): "zigzag",
    (PREVIOUS, DEPENDENT, ("in",)): "nephew",
    (HEAD, PREVIOUS, ("in",)): "uncle",
}
_GENERATIONS = ("", "child", "grandchild", "great-grandchild")
_DIRECTIONS = {"in": "towards the head", "out": "away from the head"}


def name_of(cases: Sequence[Case]) -> str:
    """A name for a factor: sibling, left_zigzag, or the words that it joins."""
    names = [_CUSTOMARY.get(case.paths) or "_".join(dict.fromkeys(map(_noun, case.paths))) for case in cases]
    if len({case.paths for case in cases}) > 1:
        return (
            f"{names[0]}_or_{names[1]}" if len(cases) == 2 and len("".join(names)) < 24 else f"{names[0]}_etc"
        )
    return names[0] if len(cases) > 1 else f"{SIDES[cases[0].side]}_{names[0]}"


def summary(cases: Sequence[Case]) -> str:
    """Such as "head, dependent, and the previous dependent on that side"."""
    parts = []
    for paths, sides in _by_paths(cases).items():
        phrases = [
            _phrase(path) for path in sorted(paths, key=lambda path: (path != HEAD, path != DEPENDENT))
        ]
        words = ", ".join(phrases[:-1]) + f", and {phrases[-1]}"
        parts.append(words if len(sides) > 1 else f"for a {SIDES[sides[0]]} dependent: {words}")
    return "; ".join(parts)


def definition(cases: Sequence[Case], letters: str, optional: int | None) -> str:
    """What each argument is. The one at index `optional` repeats another where there is no such word."""
    sentences = []
    for paths, sides in _by_paths(cases).items():
        roles = [
            f"{letter} is {'the ' * (path in (HEAD, DEPENDENT))}{_phrase(path)}"
            for letter, path in zip(letters, paths, strict=True)
        ]
        if optional is not None:
            roles[optional] += f", or {letters[paths.index(stand_in(paths[optional]))]} if there is none"
        dependent = "dependent" if len(sides) > 1 else f"{SIDES[sides[0]]} dependent"
        sentences.append(f"For each {dependent} of a word: {'; '.join(roles)}.")
    return " ".join(sentences)


def letters_for(cases: Sequence[Case]) -> str:
    """A variable for each argument: by its role where all cases agree on that."""
    roles, others = {HEAD: "H", DEPENDENT: "D", PREVIOUS: "S"}, iter("CEFG")
    if len(_by_paths(cases)) > 1:
        return "ABCD"[: len(cases[0].paths)]
    return "".join(roles.get(path) or next(others) for path in cases[0].paths)


def stand_in(path: Path) -> Path:
    """The word that takes the place of one that is missing: the head for a sibling, else the parent."""
    return HEAD if path[-1:] == PREVIOUS else path[:-1]


def _by_paths(cases: Sequence[Case]) -> dict[tuple[Path, ...], list[int]]:
    sides: dict[tuple[Path, ...], list[int]] = {}
    for case in cases:
        sides.setdefault(case.paths, []).append(case.side)
    return sides


def _noun(path: Path) -> str:
    if path in (HEAD, DEPENDENT):
        return "head" if path else "dep"
    if path[-1].startswith("previous"):
        return "sib"
    return "spine" if any(step.endswith("*") for step in path) else "child"


def _phrase(path: Path) -> str:
    if path in (HEAD, DEPENDENT):
        return "head" if path else "dependent"
    step = path[-1].rstrip("*")
    steps = [each for each in path if each.startswith(step)]
    after_star = path[-2:-1] == (f"{step}*",)
    if step == "previous":
        if after_star:
            return "the dependent just before that one"
        if path[-1] != step:
            return "any earlier dependent on that side" if path[1:] else "the dependent or any before it"
        return ("the previous", "the second previous", "the third previous")[
            len(path) - 1
        ] + " dependent on that side"
    owner, direction = (
        "the previous dependent" if path[0] == "previous" else "the dependent",
        _DIRECTIONS[step],
    )
    if after_star:
        return f"that word's outermost child {direction}"
    if path[-1] != step:
        place = f"below {owner} on" if steps[1:] else f"from {owner} down"
        return f"any word {place} its spine {direction}"
    return f"{owner}'s outermost {_GENERATIONS[len(steps)]} {direction}"
