"""Forward chaining: take an item off the agenda, index it, and run the joins that it can start."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from deduction.agenda.forest import Item, Table
from deduction.agenda.joins import Arithmetic, Detours, Join, Lookup, Service, Step, compile_join, index_on
from deduction.agenda.limits import FUEL, Limits, Monitor
from deduction.agenda.planning import Fact, Relation, Rule, Unplanned
from deduction.agenda.search.policies import Search
from deduction.agenda.search.strata import Stratum
from deduction.logic.terms import Predicate, Term

_WITNESS = Relation(Predicate("witness", 0), helper=-1)


class Run:
    """Fills `tables`, a stratum at a time."""

    def __init__(
        self, tables: dict[Relation, Table], facts: Callable[[Relation], Iterable[Fact]], limits: Limits
    ) -> None:
        self.tables = tables
        self._facts = facts
        self.monitor = Monitor(limits)
        self._arithmetic = Arithmetic(self.monitor)
        self._queue: deque[tuple[Table, Item]] = deque()
        self._search: Search | None = None
        self._growing: list[Table] = []
        self._folded: dict[tuple[Any, ...], int] = {}
        self._derived = 0
        """The derived items so far are this many more than the growing tables hold."""

    def close(self, stratum: Stratum, search: Search | None = None) -> None:
        """Derive the items of a stratum: all of them, or those that a search reaches."""
        self._search = search
        self._growing = [self._table_of_facts(relation) for relation in stratum.relations]
        if not stratum.rules:
            for table in self._growing:
                for item in table.items.values():
                    item.done = True
            return
        self._derived -= self._size()
        for table in self._growing:
            for item in table.items.values():
                if search:
                    search.offer_fact(table, item)
                else:
                    self._queue.append((table, item))
        for join in stratum.joins(None):
            self._link(join)(None)
        while self._folded:
            group, value = self._folded.popitem()
            item = self._growing[0].items[*group, value] = Item((*group, value))
            item.done = True
        self._chain(stratum, search.agenda() if search else self._in_turn(stratum))
        self._check_items(stratum)
        if search:
            for table in self._growing:
                table.items = {term: item for term, item in table.items.items() if item.done}
        self._derived += self._size()
        self._growing = []
        self._raise_failed_calculations()

    def _chain(self, stratum: Stratum, agenda: Iterator[tuple[Table, Item]]) -> None:
        steps_of: dict[Table, list[Callable[[Item], None]]] = {}
        for table, item in agenda:
            steps = steps_of.get(table)
            if steps is None:
                steps = steps_of[table] = [self._link(join) for join in stratum.joins(table.relation)]
            item.done = True
            for index in table.indexers:
                index(item)
            for step in steps:
                step(item)

    def _in_turn(self, stratum: Stratum) -> Iterator[tuple[Table, Item]]:
        """Oldest first; but where terms can grow without end, newest first meets their limit at once."""
        queue = self._queue
        take = queue.pop if stratum.may_deepen else queue.popleft
        while queue:
            yield take()

    def _table_of_facts(self, relation: Relation) -> Table:
        table = self.tables[relation] = Table(relation)
        items = table.items
        for term, origin in self._facts(relation):
            item = items.get(term)
            if item is None:
                item = items[term] = Item(term)
            item.parts.append(origin)
        return table

    def _link(self, join: Join) -> Step:
        return join.link(*map(self._supply, join.parameters))

    def _supply(self, parameter: object) -> object:
        if isinstance(parameter, Relation):
            return self.tables[parameter]
        if isinstance(parameter, Lookup):
            table = self.tables[parameter.relation]
            return (table.items if parameter.shape is None else index_on(table, parameter.shape)).get
        if isinstance(parameter, Detours):
            return parameter.link(self._link)
        if not isinstance(parameter, Service):
            return parameter
        match parameter.name:
            case "push":
                return self._queue.append
            case "memory":
                return defaultdict(dict)
            case "refuel":
                return self._refuel
            case "fold":
                return self._fold
            case "measure":
                return self.monitor.measure
            case "offer":
                return self._search and self._search.offer
        return getattr(self._arithmetic, parameter.name)

    def _fold(self, rule: Rule, head: tuple[Any, ...], times: int) -> None:
        group, value = head[:-1], head[-1]
        if type(value) is not int:
            raise Unplanned("an aggregate of floats depends on the order of its solutions.", rule.place)
        if rule.fold == "sum":
            self._folded[group] = self._folded.get(group, 0) + value * times
        else:
            self._folded[group] = (min if rule.fold == "min" else max)(self._folded.get(group, value), value)

    def _size(self) -> int:
        return sum([len(table.items) for table in self._growing])

    def _refuel(self, rule: Rule, head: Term) -> int:
        self.monitor.spend(rule, FUEL)
        self.monitor.check_items(rule, self._derived + self._size())
        self.monitor.check_numbers(rule, head)
        self.monitor.check_memory(rule)
        return FUEL

    def _check_items(self, stratum: Stratum) -> None:
        if (items := self._derived + self._size()) > self.monitor.limits.max_items:
            largest = max(reversed(stratum.rules), key=lambda rule: len(self.tables[rule.relation].items))
            self.monitor.check_items(largest, items)

    def _raise_failed_calculations(self) -> None:
        for rest, error in self._arithmetic.failures():
            witnesses = self.tables[_WITNESS] = Table(_WITNESS)
            probe = replace(rest, relation=_WITNESS, head="witness", origin=None, fold="")
            self._link(compile_join(probe, None, (), ranked=False))(None)
            del self.tables[_WITNESS]
            if witnesses.items:
                raise error
