"""The quantities of a program that does not compile, from the agenda, one example at a time."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from math import exp, inf, nan
from random import Random
from typing import Any

import numpy as np

from deduction.agenda import (
    Edge,
    Evaluator,
    Inside,
    Item,
    Node,
    Origin,
    expected_uses,
    outside,
    parts,
    proofs,
)
from deduction.base.components import ordered_components
from deduction.base.errors import DeductionError, Place
from deduction.distributions.engine import Direction, derivative_from_marginals
from deduction.logic.terms import Predicate, Term, arguments, predicate_of, standard_order
from deduction.logic.writer import write_term
from deduction.native import (
    Array,
    BadWeightError,
    Batch,
    Floats,
    Integers,
    Proofs,
    Readout,
    Signature,
    Stack,
    check_memory,
    filled_like,
    memory_limit,
)
from deduction.program import Program

_Picked = list[tuple[float, list[Term]]]
"""Some proofs of one example: the score of each, and the input facts that it uses."""


class Interpreted:
    """The methods of `native.Compiled`, for any program. A cycle counts as often as a proof goes round it."""

    name = "agenda"

    def __init__(self, program: Program, signature: Signature, noun: str = "example") -> None:
        self.signature, self._noun = signature, noun
        self._evaluator, self._lock = Evaluator(program), threading.Lock()

    def batch(self, stacks: Mapping[str, Any], scalars: Mapping[str, Any], strict: bool = True) -> Batch:
        return Batch.of(self.signature, stacks, scalars, strict, self._noun)

    def reach(self, batch: Batch) -> dict[tuple[str, int], Integers]:
        """Without a loop nest, nothing tells how far the sizes lead along an axis."""
        return {}

    def shape_of(self, predicate: Predicate, batch: Batch) -> tuple[int, ...]:
        nodes = [node for goals in self._forests(batch) for node in _nodes(goals or [])]
        terms = [node.term for node in nodes if isinstance(node, Item)]
        rows = [arguments(term) for term in terms if predicate_of(term) == predicate]
        if wrong := [row for row in rows if not all(isinstance(a, int) and a >= 0 for a in row)]:
            item = write_term((predicate.name, *wrong[0]))
            raise DeductionError(f"{item} has no cell in an array: its arguments are not natural numbers.")
        cells = np.array(rows, np.int64).reshape(len(rows), predicate.arity)
        return tuple((cells.max(axis=0, initial=-1) + 1).tolist())

    def log_partition(self, batch: Batch) -> Floats:
        return np.array(self._totals(batch, "log"), np.float64)

    def score(self, batch: Batch) -> Floats:
        return np.array(self._totals(batch, "max_plus"), batch.dtype)

    def count(self, batch: Batch) -> list[Any]:
        return self._totals(batch, "count")

    def marginals(self, batch: Batch, names: Sequence[str]) -> tuple[Floats, list[Stack]]:
        """Those of each example on its own, even for a shared input."""
        totals, stacks = np.full(len(batch.sizes), nan), [self._filled(batch, name, 0.0) for name in names]
        for at, goals in enumerate(self._forests(batch)):
            if goals is None:
                for stack in stacks:
                    stack[at] += nan
                continue
            totals[at] = (inside := Inside("log")).total(goals)
            _spread(expected_uses(inside, goals).items(), dict(zip(names, stacks, strict=True)), at)
        return totals, stacks

    def derivative(
        self,
        batch: Batch,
        directions: Sequence[Direction],
        names: Sequence[str] = (),
        weights: Floats | None = None,
    ) -> tuple[Floats, list[Stack]]:
        return derivative_from_marginals(self, batch, directions, names, weights)

    def regrets(self, batch: Batch, name: str) -> Stack:
        stack: Stack = self._filled(batch, name, -inf)
        for at, goals in enumerate(self._forests(batch)):
            best = (inside := Inside("max_plus")).total(goals or [])
            values = outside(inside, goals or []).items()
            _spread([(node, value + inside[node] - best) for node, value in values], {name: stack}, at)
        return stack

    def top(self, batch: Batch, k: int) -> Proofs:
        return self._proofs(batch, k, self._ranked(batch, k))

    def draw(self, batch: Batch, count: int, seeds: Integers) -> Proofs:
        return self._proofs(batch, count, self._drawn(batch, count, seeds))

    def best(self, batch: Batch, readout: Readout, width: int) -> tuple[Floats, Integers]:
        best = self.top(batch, 1)
        return best.scores[0], _traces(best.cells(readout.name), readout, len(batch.sizes), 1, width)[:, 0]

    def best_cells(self, batch: Batch, name: str) -> Integers:
        return self.top(batch, 1).cells(name)[:, 1:]

    def sample(self, batch: Batch, readout: Readout, width: int, draws: int, seeds: Integers) -> Integers:
        cells = self.draw(batch, draws, seeds).cells(readout.name)
        return _traces(cells, readout, len(batch.sizes), draws, width)

    def _ranked(self, batch: Batch, k: int) -> Iterator[_Picked]:
        for goals in map(_in_fixed_order, self._forests(batch)):
            best = islice(proofs(goals or [], "max_plus"), k)
            found = [(proof.score, _facts(step.origin for step in proof.walk())) for proof in best]
            yield [(nan, [])] * k if goals is None else found

    def _drawn(self, batch: Batch, count: int, seeds: Integers) -> Iterator[_Picked]:
        for seed, goals in zip(seeds.tolist(), map(_in_fixed_order, self._forests(batch)), strict=True):
            draw = _sampler(goals or [], Random(seed))
            yield [(nan, _facts(draw())) for _ in range(count if goals else 0)]

    def _proofs(self, batch: Batch, count: int, picked: Iterable[_Picked]) -> Proofs:
        check_memory(8 * count * len(batch.sizes), memory_limit(), "the result")
        scores = np.full((count, len(batch.sizes)), -inf, batch.dtype)
        rows: dict[str, list[tuple[Any, ...]]] = {array.name: [] for array in self.signature.arrays}
        for at, own in enumerate(picked):
            for rank, (scores[rank, at], facts) in enumerate(own):
                for fact in facts:
                    rows.get(predicate_of(fact).name, []).append((rank, at, *arguments(fact)))
        cells = {
            a.name: np.array(rows[a.name], np.int64).reshape(len(rows[a.name]), 2 + len(a.extents))
            for a in self.signature.arrays
        }
        return Proofs(self.signature, batch, scores, cells)

    def _totals(self, batch: Batch, semiring: str) -> list[Any]:
        return [nan if goals is None else Inside(semiring).total(goals) for goals in self._forests(batch)]

    def _filled(self, batch: Batch, name: str, value: float) -> Any:
        stack: Any = batch.arrays[self.signature.position(name)]
        if self.signature.array(name).shared:
            stack = np.broadcast_to(stack, (len(batch.sizes), *stack.shape))
        return filled_like(stack, value)

    def _forests(self, batch: Batch) -> Iterator[list[Item] | None]:
        """The goals of each example. None if a proof uses a score of NaN or +inf, and that is no error."""
        for at, row in enumerate(batch.sizes.tolist()):
            sizes = dict(zip(self.signature.sizes, row, strict=True))
            inputs = {name: sizes[name] for name in self.signature.scalars}
            for array, stack in zip(self.signature.arrays, batch.arrays, strict=True):
                inputs[array.name] = _input(array, stack if array.shared else stack[at], sizes)
            with self._lock:
                goals = self._evaluator.run(inputs).goals
            origins = (node for node in _nodes(goals) if isinstance(node, Origin))
            bad = next((o for o in origins if o.weight is not None and not o.weight < inf), None)
            if bad and batch.strict:
                cell: Any = arguments(bad.head)
                name = predicate_of(bad.head).name
                example = None if self.signature.array(name).shared else at
                raise BadWeightError(example, name, cell, bad.weight, self._noun)
            yield None if bad else goals


def _input(array: Array, values: Any, sizes: Mapping[str, int]) -> Any:
    """One example's array as the agenda takes it."""
    values = np.asarray(np.asarray(values)[tuple(slice(sizes[size] + plus) for size, plus in array.axes)])
    if array.function:
        return [(*cell, int(values[tuple(cell)])) for cell in np.argwhere(values >= 0).tolist()]
    return values if values.ndim else values.item()


