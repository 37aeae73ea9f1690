"""The CYK program on the agenda, under a beam."""

from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from deduction.agenda import Evaluator, Policy, proofs
from deduction.base.resources import shipped
from deduction.logic.terms import Term
from deduction.models.chunks.parsing.grammar import Grammar
from deduction.program import load

Arcs = Mapping[tuple[int, int, str], float]
"""The weight of each `(head, dependent, relation)`, over chunks that are numbered from 1."""


class Problem(NamedTuple):
    """The facts of one run of chunks."""

    sorts: Sequence[Term]
    arcs: Arcs
    fronted: Arcs


class Parse(NamedTuple):
    """The head and relation of each chunk that has one, and the head and width of each partial parse."""

    arcs: dict[int, tuple[int, str]]
    pieces: list[tuple[int, int]]


def best_parse(grammar: Grammar, problem: Problem, beam: int) -> Parse:
    """The best analysis among those that keep within `beam` phrases for each span."""
    size = len(problem.sorts)
    if size == 1:
        return Parse({}, [(1, 1)])
    chunks = {
        (start, start + 1, category): weight
        for start, sort in enumerate(problem.sorts)
        for category, weight in (grammar.categories(sort) or {"unknown": 1.0}).items()
    }
    inputs = {"size": size, "chunk": chunks, "arc": problem.arcs, "fronted": problem.fronted}
    forest = _evaluator(grammar).run(inputs, policy=Policy(best_first=True, beam=beam, cell=_cell))
    parse = Parse({}, [])
    for step in next(proofs(forest.goals)).walk():
        term: Any = step.term
        if term[0] in ("arc", "fronted") and term[1]:
            parse.arcs[term[2]] = term[1], term[3]
        elif term == "goal" or term[0] == "piece":
            terms: list[Any] = [child.term for child in step.children]
            parse.pieces.extend((own[3], own[2] - own[1]) for own in terms if own[0] == "span")
    return parse


def _cell(term: Any) -> Hashable:
    """Phrases with a gap have paid for one arc more, so they compete only with each other."""
    return (term[1], term[2], term[5]) if term[0] == "span" and term[2] - term[1] > 1 else None


@lru_cache(maxsize=4)
def _evaluator(grammar: Grammar) -> Evaluator:
    return Evaluator(load(shipped("prolog") / "formalisms" / "chunk_cyk.pl"), grammar.inputs)
