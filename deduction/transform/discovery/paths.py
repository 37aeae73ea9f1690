"""Paths through a dependency tree, which say what one word is to another.

A path starts at a dependent. Its steps are "head"; "previous", to the dependent before it on the same side;
and "in" and "out", to the outermost child on the side towards and away from the head of the starting word.
"previous*", "in*" and "out*" take such a step any number of times, or not at all.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from deduction.transform.discovery.reading import Meetings, Sample, Trees

Path = tuple[str, ...]

HEAD, DEPENDENT, PREVIOUS = ("head",), (), ("previous",)
SIDES = {-1: "left", 1: "right"}

MISSING = "?"
"""After a last step: where the step cannot be taken, the head or the parent stands in for the word."""


def _repeats(step: str) -> list[Path]:
    star = f"{step}*"
    return [(step,), (step, step), (step,) * 3, (star,), (star, step), (step, star), (step, star, step)]


PATHS = [
    HEAD,
    *_repeats("previous"),
    DEPENDENT,
    *_repeats("in"),
    *_repeats("out"),
    *(PREVIOUS + path for path in (*_repeats("out"), *_repeats("in"))),
]
"""The paths that a description may use, in the order in which a factor takes its arguments."""


class Case(NamedTuple):
    """The words at the ends of some paths, from each dependent on one side of a word."""

    side: int
    paths: tuple[Path, ...]


class Kinship:
    """The steps of paths, as they go in each tree of a sample."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self._words = sample, range(1, sample.words + 1)
        self.steps = cache(self._steps)
        self.meetings = cache(self._meetings)
        self.witnesses = cache(self._witnesses)

    def _steps(self, step: str, side: int, word: int) -> dict[int, Trees]:
        """Where a step leads from a word, and in which trees. `side` is that of the starting dependent."""
        arcs, every = self.sample.arcs, self.sample.every
        found: dict[int, Trees] = {}
        if step == "head":
            found = {head: arcs[head, word] for head in self._words if (word - head) * side > 0}
        elif step.endswith("*"):
            found = {word: every}
            for near, trees in self.steps(step[:-1], side, word).items():
                for far, more in self.steps(step, side, near).items():
                    found[far] = found.get(far, 0) | trees & more
        elif step.startswith("previous"):
            for head, trees in self.steps("head", side, word).items():
                self._add_first(found, head, range(word - side, head, -side), trees, step)
        else:
            outward = side if step.startswith("out") else -side
            children = [child for child in self._words[::-outward] if (child - word) * outward > 0]
            self._add_first(found, word, children, every, step)
        return {target: trees for target, trees in found.items() if trees}

    def _add_first(
        self, found: dict[int, Trees], head: int, words: Iterable[int], trees: Trees, step: str
    ) -> None:
        """Add the first of these words that depends on the head. For a missing step: the head, if none."""
        for word in words:
            if not step.endswith(MISSING):
                found[word] = found.get(word, 0) | trees & self.sample.arcs[head, word]
            trees &= ~self.sample.arcs[head, word]
        if step.endswith(MISSING):
            found[head] = trees

    def _walks(self, case: Case) -> Iterator[tuple[tuple[int, ...], Trees]]:
        stops = sorted({path[:end] for path in (HEAD, *case.paths) for end in range(1, len(path) + 1)})

        def extended(words: dict[Path, int], trees: Trees) -> Iterator[tuple[tuple[int, ...], Trees]]:
            if len(words) > len(stops):
                yield tuple(words[path] for path in case.paths), trees
                return
            stop = stops[len(words) - 1]
            for word, more in self.steps(stop[-1], case.side, words[stop[:-1]]).items():
                if both := trees & more:
                    yield from extended({**words, stop: word}, both)

        for dependent in self._words:
            yield from extended({DEPENDENT: dependent}, self.sample.every)

    def _meetings(self, case: Case) -> Meetings:
        found: Meetings = {}
        for words, trees in self._walks(case):
            found[words] = found.get(words, 0) | trees
        return found

    def _witnesses(self, arity: int) -> list[tuple[Case, tuple[int, ...], Trees]]:
        """Each case of so many words, with one of its meetings, by which most can be ruled out at once."""
        found = []
        for side, paths in product(SIDES, filter(_is_plain, combinations(PATHS, arity))):
            walk = next(self._walks(Case(side, paths)), None)
            if walk is not None and len(set(walk[0])) == arity:
                found.append((Case(side, paths), *walk))
        return found


def _is_plain(paths: tuple[Path, ...]) -> bool:
    """Whether a sentence can say it: one step is repeated at most, and the word that it reaches is named."""
    starred = {path[: at + 1] for path in paths for at, step in enumerate(path) if step.endswith("*")}
    stops = {path[:end] for path in paths for end in range(1, len(path) + 1)}
    # A short sentence shows too few trees to trust a description that involves most of its words.
    return len(starred) <= 1 and starred <= set(paths) and len(stops | {HEAD, DEPENDENT}) <= 6