def _nodes(goals: list[Item]) -> Iterator[Node]:
    """All that the proofs of the goals use."""
    return (node for nodes, _ in ordered_components(list[Node](goals), parts) for node in nodes)


def _in_fixed_order(goals: list[Item] | None) -> list[Item] | None:
    """Sort each item's inferences, so that a counter, which changes the order of joins, changes no choice."""

    def order(edge: Edge) -> tuple[Any, ...]:
        place = edge[0].place or Place("")
        return place.line, place.column, [standard_order(premise.term) for premise in edge[1:]]

    for node in _nodes(goals or []):
        if isinstance(node, Item):
            node.edges.sort(key=order)
    return goals


def _facts(origins: Iterable[Origin]) -> list[Term]:
    return [origin.head for origin in origins if origin.clause is None]


def _spread(values: Iterable[tuple[Node, float]], stacks: Mapping[str, Any], example: int) -> None:
    """Write the value of each input fact to its cell."""
    for node, value in values:
        if isinstance(node, Origin) and node.clause is None and predicate_of(node.head).name in stacks:
            stack = stacks[predicate_of(node.head).name]
            (stack[example] if isinstance(stack, list) else stack[example, ...])[arguments(node.head)] = value


def _sampler(goals: list[Item], random: Random) -> Callable[[], Iterator[Origin]]:
    """A function that draws a proof in proportion to its weight, and gives the clauses and facts in it."""
    inside, root = Inside("log"), Item("any goal", [(goal,) for goal in goals])
    if (total := inside.total(goals)) == inf:
        raise DeductionError("the sum over the proofs diverges, so none can be drawn.")
    inside.compute(goals)
    values = {**inside.values, root: total}

    def choose(item: Item) -> Edge:
        if len(item.edges) == 1:
            return item.edges[0]
        weights = [exp(sum(values[part] for part in edge) - values[item]) for edge in item.edges]
        return random.choices(item.edges, weights)[0]

    def draw() -> Iterator[Origin]:
        pending = list[Node]([root])
        while pending:
            if isinstance(node := pending.pop(), Item):
                pending += reversed(choose(node))
            else:
                yield node

    return draw


def _traces(cells: Integers, readout: Readout, examples: int, draws: int, width: int) -> Integers:
    """The rows of `Proofs.cells` as a readout."""
    step, (draw, example, *cell) = len(readout.values), cells.T
    traces = np.full((examples, draws, width), -1)
    for offset, axis in enumerate(readout.values):
        traces[example, draw, (cell[readout.key] - readout.first) * step + offset] = cell[axis]
    return traces
