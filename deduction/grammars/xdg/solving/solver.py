"""The models of a problem, from clingo, one at a time and within a time limit."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from deduction.base.errors import DeductionError, LimitError, missing_extra
from deduction.grammars.xdg.solving.problems import Problem, Reading

if TYPE_CHECKING:
    from clingo import Control, Symbol

TIME_LIMIT = 60.0
_POLL = 0.05
"""Python sees Ctrl-C only between two waits for the solver."""
_SMALL_PROBLEM = 200_000
"""Facts times pairs of nodes. Below this, grounding is too brief to watch, which would triple its time."""


class Solution(NamedTuple):
    """The spoken words in their order, numbered from 1. `anchors` names each word's use of a group."""

    readings: tuple[Reading, ...]
    anchors: tuple[int, ...]
    edges: frozenset[tuple[str, int, int, str]]
    """Dimension, head, dependent and label."""


def solve(problem: Problem, time_limit: float) -> Iterator[Solution]:
    """Each solution once. Only the time spent in here counts towards the limit."""
    try:
        import clingo
    except ImportError:
        raise missing_extra("xdg", "An Extensible Dependency Grammar") from None
    if not time_limit > 0:
        raise DeductionError(f"A time limit is a number of seconds above 0, not {time_limit}.")
    deadline, seen = time.monotonic() + time_limit, set[Solution]()
    control = clingo.Control(["--models=0", "--project=show", "--warn=none"])
    try:
        _ground(control, problem, deadline)
    except TimeoutError:
        raise _too_long(time_limit, 0) from None
    decoder = _Decoder(problem)
    with control.solve(yield_=True, async_=True) as search:
        while True:
            search.resume()
            while (left := deadline - time.monotonic()) > 0 and not search.wait(min(left, _POLL)):
                pass
            if left <= 0:
                raise _too_long(time_limit, len(seen))
            model = search.model()
            if model is None:
                return
            solution = decoder.solution(model.symbols(shown=True))
            if solution not in seen:
                seen.add(solution)
                paused = time.monotonic()
                yield solution
                deadline += time.monotonic() - paused


def _ground(control: "Control", problem: Problem, deadline: float) -> None:
    """clingo has no way to interrupt grounding, but it gives up when an observer of its rules raises."""
    import clingo

    class Clock(clingo.Observer):
        def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
            if time.monotonic() > deadline:
                raise TimeoutError

    facts = problem.facts()
    if facts.count("\n") * len(problem.nodes) ** 2 > _SMALL_PROBLEM:
        control.register_observer(Clock())
    control.add("base", [], _principles())
    control.add("base", [], facts)
    control.ground([(name, list(map(clingo.Number, numbers))) for name, numbers in problem.parts()])


def _too_long(time_limit: float, found: int) -> LimitError:
    return LimitError(
        f"the search reached its time limit of {time_limit:g} s, with {found:,} analyses "
        "found. Allow more with --time-limit or time_limit=, or ask for fewer analyses."
    )


@cache
def _principles() -> str:
    return Path(__file__).with_name("principles.lp").read_text("utf-8")


class _Decoder:
    """Reading a symbol through clingo's C interface is slow, so each is read once."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.atoms: dict[Symbol, tuple[str, list[str]]] = {}

    def solution(self, symbols: Sequence["Symbol"]) -> Solution:
        shown: dict[str, list[list[str]]] = {"edge": [], "use": [], "reads": [], "before": []}
        for symbol in symbols:
            if (atom := self.atoms.get(symbol)) is None:
                name, _, rest = str(symbol).partition("(")
                atom = self.atoms[symbol] = name, rest[:-1].split(",")
            shown[atom[0]].append(atom[1])
        readings = {node: cast(Reading, self.problem.named(int(number))) for node, number in shown["reads"]}
        earlier = Counter(later for _, later in shown["before"])
        spoken = sorted(
            (node for node in readings if readings[node].word), key=lambda v: (earlier[v], int(v))
        )
        place = {node: number for number, node in enumerate(["0", *spoken])}
        anchor = {use[0]: use[1] for use in shown["use"]}
        # A use is named by its first word, whichever word of the group that is.
        first = {anchor[node]: place[node] for node in reversed(spoken)}
        return Solution(
            tuple(readings[node] for node in spoken),
            tuple(first[anchor[node]] for node in spoken),
            frozenset(
                (self.text(dimension), place[head], place[dependent], self.text(label))
                for dimension, head, label, dependent in shown["edge"]
                if dependent in place
            ),
        )

    def text(self, argument: str) -> str:
        return str(self.problem.named(int(argument))) if argument.isdigit() else argument
