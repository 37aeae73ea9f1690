"""The licensing grammar, as tables over the categories that it can reach."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from deduction.agenda import Evaluator, Forest, Inside, Limits
from deduction.base.errors import DeductionError, LimitError, Place, suggestion
from deduction.base.files import PathLike, display_name, read_text
from deduction.base.resources import shipped
from deduction.logic.loading import assemble, read_program
from deduction.logic.reader import read_terms
from deduction.logic.terms import Term, Var, arguments, compound
from deduction.logic.writer import write_term
from deduction.models.chunks.chunking import KINDS
from deduction.models.chunks.treebank import RELATIONS
from deduction.models.chunks.words import UNIVERSAL

MAX_CATEGORIES = 300
OTHER, PERSON, PERIOD = "other", "person", "period"
SIDES = ("left", "right", "gap")
DEFAULT = shipped("prolog") / "formalisms" / "chunk_grammar.pl"

_INSTANCES = """
:- dynamic sort/2, category/2, class/2, right/4, left/4, gap/4, path/1, filler/3, complete/1.

known(C) :- once(entry(_, C)).
known(C) :- once(instance(_, _, _, _, C)).
known(C) :- once(landing(_, _, C)).

entry(N, C)                 :- sort(N, Chunk), category(Chunk, C).
instance(right, R, H, D, C) :- once(known(H)), once(known(D)), right(R, H, D, C).
instance(left, R, H, D, C)  :- once(known(H)), once(known(D)), left(R, D, H, C).
instance(gap, R, H, D, C)   :- once(known(H)), once(known(D)), gap(R, D, H, C).
landing(W, H, C)            :- once(known(W)), once(known(H)), filler(W, H, C).
whole(C)                    :- once(known(C)), complete(C).
through(R)                  :- path(R).
tables                      :- once(known(_)) ; once(whole(_)) ; once(through(_)).
"""


class Grammar:
    """`inputs` are the ground rules for the CYK program. Each category is an atom, which hashes fast."""

    def __init__(self, text: str, file: str) -> None:
        self._place = Place(file)
        self._program = assemble([read_program(read_terms(own, file)) for own in (text, _INSTANCES)])
        self.classes = {
            lemma: name for (lemma, name), _ in self._solutions(self._run("class", 2, {}), "class", 2)
        }
        sorts = list(_sorts({OTHER, PERSON, PERIOD, *self.classes.values()}))
        forest = self._run("tables", 0, {"sort": [(number, sort) for number, sort in enumerate(sorts)]})
        if len(self._solutions(forest, "known", 1)) > MAX_CATEGORIES:
            raise self._too_large()
        self.inputs = self._inputs(forest)
        entries: dict[Term, dict[str, float]] = {sort: {} for sort in sorts}
        for (number, category), weight in self._solutions(forest, "entry", 2):
            entries[sorts[int(number)]][category] = weight
        self._entries = entries
        starts = list(dict.fromkeys([(), *(tuple(sorted(own)) for own in entries.values())]))
        self._rows = {sort: starts.index(tuple(sorted(own))) for sort, own in entries.items()}
        self.licensed = self._licensed(starts)
        """`[head, dependent, side, relation]` over `row`s: whether any rule could relate two chunks."""

    def categories(self, sort: Term) -> dict[str, float]:
        """Those of a chunk, with their weights."""
        return self._entries[sort]

    def row(self, sort: Term) -> int:
        return self._rows[sort]

    def _run(self, name: str, arity: int, inputs: dict[str, Any]) -> Forest:
        limits = Limits(max_items=10 * MAX_CATEGORIES**2, max_depth=20)
        try:
            return Evaluator(self._program, inputs, limits=limits).run(goal=_pattern(name, arity))
        except LimitError:
            raise self._too_large() from None

    def _solutions(self, forest: Forest, name: str, arity: int) -> list[tuple[tuple[str, ...], float]]:
        values = Inside("viterbi")
        tables = (
            table
            for own, table in forest.tables.items()
            if own.predicate == (name, arity) and not own.internal
        )
        items = {term: item for table in tables for term, item in table.items.items()}
        values.compute(list(items.values()))
        found = [(tuple(map(_atom, arguments(term))), float(values[item])) for term, item in items.items()]
        for _, weight in found:
            if not 0 <= weight <= 1:
                raise DeductionError(f"a rule weighs {weight:g}. Give it a weight from 0 to 1.", self._place)
        return sorted(own for own in found if own[1])

    def _inputs(self, forest: Forest) -> dict[str, dict[tuple[str, ...], float]]:
        inputs: dict[str, dict[tuple[str, ...], float]] = {side: {} for side in SIDES}
        for (side, relation, head, dependent, result), weight in self._solutions(forest, "instance", 5):
            if relation not in RELATIONS:
                hint = suggestion(relation, RELATIONS) or f" The relations are: {', '.join(RELATIONS)}."
                raise DeductionError(f"{relation} is not a relation that a model knows.{hint}", self._place)
            pair = (head, dependent) if side == "right" else (dependent, head)
            inputs[side][relation, *pair, result] = weight
        for name, own, arity in (("filler", "landing", 3), ("complete", "whole", 1), ("path", "through", 1)):
            inputs[name] = dict(self._solutions(forest, own, arity))
        if not inputs["complete"]:
            message = "nothing is a sentence in this grammar. It needs category/2 and complete/1."
            raise DeductionError(f"{message} Start from a copy of {DEFAULT}.", self._place)
        return inputs

    def _licensed(self, starts: list[tuple[str, ...]]) -> NDArray[np.bool_]:
        growth = nx.DiGraph()
        growth.add_nodes_from(category for own in starts for category in own)
        rules = [
            (number, relation, *((first, second) if side == "right" else (second, first)), result)
            for number, side in enumerate(SIDES)
            for relation, first, second, result in self.inputs[side]
        ]
        growth.add_edges_from((head, result) for _, _, head, _, result in rules)
        growth.add_edges_from((clause, result) for _, clause, result in self.inputs["filler"])
        rows = {category: np.zeros(len(starts), bool) for category in growth}
        for row, own in enumerate(starts):
            for category in set(own).union(*(nx.descendants(growth, start) for start in own)):
                rows[category][row] = True
        licensed = np.zeros((len(starts), len(starts), len(SIDES), len(RELATIONS)), bool)
        for side, relation, head, dependent in {rule[:4] for rule in rules}:
            licensed[:, :, side, RELATIONS.index(relation)] |= np.outer(rows[head], rows[dependent])
        return licensed

    def _too_large(self) -> LimitError:
        message = f"a grammar may reach at most {MAX_CATEGORIES} categories. Check that none nests itself."
        return LimitError(message, self._place)


def load_rules(path: PathLike | None = None) -> Grammar:
    """The grammar in a file, or else the shipped one."""
    return _compiled(read_text(path or DEFAULT), display_name(path or DEFAULT))


@lru_cache(maxsize=4)
def _compiled(text: str, file: str) -> Grammar:
    return Grammar(text, file)


def _sorts(classes: set[str]) -> Iterator[Term]:
    for tag, name in product(UNIVERSAL, sorted(classes)):
        yield from (("verb", tag, voice, name) for voice in ("active", "passive"))
        yield from ((kind, tag, name) for kind in KINDS if kind != "verb")


def _pattern(name: str, arity: int) -> Term:
    return compound(name, [Var(f"X{number}") for number in range(arity)])


@lru_cache(maxsize=4 * MAX_CATEGORIES)
def _atom(term: Term) -> str:
    return term if isinstance(term, str) else write_term(term)
