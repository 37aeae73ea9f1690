"""Gives the kernels of one stratum their parameters, and keeps the indexes that they read."""

import ctypes
import struct
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from deduction.agenda.compiled.codegen import runtime_kernel
from deduction.agenda.compiled.records import Layout, StepRecord
from deduction.agenda.compiled.schedule import (
    Choice,
    Compiled,
    Group,
    Schedule,
    compiled_index,
    compiled_join,
)
from deduction.agenda.compiled.steps import Attribute, Ground, Indexed, Parameter, Question
from deduction.agenda.compiled.storage import Rows, Terms, words
from deduction.agenda.compiled.watch import Oracle, Outrun, Poll, Watch
from deduction.agenda.planning import Literal, Relation, Role, Rule
from deduction.llvm.words import Kernel

_TRIED_ROWS = 256
"""The items on which the orders of a join are compared."""
_WASTE = 2
"""An order that does less work for each inference needs no trial."""
_MARGIN = 0.8
"""The share of the work that a rival must stay below, to make up for the upkeep of new indexes."""


@dataclass(eq=False)
class Linked:
    """A `StepRecord`, and all that must live as long as it does."""

    record: StepRecord
    kernel: Kernel
    indexes: list[Indexed]
    held: list[Any]


class Linker:
    """The steps of one stratum in one run. `own` are the tables that no other run shares."""

    def __init__(
        self,
        schedule: Schedule,
        group: Group,
        tables: Mapping[Relation, Rows],
        own: Mapping[Relation, Rows],
        terms: Terms,
        watch: Watch,
    ) -> None:
        self._schedule, self._group, self._tables, self._own = schedule, group, tables, own
        self._terms, self._machine, self._watch = terms, terms.machine, watch
        self._joins: dict[Relation, dict[Choice, Linked]] = {}
        self._upkeep: dict[Relation, dict[Indexed, Linked]] = defaultdict(dict)

    def run_once(self, choice: Choice, target: Rows, layouts: Mapping[Relation, Layout]) -> None:
        """Make the inferences of a rule that nothing sets off."""
        linked = self._link_join(choice, choice.orders[0], target, layouts)
        self._machine.call(linked.kernel, linked.record.address, 0)

    def link_relation(self, relation: Relation) -> None:
        """Give a table the steps that its rows set off."""
        joins = {}
        for rule, trigger in self._group.triggers[relation]:
            choice = self._schedule.choice(rule, trigger, self._tables, self._group)
            target = self._tables[rule.relation]
            joins[choice] = self._link_join(choice, choice.orders[0], target, self._schedule.layouts)
        self._joins[relation] = joins
        self._publish(relation)

    def reconsider(self) -> None:
        """Where an order has done much work for few inferences, change to a rival that does less."""
        for relation, joins in self._joins.items():
            for choice, linked in joins.items():
                record = linked.record
                choice.work += record.work
                choice.inferences += record.inferences
                record.work = record.inferences = 0
                if len(choice.orders) > 1 and choice.work > max(
                    choice.next_trial, _WASTE * choice.inferences
                ):
                    choice.next_trial = 4 * choice.work
                    self._hold_trial(relation, choice)

    def leave_hints(self) -> None:
        """Note the sizes of the indexes for the next run."""
        for relation, upkeep in self._upkeep.items():
            for index in upkeep:
                self._schedule.sizes[index] = self._tables[relation].indexes[index.shape].hint

    def _hold_trial(self, relation: Relation, choice: Choice) -> None:
        """Run each order on a sample of the items, without keeping what it infers."""
        layouts, record, table = self._schedule.layouts, self._machine.record, self._tables[relation]
        sink = Rows.of_relation(layouts[choice.rule.relation], table.budget)
        sink.record.insert = runtime_kernel("discard").address
        inferences, least, winner = record.inferences, None, choice.orders[0]
        for order in choice.orders:
            linked = self._link_join(choice, order, sink, layouts)
            start = record.work
            self._watch.most_work = record.alarm = start + (int(least * _MARGIN) if least else 1 << 60)
            try:
                stride = len(table) // _TRIED_ROWS | 1
                self._machine.call(runtime_kernel("sweep"), linked.record.address, table.address, stride)
                least, winner = record.work - start, order
            except Outrun:
                pass
            finally:
                self._watch.most_work, record.alarm, record.inferences = None, record.work, inferences
        choice.orders = [winner, *(order for order in choice.orders if order is not winner)]
        self._joins[relation][choice] = self._link_join(
            choice, winner, self._tables[choice.rule.relation], layouts
        )
        self._drop_unused_indexes()

    def _drop_unused_indexes(self) -> None:
        used = {index for joins in self._joins.values() for join in joins.values() for index in join.indexes}
        for relation, upkeep in self._upkeep.items():
            for index in upkeep.keys() - used:
                del upkeep[index]
                dropped = self._tables[relation].indexes.pop(index.shape)
                dropped.budget.used -= dropped.size
        for relation in self._joins:
            self._publish(relation)

    def _publish(self, relation: Relation) -> None:
        """A row is entered in the indexes first, so that it can join with itself."""
        table, steps = (
            self._tables[relation],
            [*self._upkeep[relation].values(), *self._joins[relation].values()],
        )
        listed = table.held["steps"] = words([*(step.record.address for step in steps), 0])
        table.record.steps = ctypes.addressof(listed)

    def _link_join(
        self, choice: Choice, order: tuple[Literal, ...], target: Rows, layouts: Mapping[Relation, Layout]
    ) -> Linked:
        return self._link(compiled_join(choice, order, layouts, self._group, self._own), choice.rule, target)

    def _link(self, compiled: Compiled, rule: Rule | None, target: Rows) -> Linked:
        owner = Poll(self._watch, rule)
        linked = Linked(
            StepRecord(id(owner), compiled.kernel.address, 0, target.address), compiled.kernel, [], []
        )
        values = words([self._value(parameter, rule, target, linked) for parameter in compiled.parameters])
        linked.record.parameters = ctypes.addressof(values)
        linked.held += owner, values
        return linked

    def _value(self, parameter: Parameter, rule: Rule | None, target: Rows, linked: Linked) -> int:
        if isinstance(parameter, Attribute):
            return 0 if rule is None else self._attribute(parameter.name, rule)
        if isinstance(parameter, Relation):
            return self._tables[parameter].address
        if isinstance(parameter, Indexed):
            linked.indexes.append(parameter)
            return target.address if rule is None else self._index(parameter).address
        if isinstance(parameter, Ground):
            return self._terms.cell(parameter.term)
        if isinstance(parameter, Question):
            linked.held.append(Oracle(parameter, rule, self._watch, self._terms))
            return id(linked.held[-1])
        return self._terms.symbol(parameter)

    def _attribute(self, name: str, rule: Rule) -> int:
        schedule = self._schedule
        if rule not in schedule.numbers:
            return 0
        if name == "number":
            return schedule.numbers[rule]
        if rule.origin is None:
            rows = next(goal.relation for goal in rule.body if goal.role is Role.ROW)
            return self._tables[rows].first_origin
        if name == "origin" or schedule.weigher is None:
            return schedule.origins[rule]
        bits: int = struct.unpack("q", schedule.scores(schedule.clauses)[schedule.origins[rule]].tobytes())[0]
        return bits

    def _index(self, wanted: Indexed) -> Rows:
        """It is built when first asked for, and kept up while its table grows."""
        relation, shape = wanted
        table = self._tables[relation]
        index = table.indexes.get(shape)
        if index is None:
            index = Rows(len(shape.keys), len(shape.keys) + 2, table.budget)
            rows, cells = self._schedule.sizes.get(wanted, (0, 0))
            index.grow(rows, max(cells, len(table) * (len(shape.outputs) + 3)))
            linked = self._link(
                compiled_index(relation, shape, self._schedule.layouts[relation]), None, index
            )
            self._machine.call(runtime_kernel("sweep"), linked.record.address, table.address, 1)
            table.indexes[shape] = index
            if relation in self._group.triggers:
                self._upkeep[relation][wanted] = linked
                if relation in self._joins:
                    self._publish(relation)
        return index
