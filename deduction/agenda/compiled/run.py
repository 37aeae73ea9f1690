"""One compiled run: loads the facts of each stratum, and starts the agenda on its joins."""

import ctypes
from collections import ChainMap
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from deduction.agenda.compiled.codegen import insertion_kernel, runtime_kernel
from deduction.agenda.compiled.linking import Linker
from deduction.agenda.compiled.orders import ranked_orders
from deduction.agenda.compiled.records import Layout
from deduction.agenda.compiled.schedule import Choice, Group, Schedule, Stratum, enumerates, premises
from deduction.agenda.compiled.storage import Budget, Declined, Machine, Rows, Terms, Unsettled, words
from deduction.agenda.compiled.watch import Watch
from deduction.agenda.facts import Facts, Origins
from deduction.agenda.limits import IF_FINITE, Limits, out_of_memory
from deduction.agenda.planning import Relation
from deduction.base.errors import DeductionError, LimitError
from deduction.base.memory import memory_limit
from deduction.base.progress import Report
from deduction.llvm.words import address_of
from deduction.logic.terms import Predicate

_WITNESS = Relation(Predicate("witness", 0), helper=-1)
_CHUNK = 1 << 20
"""The facts that are loaded in one call, between which Python sees signals."""


class CompiledRun:
    """Fills `tables`, a stratum at a time. It shares those of an `earlier` run, and its terms."""

    def __init__(self, schedule: Schedule, earlier: "CompiledRun | None", limits: Limits) -> None:
        self.schedule, self._limits = schedule, limits
        self.budget: Budget = Budget(memory_limit(), earlier.budget.used if earlier else 0)
        self.terms: Terms = earlier.terms if earlier else Terms(Machine(self.budget))
        self.tables: dict[Relation, Rows] = dict(earlier.tables) if earlier else {}
        self.origins: Origins = Origins(earlier.origins if earlier else None)
        if earlier is None:
            self.origins.add(schedule.clauses)
        self.inferences = self.items = 0
        """Those of its own strata, facts among the items."""
        self._own: dict[Relation, Rows] = {}
        self._machine = self.terms.machine

    def close(
        self, strata: Iterable[Stratum], facts: Callable[[Relation], list[Facts]], report: Report
    ) -> None:
        """Derive all the items of some strata."""
        with self._machine.lock:
            self._machine.pool.budget = self.budget
            watch = Watch(self._machine, self._limits, report)
            try:
                for stratum in strata:
                    group = self.schedule.groups[stratum]
                    self._close(group, {relation: facts(relation) for relation in group.relations}, watch)
                self.inferences, self.items = watch.record.inferences, sum(map(len, self._own.values()))
                return
            except MemoryError as error:
                self._machine.is_sound = False
                refusal = self._refusal(group, error)
            except (DeductionError, Declined, Unsettled):
                raise
            except BaseException:
                self._machine.is_sound = False
                raise
            finally:
                watch.end()
        # Raised here, it does not keep the frames that hold the tables.
        self.tables, self._own = {}, {}
        del watch
        raise refusal

    def _close(self, group: Group, stated: dict[Relation, list[Facts]], watch: Watch) -> None:
        layouts = self.schedule.layouts
        ranked = [relation for relation in group.triggers if layouts[relation].score]
        for relation, blocks in stated.items():
            facts, (rows, cells) = sum(map(len, blocks)), self.schedule.sizes.get(relation, (0, 0))
            edges = facts * layouts[relation].edge_width
            table = Rows.of_relation(layouts[relation], self.budget, max(facts, rows), max(edges, cells))
            self.tables[relation] = self._own[relation] = table
        agenda = self._agenda(ranked) if group.triggers else []
        for relation, blocks in stated.items():
            self._load(relation, blocks)
        tables = [self.tables[relation] for relation in group.relations]
        if not group.rules:
            for table in tables:
                table.record.cursor = len(table)
            return
        linker = Linker(self.schedule, group, self.tables, self._own, self.terms, watch)
        watch.begin(tables)
        if group.rules[0].fold:
            self._fold(group, linker, watch)
        else:
            for rule in group.starters:
                watch.is_open_ended = enumerates(rule)
                choice = self.schedule.choice(rule, None, self.tables, group)
                linker.run_once(choice, self.tables[rule.relation], layouts)
        watch.is_open_ended = group.is_open_ended
        for relation in group.relations:
            self._flush(self.tables[relation], layouts[relation])
        if group.triggers:
            self._drive(group, linker)
            self.budget.used -= sum([part.size for part in agenda])
        for relation, table in zip(group.relations, tables, strict=True):
            table.record.cursor, table.record.ranked = len(table), 0
            self.schedule.sizes[relation] = table.hint
        watch.check(max(reversed(group.rules), key=lambda rule: len(self.tables[rule.relation])))
        self._raise_failed_calculations(watch)

    def _fold(self, group: Group, linker: Linker, watch: Watch) -> None:
        """An aggregate gathers in a table of its own, whose key is all but the last argument."""
        (relation,), keys = group.relations, group.relations[0].predicate.arity - 1
        layout = Layout(keys, fold=group.rules[0].fold)
        totals, layouts = (
            Rows.of_relation(layout, self.budget),
            ChainMap({relation: layout}, self.schedule.layouts),
        )
        for rule in group.rules:
            if any(self.tables[premise].repeats for premise in premises(rule)):
                # A fact counts as often as it was stated, and a table has it once.
                raise Declined
            watch.is_open_ended = enumerates(rule)
            linker.run_once(self.schedule.choice(rule, None, self.tables, group), totals, layouts)
        self._flush(totals, layout)
        rows = totals.cells[:, : keys + 1].copy()
        rows[:, keys] = self.terms.cells(totals.cells[:, keys : keys + 2].copy().view(np.int64).reshape(-1))
        self._insert_facts(self.tables[relation], self.schedule.layouts[relation], rows)
        self.budget.used -= totals.size

    def _agenda(self, ranked: list[Relation]) -> list[Rows]:
        """Give the machine an empty heap for these relations, and the tables for their stages."""
        record, heap = self._machine.record, Rows(0, 0, self.budget)
        numbered = heap.held["ranked"] = words([self.tables[relation].address for relation in ranked])
        record.heap, record.ranked, record.stages = heap.address, ctypes.addressof(numbered), 0
        for number, relation in enumerate(ranked, 1):
            self.tables[relation].record.ranked = number
        if not any(self.schedule.layouts[relation].span for relation in ranked):
            return [heap]
        later, stages = Rows(1, 2, self.budget), Rows(0, 0, self.budget)
        record.later, record.stages, record.stage = later.address, stages.address, -(1 << 32)
        return [heap, later, stages]

    def _load(self, relation: Relation, blocks: list[Facts]) -> None:
        table, layout = self.tables[relation], self.schedule.layouts[relation]
        if layout.has_edges:
            callees = [0] * layout.edge_width
            for rule in self.schedule.recorded.get(relation, ()):
                used = [self.tables[premise].address for premise in premises(rule)]
                callees += used + [0] * (layout.edge_width - len(used))
            listed = table.held["callees"] = words(callees)
            table.record.callees = ctypes.addressof(listed)
        for block in filter(len, blocks):
            facts = np.zeros((len(block), layout.inference_width), np.int32)
            for at, column in enumerate(block.columns):
                facts[:, at] = self.terms.cells(column)
            if layout.score:
                scores = self.schedule.scores(block)
                facts[:, layout.arity : layout.arity + 2] = scores.view(np.int32).reshape(-1, 2)
            table.first_origin = first = self.origins.add(block)
            if layout.has_edges:
                facts[:, layout.origin] = np.arange(first, first + len(block))
            self._insert_facts(table, layout, facts)
        table.facts, table.repeats = len(table), len(table) < sum(map(len, blocks))

    def _insert_facts(self, table: Rows, layout: Layout, facts: Any) -> None:
        inferences = self._machine.record.inferences
        for start in range(0, len(facts), _CHUNK):
            chunk = facts[start : start + _CHUNK]
            self._machine.call(insertion_kernel(layout), table.address, address_of(chunk), len(chunk))
        self._machine.record.inferences = inferences

    def _flush(self, table: Rows, layout: Layout) -> None:
        record = table.record
        if waiting := record.waiting:
            record.waiting = 0
            self._machine.call(insertion_kernel(layout), table.address, record.pending, waiting)

    def _drive(self, group: Group, linker: Linker) -> None:
        record, following = self._machine.record, 0
        relations = {self.tables[relation].address: relation for relation in group.triggers}
        record.last = next(reversed(relations))
        for address, relation in reversed(relations.items()):
            self.tables[relation].record.queued, self.tables[relation].record.next = True, following
            following = address
        record.first = following
        while True:
            record.paused = record.unlinked = 0
            self._machine.call(runtime_kernel("drive"))
            if record.unlinked:
                linker.link_relation(relations[record.unlinked])
                continue
            finished = not record.paused
            linker.reconsider()
            if finished:
                linker.leave_hints()
                return

    def _raise_failed_calculations(self, watch: Watch) -> None:
        """A calculation that went wrong is an error if the rest of its body holds."""
        layouts = ChainMap({_WITNESS: Layout(0)}, self.schedule.layouts)
        for rest, error in watch.arithmetic.failures():
            probe, complete = (
                replace(rest, relation=_WITNESS, head="witness", origin=None, fold=""),
                Group([], []),
            )
            witnesses = Rows.of_relation(layouts[_WITNESS], Budget(self.budget.limit))
            choice = Choice(probe, None, ranked_orders(probe, None, self.tables, ()), {})
            Linker(self.schedule, complete, self.tables, {}, self.terms, watch).run_once(
                choice, witnesses, layouts
            )
            if len(witnesses) or witnesses.record.waiting:
                raise error

    def _refusal(self, group: Group, error: MemoryError) -> LimitError:
        sizes = {
            relation: self.tables[relation].size for relation in group.relations if relation in self.tables
        }
        largest = max(group.relations, key=lambda relation: sizes.get(relation, 0))
        place = next((rule.place for rule in reversed(group.rules) if rule.relation == largest), None)
        subject = (
            f"{largest.predicate} keeps growing: at {len(self.tables.get(largest, ())):,} items it needs"
        )
        return out_of_memory(subject, error, IF_FINITE, place)
