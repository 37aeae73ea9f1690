"""Why a problem has no solution."""

from collections.abc import Sequence
from dataclasses import replace

from deduction.base.errors import LimitError
from deduction.grammars.xdg.lexicon import Group
from deduction.grammars.xdg.solving.problems import Candidate, Problem
from deduction.grammars.xdg.solving.solver import solve

_RELAXABLE = ("agreement", "linking", "order", "projectivity", "climbing")
_NAMED = 5
_SECONDS = 2.0
_SMALL = 25
"""The nodes of a problem that is worth solving again for the sake of a message."""


def complete_groups(nodes: Sequence[Sequence[Candidate]]) -> list[list[Candidate]]:
    """Only the candidates whose group has all its words in the sentence."""
    present = _present(nodes)
    return [[c for c in candidates if not _missing(c.group, present)] for candidates in nodes]


def incomplete_group(nodes: Sequence[Sequence[Candidate]]) -> str | None:
    """A word that occurs only in groups, each of which has a word that the sentence lacks."""
    present = _present(nodes)
    for candidates in nodes:
        if all(missing := [_missing(candidate.group, present) for candidate in candidates]):
            needs = list(dict.fromkeys(f'"{" ".join(words)}"' for words in missing))
            more = " or others" if len(needs) > _NAMED else ""
            return (
                f'"{candidates[0].entry.word}" occurs only together with {" or ".join(needs[:_NAMED])}{more}'
            )
    return None


def _present(nodes: Sequence[Sequence[Candidate]]) -> set[tuple[Group, int]]:
    return {(candidate.group, candidate.member) for candidates in nodes for candidate in candidates}


def _missing(group: Group, present: set[tuple[Group, int]]) -> list[str]:
    return [forms[0].word for member, forms in enumerate(group.members) if (group, member) not in present]


def explain(problem: Problem, time_limit: float) -> str:
    """The one principle that stands in the way, if there is one."""
    if len(problem.nodes) <= _SMALL:
        for principle in _RELAXABLE:
            for name, dimension in problem.dimensions.items():
                if principle in dimension.principles:
                    relaxed = {name: replace(dimension, principles=dimension.principles - {principle})}
                    if _solvable(replace(problem, dimensions={**problem.dimensions, **relaxed}), time_limit):
                        return f"every analysis breaks {principle} on {name}"
    return "no choice of entries and edges satisfies valency and the other principles together"


def _solvable(problem: Problem, time_limit: float) -> bool:
    try:
        return next(solve(problem, min(time_limit, _SECONDS)), None) is not None
    except LimitError:
        return False
