"""What a compiled program computes, read off the agenda's forest instead, one sentence at a time."""

import threading
from collections.abc import Callable, Iterator, Sequence
from math import exp, inf
from random import Random

import numpy as np

from deduction.agenda import Edge, Evaluator, Inside, Item, Node, Origin, parts
from deduction.base.components import ordered_components
from deduction.base.errors import DeductionError
from deduction.logic.terms import arguments, predicate_of
from deduction.logic.writer import write_term
from deduction.native import BadWeightError, Batch, Floats, Integers, Readout, Signature, Stack, filled_like
from deduction.program import Program

_Cell = tuple[int, ...]


class _Proofs:
    """The proofs of one sentence in one semiring. `nodes` come after all that they use."""

    def __init__(self, goals: list[Item], semiring: str, sentence: int) -> None:
        self.goal = Item("sentence", [(goal,) for goal in goals])
        self.nodes: list[Node] = []
        for (node, *_), cyclic in ordered_components(list[Node](goals), parts):
            if cyclic and isinstance(node, Item):
                raise DeductionError(
                    f"{write_term(node.term)} is used in its own proofs, so a tree has endless derivations. "
                    "Remove the cycle from the schema."
                )
            if isinstance(node, Origin) and node.weight is not None and not node.weight < inf:
                raise BadWeightError(
                    sentence, predicate_of(node.head).name, _cell(node), node.weight, "sentence"
                )
            self.nodes.append(node)
        self.nodes.append(self.goal)
        inside = Inside(semiring)
        inside.compute(goals)
        self.total = inside.total(goals)
        self.values = {**inside.values, self.goal: self.total}

    def term(self, edge: Edge) -> float:
        return float(sum(self.values[part] for part in edge))

    def walk(self, name: str, choose: Callable[[Item], Edge]) -> list[_Cell]:
        """The cells of an input in the proof that `choose` picks."""
        cells, pending = [], list[Node]([self.goal] if self.total > -inf else [])
        while pending:
            if isinstance(node := pending.pop(), Item):
                pending += reversed(choose(node))
            elif _is_cell(node, name):
                cells.append(_cell(node))
        return cells

    def best(self, item: Item) -> Edge:
        return max(item.edges, key=self.term)

    def draw(self, random: Random) -> Callable[[Item], Edge]:
        def choose(item: Item) -> Edge:
            weights = [exp(self.term(edge) - self.values[item]) for edge in item.edges]
            return random.choices(item.edges, weights)[0]

        return choose

    def shares(self, plus: Callable[[float, float], float]) -> dict[Node, float]:
        """The value of the proofs that use each node, divided by that of all, as log-scores."""
        shares: dict[Node, float] = {self.goal: 0.0}
        for node in reversed(self.nodes):
            if shares.get(node, -inf) > -inf and self.values[node] > -inf:
                for edge in node.edges:
                    portion = shares[node] + (self.term(edge) - self.values[node])
                    for part in edge:
                        shares[part] = plus(shares.get(part, -inf), portion)
        return shares


class Interpreted:
    """The methods of `Compiled`, for any program without cycles."""

    name = "agenda"

    def __init__(self, program: Program, signature: Signature) -> None:
        self.signature = signature
        self._evaluator, self._lock = Evaluator(program), threading.Lock()

    def best(self, batch: Batch, readout: Readout, width: int) -> tuple[Floats, Integers]:
        scores, traces = np.empty(len(batch.sizes), batch.dtype), np.full((len(batch.sizes), width), -1)
        for at, proofs in self._each(batch, "max_plus"):
            scores[at] = proofs.total
            _record(traces[at], readout, proofs.walk(readout.name, proofs.best))
        return scores, traces

    def best_cells(self, batch: Batch, name: str) -> Integers:
        rows = [(at, *cell) for at, p in self._each(batch, "max_plus") for cell in p.walk(name, p.best)]
        rank = len(self.signature.arrays[self.signature.position(name)].extents)
        return np.array(rows, np.int64).reshape(len(rows), 1 + rank)

    def sample(self, batch: Batch, readout: Readout, width: int, draws: int, seeds: Integers) -> Integers:
        traces = np.full((len(batch.sizes), draws, width), -1)
        for at, proofs in self._each(batch, "log"):
            choose = proofs.draw(Random(int(seeds[at])))
            for trace in traces[at]:
                _record(trace, readout, proofs.walk(readout.name, choose))
        return traces

    def log_partition(self, batch: Batch) -> Floats:
        return np.array([proofs.total for _, proofs in self._each(batch, "log")], np.float64)

    def marginals(self, batch: Batch, names: Sequence[str]) -> tuple[Floats, list[Stack]]:
        totals = np.empty(len(batch.sizes))
        stacks = [filled_like(batch.arrays[self.signature.position(name)], 0.0) for name in names]
        for at, proofs in self._each(batch, "log"):
            totals[at], shares = proofs.total, proofs.shares(np.logaddexp)
            for name, stack in zip(names, stacks, strict=True):
                for cell, share in _of_input(shares, name):
                    stack[at][cell] = exp(share)
        return totals, stacks

    def regrets(self, batch: Batch, name: str) -> Stack:
        stack = filled_like(batch.arrays[self.signature.position(name)], -inf)
        for at, proofs in self._each(batch, "max_plus"):
            for cell, share in _of_input(proofs.shares(max), name):
                stack[at][cell] = share
        return stack

    def count(self, batch: Batch) -> list[int]:
        return [proofs.total for _, proofs in self._each(batch, "count")]

    def _each(self, batch: Batch, semiring: str) -> Iterator[tuple[int, _Proofs]]:
        for at, row in enumerate(batch.sizes.tolist()):
            sizes = dict(zip(self.signature.sizes, row, strict=True))
            inputs = {name: sizes[name] for name in self.signature.scalars}
            for (name, extents, *_), stack in zip(self.signature.arrays, batch.arrays, strict=True):
                inputs[name] = stack[at][tuple(slice(sizes[size] + plus) for size, plus in extents)]
            with self._lock:
                goals = self._evaluator.run(inputs).goals
            yield at, _Proofs(goals, semiring, at)


def _is_cell(origin: Origin, name: str) -> bool:
    return origin.clause is None and predicate_of(origin.head).name == name


def _cell(origin: Origin) -> _Cell:
    return tuple(index for index in arguments(origin.head) if isinstance(index, int))


def _of_input(shares: dict[Node, float], name: str) -> list[tuple[_Cell, float]]:
    return [(_cell(n), share) for n, share in shares.items() if isinstance(n, Origin) and _is_cell(n, name)]


def _record(trace: Integers, readout: Readout, cells: list[_Cell]) -> None:
    assert readout.key is not None
    places = trace.reshape(-1, len(readout.values))
    for cell in cells:
        places[cell[readout.key] - readout.first] = [cell[axis] for axis in readout.values]
