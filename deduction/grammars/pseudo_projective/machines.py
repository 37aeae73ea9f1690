"""The facts that `pseudo_projective.pl` needs: lifting conditions, and a machine for each category."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from deduction.grammars.pseudo_projective.grounding import Grounding, Instance, Pattern
from deduction.grammars.pseudo_projective.rules import NO_GAP
from deduction.grammars.regular.automata import Numbering, automaton, check_size, check_weight
from deduction.grammars.regular.expressions import Symbol, symbols
from deduction.grammars.regular.notation import HEAD, warn

_Arguments = tuple[int, ...]
"""The arguments that a word still lacks, as a sorted multiset of numbered symbols."""


class Condition(NamedTuple):
    """A lifted dependent of this `kind`, a pattern with a label, is on its way up.

    `states` are those that the path of its rule has reached; None until it has left its syntactic governor.
    A condition without a rule stands for the kind alone.
    """

    kind: Symbol
    rule: Instance | None = None
    states: frozenset[int] | None = None


class Machines:
    """`facts` holds the weight of each fact of the grammar, under the name of its predicate."""

    def __init__(self, grounding: Grounding) -> None:
        self.grounding = grounding
        self.conditions = Numbering[Condition]()
        self.climbs: dict[tuple[int, int], int] = {}
        self.facts: dict[str, dict[Any, float]] = {
            name: {} for name in ("head", "local", "lifted", "gap", "final", "fits", "climbs", "lands")
        }
        self.facts["start"] = grounding.starts
        self._automaton = cache(automaton)
        self._patterns, self._roles = Numbering[Pattern](), Numbering[Symbol]()
        self._states = Numbering[tuple[int, int, int, _Arguments]]()
        self._initials: dict[int, dict[int, float]] = defaultdict(dict)
        self._landing: dict[int, set[int]] = defaultdict(set)
        """The kinds that may be lifted to each category."""

        categories = range(len(grounding.categories))
        for category in categories:
            self._open_conditions(category)
        self._warn_of_idle_rules()
        for number, condition in enumerate(self.conditions.keys_by_number):
            self._follow(number, condition)
        for category in categories:
            for number, order in enumerate(grounding.rules("order", category)):
                self._add_machine(category, number, order)
        self.facts["fits"] = {(own, n): 1.0 for pattern, n in self._patterns.items() for own in pattern}

    def sentence_facts(self, forms: Sequence[str]) -> dict[str, Any]:
        words = {(own, start, end): weight for own, start, end, weight in self.grounding.lexicon.find(forms)}
        latest = {category: start for category, start, _ in words}
        # A machine can begin only where a word that may be its head is still to come.
        initials = {
            (state, position): weight
            for category, last in latest.items()
            for state, weight in self._initials[category].items()
            for position in range(last + 1)
        }
        kinds = {number: self.conditions.keys_by_number[number].kind for number in self._useful(latest)}
        fillers = {
            number: {start for category, start, _ in words if category in kind.value}
            for number, kind in kinds.items()
        }
        liftable = sorted(set[int]().union(*fillers.values()))
        before = [bisect_left(liftable, position) for position in range(len(forms) + 1)]
        return {
            "size": len(forms),
            "word": words,
            "initial": initials,
            "supply": [(number, len(own)) for number, own in fillers.items() if own],
            "liftable": [(position, count, len(liftable) - count) for position, count in enumerate(before)],
        }

    def has_rules(self, category: int) -> bool:
        return bool(self._initials[category])

    def _useful(self, categories: Collection[int]) -> set[int]:
        """The conditions that can land among words of these categories, and their kinds."""
        landings = [(own, kind) for own, category, kind in self.facts["lands"] if category in categories]
        climbs = [(own, after) for (own, category), after in self.climbs.items() if category in categories]
        useful = {number for landing in landings for number in landing}
        while more := {own for own, after in climbs if after in useful} - useful:
            useful |= more
        return useful

    def _open_conditions(self, category: int) -> None:
        """Number the conditions that a category can open, which the machines of other categories need."""
        rules = self.grounding.rules
        slots = _dependents(rules("order", category))
        for role in _dependents(rules("subcat", category) + rules("modify", category)):
            for dependent in filter(None, (_both(slot, role) for slot in slots)):
                list(self._gaps(category, dependent))
            list(self._gaps(category, role, placed=False))

    def _warn_of_idle_rules(self) -> None:
        """Name each lifting rule that fits a dependent, and finds no place for it to leave."""
        rules = self.grounding.rules
        used = {condition.rule.place for condition in self.conditions if condition.rule}
        idle = (
            rule.place
            for category in range(len(self.grounding.categories))
            for rule in rules("lift", category)
            if rule.place not in used
            for role in _dependents(rules("subcat", category) + rules("modify", category))
            if _both(role, rule.ends[0])
        )
        for place in dict.fromkeys(idle):
            warn(
                "this rule never applies: no order of the syntactic governor has a place for the dependent. "
                f"If it is always lifted, write lift(Dependent, From, Path, To, {NO_GAP}).",
                place,
            )

    def _gaps(self, category: int, dependent: Symbol, *, placed: bool = True) -> Iterator[tuple[int, float]]:
        """The conditions under which a dependent is lifted, if it is `placed` in the order or if not."""
        for rule in self.grounding.rules("lift", category):
            if (placed or not rule.needs_gap) and (kind := _both(dependent, rule.ends[0])):
                yield self.conditions[Condition(kind, rule)], rule.weight

    def _follow(self, number: int, condition: Condition) -> None:
        """State where a condition may climb and land. The conditions that it becomes get their turn later."""
        kind, rule, states = condition
        if rule is None:
            return
        path = self._automaton(rule.expression, rule.place)
        reached: dict[int, set[int]] = defaultdict(set)
        if states is None:
            reached |= {category: {0} for category in rule.governor}
        for move in (move for state in states or () for move in path[state].moves):
            for category in move.symbol.value:
                reached[category].add(move.target)
        for category, targets in reached.items():
            after = self.climbs[number, category] = self.conditions[Condition(kind, rule, frozenset(targets))]
            self._add_fact("climbs", (number, category, after), 1.0, rule)
        if any(path[state].final for state in states or ()):
            for category in rule.ends[1].value:
                self._landing[category].add(self.conditions[Condition(kind)])
                self._add_fact("lands", (number, category, self.conditions[Condition(kind)]), 1.0, rule)

    def _add_machine(self, category: int, number: int, order: Instance) -> None:
        """The product of an order's automaton with the arguments that are still to come."""
        places, states = self._automaton(order.expression, order.place), self._states
        done = len(states)
        for frame in self.grounding.rules("subcat", category):
            arguments = tuple(sorted(self._roles[role] for role in symbols(frame.expression)))
            state, initials = states[category, number, 0, arguments], self._initials[category]
            initials[state] = max(
                check_weight(order.weight * frame.weight, frame.place), initials.get(state, 0.0)
            )
        while done < len(states):
            _, _, place, arguments = states.keys_by_number[done]
            if places[place].final and not arguments:
                self._add_fact("final", (done, category), places[place].final, order)
            # Dependents that are lifted without a place in the order come after its end.
            for role, rest, weight in self._open_roles(category, arguments) if places[place].final else ():
                for condition, factor in self._gaps(category, role, placed=False):
                    gap = (done, condition, states[category, number, place, rest])
                    self._add_fact("gap", gap, weight * factor, order)
            for slot, weight, target in places[place].moves:
                for name, middle, rest, factor in self._transitions(category, slot, arguments):
                    fact = (done, *middle, states[category, number, target, rest])
                    self._add_fact(name, fact, weight * factor, order)
            done += 1

    def _transitions(
        self, category: int, slot: Symbol, arguments: _Arguments
    ) -> Iterator[tuple[str, tuple[Any, ...], _Arguments, float]]:
        """Each way to fill a place: a predicate, its middle arguments, what is left to find, and a weight."""
        if slot.value == HEAD:
            yield "head", (category,), arguments, 1.0
            return
        for kind in self._landing[category]:
            if dependent := _both(slot, self.conditions.keys_by_number[kind].kind):
                yield "lifted", (self._patterns[dependent.value], kind), arguments, 1.0
        for role, rest, weight in self._open_roles(category, arguments):
            if dependent := _both(slot, role):
                yield "local", (self._patterns[dependent.value], dependent.label), rest, weight
                for condition, factor in self._gaps(category, dependent):
                    yield "gap", (condition,), rest, weight * factor

    def _open_roles(self, category: int, arguments: _Arguments) -> Iterator[tuple[Symbol, _Arguments, float]]:
        """Each syntactic dependent that may come next, the arguments that are left then, and a weight."""
        for at, role in enumerate(arguments):
            yield self._roles.keys_by_number[role], (*arguments[:at], *arguments[at + 1 :]), 1.0
        for rule in self.grounding.rules("modify", category):
            yield from ((role, arguments, rule.weight) for role in symbols(rule.expression))

    def _add_fact(self, name: str, fact: tuple[Any, ...], weight: float, rule: Instance) -> None:
        facts = self.facts[name]
        if weight > facts.get(fact, 0.0):
            facts[fact] = check_weight(weight, rule.place)
            check_size(sum(map(len, self.facts.values())), rule.place)


def _dependents(rules: Sequence[Instance]) -> list[Symbol]:
    return list(dict.fromkeys(own for rule in rules for own in symbols(rule.expression) if own.value != HEAD))


def _both(first: Symbol, second: Symbol) -> Symbol | None:
    """The dependents that two symbols allow. One without a label allows every label."""
    pattern = first.value & second.value
    if not pattern or (first.label and second.label and first.label != second.label):
        return None
    return Symbol(pattern, first.label or second.label)
