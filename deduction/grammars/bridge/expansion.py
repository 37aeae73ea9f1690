"""From templates to productions: fill in the words, and name the symbols."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from deduction.agenda import IN_ORDER, Evaluator, Item, Limits, room_to_work
from deduction.base.errors import LimitError
from deduction.grammars.bilexical.grammar import Dependency
from deduction.grammars.bridge.templates import Call, Half, Kind, Template
from deduction.grammars.cfg import Production, Terminal
from deduction.logic.clause_sets import GOAL
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, compound
from deduction.logic.writer import write_term
from deduction.program import Program

START = "S"
MAX_PRODUCTIONS = 1_000_000

_LINK = Predicate("link", 4)
_ROOT = 0
"""Words are strings, so this is none of them."""


class Instance(NamedTuple):
    """A template, by its number, with a word in each slot and a label on each link."""

    template: int
    words: tuple[str, ...]
    labels: tuple[str, ...]


def instances(
    templates: Sequence[Template], dependencies: Mapping[Dependency, float]
) -> dict[Instance, float]:
    """Those that some tree of the grammar uses, each with its weight.

    The templates are a program, and its inferences are the instances.
    """
    kinds: dict[Kind, str] = {templates[0].lhs.kind: GOAL.name}
    clauses = tuple(_clause(template, kinds) for template in templates)
    numbers = {id(clause): number for number, clause in enumerate(clauses)}
    links = {(_ROOT if d.head is None else d.head, *d[1:]): weight for d, weight in dependencies.items()}
    limits = Limits(max_items=MAX_PRODUCTIONS, max_inferences=MAX_PRODUCTIONS)
    found: dict[Instance, float] = {}
    with room_to_work():
        try:
            items = (
                Evaluator(Program(clauses, (_LINK,)), {_LINK.name: links}, limits=limits)
                .run(keep=IN_ORDER)
                .goals
            )
        except LimitError:
            raise LimitError(
                f"an expansion may try at most {MAX_PRODUCTIONS:,} productions. "
                "Expand for fewer words or for one sentence, or under a first-order schema."
            ) from None
        seen = set(items)
        for item in items:
            for origin, *premises in item.edges:
                number = numbers[id(origin.clause)]
                template, arcs = templates[number], [p for p in premises if p.term[0] == _LINK.name]
                labels = tuple(arc.term[4] for arc in arcs)
                instance = Instance(number, _words(template, item, premises), labels)
                found[instance] = math.prod((links[arc.term[1:]] for arc in arcs), start=1.0)
                new = [p for p in dict.fromkeys(premises[len(arcs) :]) if p not in seen]
                seen.update(new)
                items += new
    return found


def _clause(template: Template, kinds: dict[Kind, str]) -> Clause:
    def atom(call: Call) -> Term:
        return compound(kinds.setdefault(call.kind, f"kind {len(kinds)}"), map(word, call.slots))

    def word(slot: int | None) -> Term:
        return _ROOT if slot is None else Var(f"W{slot}")

    links = [
        (_LINK.name, word(link.head), link.side, word(link.dependent), Var(f"Label{number}"))
        for number, link in enumerate(template.links)
    ]
    return Clause(atom(template.lhs), (*links, *(atom(s) for s in template.rhs if isinstance(s, Call))))


def _words(template: Template, item: Item, premises: list[Item]) -> tuple[str, ...]:
    slots = [
        template.lhs.slots,
        *((link.head, None, link.dependent) for link in template.links),
        *(symbol.slots for symbol in template.rhs if isinstance(symbol, Call)),
    ]
    words = {
        slot: str(word)
        for listed, filled in zip(slots, [item, *premises], strict=True)
        for slot, word in zip(listed, arguments(filled.term), strict=False)
        if slot is not None
    }
    return tuple(words[slot] for slot in range(len(words)))


class Naming:
    """Symbols that NLTK can read: `M_gave_dog`, and with `split` the terminals `gave_l` and `gave_r`."""

    def __init__(self, templates: Sequence[Template], *, split: bool) -> None:
        self._templates, self._split = templates, split
        self._stems: dict[Kind, str] = {templates[0].lhs.kind: START}
        for kind in (template.lhs.kind for template in templates):
            if kind not in self._stems:
                parts = (part if isinstance(part, str) else write_term(part) for part in kind.name)
                stem = "-".join(map(_escaped, parts)).upper().replace("<5F>", "-").lstrip("<-") or "X"
                taken = set(self._stems.values())
                names = (stem, *(f"{stem}^{number}" for number in range(2, len(taken) + 3)))
                self._stems[kind] = next(name for name in names if name not in taken)

    def terminals(self, word: str) -> list[str]:
        return [f"{word}_l", f"{word}_r"] if self._split else [word]

    def production(self, instance: Instance) -> Production:
        def name(call: Call) -> str:
            return "_".join(
                [self._stems[call.kind], *[_escaped(instance.words[slot]) for slot in call.slots]]
            )

        lhs, rhs, _ = self._templates[instance.template]
        symbols = [
            Terminal(self.terminals(instance.words[s.slot])[s.half]) if isinstance(s, Half) else name(s)
            for s in rhs
        ]
        return Production(name(lhs), tuple(symbols))

    def chains(self, instances: Mapping[Instance, float]) -> Iterator[tuple[Instance, list[Production]]]:
        """The production of each instance. Where two would share one, each gets a unary one above it."""
        sharing: dict[Production, list[Instance]] = defaultdict(list)
        for instance in instances:
            sharing[self.production(instance)].append(instance)
        for production, group in sharing.items():
            if len(group) == 1:
                yield group[0], [production]
                continue
            is_mixed = len({instance.template for instance in group}) > 1
            for instance in group:
                labels = "-".join(map(_escaped, instance.labels))
                middle = f"{production.lhs}/{labels}" + f"^{instance.template}" * is_mixed
                yield instance, [Production(production.lhs, (middle,)), Production(middle, production.rhs)]


def _escaped(text: str) -> str:
    """Letters and digits as they are, and any other character by its code: `<2c>` for a comma."""
    return text if text.isalnum() else re.sub(r"[\W_]", lambda other: f"<{ord(other[0]):x}>", text)
