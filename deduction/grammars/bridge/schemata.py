"""Finds the templates of a dependency schema, and checks them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from deduction.agenda import Inside, proofs, room_to_work
from deduction.base.errors import DeductionError
from deduction.grammars.bilexical.grammar import Dependency, check_schema
from deduction.grammars.bridge.derivations import Arranger, MarkedSchema, Node, covers
from deduction.grammars.bridge.expansion import START, Naming, instances
from deduction.grammars.bridge.templates import Template, Use, uses_of
from deduction.grammars.cfg import ContextFreeGrammar
from deduction.logic.terms import subterms
from deduction.program import Program

_SAMPLED = (4, 5, 6)
"""The templates come from all proofs for up to so many words. The next is tried if the check fails."""
_CHECKED_BEYOND = 2
_LARGEST_CONSTANT = 3
_MOST_PROOFS = 5000
_MOST_COVERS = 8


class _Unordered(Exception):
    """A proof that is no tree over the words in their order."""


class ProductionSchemata:
    """The templates of a schema, those of the start symbol first. `split` is off if words have no halves."""

    def __init__(
        self, marked: MarkedSchema, arranger: Arranger, samples: list[tuple[Node, int]], split: bool
    ):
        self._marked, self._arranger = marked, arranger
        self.split = split and arranger.cover.copies == 2
        for sample in samples:
            arranger.learn(*sample)
        found = dict.fromkeys(use.template for sample in samples for use in self._uses(*sample).walk())
        self.templates: list[Template] = list(found)
        self.numbers = {template: number for number, template in enumerate(found)}
        self.naming = Naming(self.templates, split=self.split)

    def derivation(self, heads: Sequence[int]) -> Use | None:
        """The templates that make up a tree; None if the schema has no proof of it."""
        with room_to_work(2 * len(heads)):
            goals = self._marked.goals(len(heads), [(h, d) for d, h in enumerate(heads, 1)])
            for proof in proofs(goals, "count") if heads else ():
                return self._uses(self._marked.node(proof), len(heads))
        return None

    def _uses(self, node: Node, size: int) -> Use:
        tree, copies = self._arranger.arranged(node, size), self._arranger.cover.copies
        words, arcs = range(1, size + 1), list(_arcs(tree))
        in_order = [word for _, word in tree.marks()] == [word for word in words for _ in range(copies)]
        if not in_order or sorted(d for _, d in arcs) != list(words):
            raise _Unordered
        return uses_of(tree, {d: h for h, d in arcs}, copies, split=self.split)

    def count(self, size: int) -> int | float:
        """The trees of the context-free grammar for so many different words, when any may govern any."""
        words = [str(number) for number in range(1, size + 1)]
        dependencies = {
            Dependency(head, "left" if d < h else "right", dependent, "dep"): 1.0
            for h, head in enumerate([None, *words])
            for d, dependent in enumerate(words, 1)
            if h != d
        }
        chains = self.naming.chains(instances(self.templates, dependencies))
        grammar = ContextFreeGrammar({production: 1.0 for _, chain in chains for production in chain}, START)
        return grammar.parse([token for word in words for token in self.naming.terminals(word)]).count


def _arcs(node: Node) -> Iterator[tuple[int, int]]:
    pending = [node]
    for node in pending:
        yield from node.arcs
        pending += [part for _, part in node.parts if isinstance(part, Node)]


@lru_cache(maxsize=32)
def production_schemata(schema: Program, split: bool) -> ProductionSchemata:
    """Templates that give as many trees as the schema has proofs, also for more words than they came from."""
    check_schema(schema)
    marked = MarkedSchema(schema)
    numbers = subterms(*(goal for clause in schema.clauses for goal in (clause.head, *clause.body)))
    # A bound such as `U - V < 20` would have no effect on any sentence that is checked.
    is_checkable = all(abs(number) <= _LARGEST_CONSTANT for number in numbers if isinstance(number, int))
    for longest in _SAMPLED if is_checkable else ():
        checked = longest + _CHECKED_BEYOND
        expected = Inside("count").total(marked.goals(checked))
        if not 0 < expected < math.inf:
            break
        samples = [
            (marked.node(proof), size)
            for size in range(1, longest + 1)
            for proof in islice(proofs(marked.goals(size), "count"), _MOST_PROOFS)
        ]
        for cover in islice(covers(samples), _MOST_COVERS if samples else 0):
            with suppress(_Unordered):
                schemata = ProductionSchemata(marked, Arranger(cover), samples, split)
                if schemata.count(checked) == expected:
                    return schemata
    raise DeductionError(
        f"{schema.name} cannot be written as a context-free grammar. Its clauses must join adjacent spans, "
        "bring in each word or half of one by between/3, and use positions for nothing but their order."
    )
