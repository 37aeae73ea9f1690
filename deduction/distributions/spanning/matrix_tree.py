"""Sums over spanning trees, by the matrix-tree theorem, with no subtraction.

The total weight of the trees is a minor of the graph's Laplacian (Koo, Globerson, Carreras and Collins 2007).
An ordinary determinant subtracts weights, which cancel when a cycle outweighs the arcs that enter it. Here
each pivot is the sum of the weights that enter its word, which gives the same number (Grassmann, Taksar and
Heyman 1985). Eliminating a word then only adds the paths through it to the arcs between the other words.

Marginals come from a walk that goes from a word to one of its heads, chosen in proportion to the arcs'
weights. The marginal of h → d is proportional to its weight, times the chance that a walk from h *escapes*:
that it reaches the root before d. Eliminating other words does not change that chance, so each half of the
words is eliminated once for the whole of the other half, and all escapes take cubic time together.

With maxima in place of sums, the same code gives max-marginals.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np
from llvmlite import ir

from deduction.distributions.spanning.arithmetic import ZERO, Arithmetic, Maxima, Sums, Weight
from deduction.distributions.spanning.kernels import Doubles, Graphs, Kernel, SentenceCode
from deduction.llvm.builder import DOUBLE, INT, INT32, POINTER, Builder, Value, Variable, integer
from deduction.llvm.jit import host
from deduction.native import Integers


def log_partition(graphs: Graphs) -> Doubles:
    """For each sentence."""
    return _kernel(Sums, "total")(graphs, graphs.scores, graphs.starts)


def marginals(graphs: Graphs) -> tuple[Doubles, Doubles]:
    """The log-partitions, and the probability of each arc, laid out like the scores."""
    shares = np.zeros(len(graphs.scores))
    return _kernel(Sums, "shares")(graphs, shares, graphs.starts), shares


def max_marginals(graphs: Graphs) -> Doubles:
    """For each arc, the score of the best tree that has it, minus that of the best of all."""
    shares = np.full(len(graphs.scores), -inf)
    _kernel(Maxima, "shares")(graphs, shares, graphs.starts)
    return shares


def samples(graphs: Graphs, uniform: Doubles) -> Integers:
    """For one sentence that has trees, the heads of a sample for each row of numbers between 0 and 1."""
    heads = np.array(uniform, np.float64, order="C")
    _kernel(Sums, "samples")(graphs, heads, np.zeros(1, np.int64), len(heads))
    return heads.astype(np.int64)


@cache
def _kernel(kind: type[Arithmetic], task: str) -> Kernel:
    lanes = host().vector_bits // 64
    sentence = _Sentence(kind, lanes)
    if task == "shares":
        sentence.write_shares()
    elif task == "samples":
        sentence.write_samples()

    def room(words: int) -> int:
        # Beside the graph and its escapes, each level of halving has two matrices, and rounds its half up.
        rows = 2 * (words + 1) if task == "total" else 6 * (words + 1) + 4 * words.bit_length()
        return rows * 2 * (words + lanes)

    return Kernel(sentence.code, room, degree=4 if task == "samples" else 3)


class _Matrix(NamedTuple):
    """Weights in memory. A row is `stride` details and then as many magnitudes.

    In a graph, row d has the weight of the arc from each head. In escapes, row h has a column for each word.
    """

    code: Builder
    address: Value
    stride: Value

    def below(self, last_row: Value | int) -> "_Matrix":
        """A matrix in the memory that follows this row."""
        return self._replace(address=self._places(self.code.add(last_row, 1), 0)[0])

    def get(self, row: Value | int, column: Value | int, lanes: int = 1) -> Weight:
        kind = ir.VectorType(DOUBLE, lanes) if lanes > 1 else DOUBLE
        return Weight(*(self.code.ir.load(place, typ=kind, align=8) for place in self._places(row, column)))

    def set(self, row: Value | int, column: Value | int, weight: Weight) -> None:
        for part, place in zip(weight, self._places(row, column), strict=True):
            self.code.ir.store(part, place, align=8)

    def _places(self, row: Value | int, column: Value | int) -> tuple[Value, Value]:
        first = self.code.word(self.address, self.code.add(self.code.multiply(row, self.stride, 2), column))
        return first, self.code.word(first, self.stride)


class _Elimination:
    """Emits the operations on matrices. Those on a row run to the end of a vector, over unused cells."""

    def __init__(self, code: Builder, kind: type[Arithmetic], lanes: int, stop: Value) -> None:
        self.code, self.arithmetic, self._lanes, self._stop = code, kind(code), lanes, stop

    def normalise(self, matrix: _Matrix, row: Value | int, last: Value) -> Weight:
        """Divide the columns up to `last` by their sum, and give that sum."""
        total = self._sum(matrix, row, last)
        with self._vectors(last) as column:
            matrix.set(
                row, column, self.arithmetic.divide(matrix.get(row, column, self._lanes), self._splat(total))
            )
        return total

    def eliminate(self, graph: _Matrix, word: Value) -> Weight:
        """Remove the last word, and give its pivot. Its row is left as the chances of a walk's next step."""
        self._return_if_stopped()
        before = self.code.add(word, -1)
        pivot = self.normalise(graph, word, before)
        with self.code.count(1, before) as dependent:
            self._add_row(graph, dependent, graph.get(dependent, word), word, before)
        return pivot

    def copy(self, graph: _Matrix, target: _Matrix, words: Value, first: Value | int = 0) -> None:
        """The words are rotated, so that the one after `first` becomes word 1."""
        with self.code.count(1, words) as row, self.code.count(0, words) as column:
            target.set(
                row, column, graph.get(self._rotated(row, words, first), self._rotated(column, words, first))
            )

    def escapes(self, function: Value, graph: _Matrix, words: Value, result: _Matrix, spare: _Matrix) -> None:
        """`result[h, d - 1]` becomes the chance of escaping d from h. `function` is `escapes_of_some`."""
        code, half = self.code, self.code.ir.lshr(words, INT(1))
        with code.when(code.compare(words, "==", 1)):
            result.set(0, 0, self.arithmetic.one)
            result.set(1, 0, ZERO)
        with code.when(code.compare(words, ">", 1)):
            for first, count in (INT(0), half), (half, code.ir.sub(words, half)):
                code.ir.call(
                    function,
                    [
                        self._stop,
                        graph.address,
                        result.address,
                        spare.address,
                        graph.stride,
                        words,
                        first,
                        count,
                    ],
                )

    def escapes_of_some(self) -> None:
        """The body of a function that finds the escapes of the `count` words after word `first`."""
        code = self.code
        _, *addresses, stride, words, first, count = code.function.args
        graph, result, reduced = (_Matrix(code, address, stride) for address in addresses)
        own, last = reduced.below(words), code.add(count, -1)
        self.copy(graph, reduced, words, first)
        with code.count(code.add(count, 1), words, descending=True) as word:
            self.eliminate(reduced, word)
        self.escapes(code.function, reduced, count, own, own.below(words))
        # A walk from a word that was eliminated takes one step, to a word whose escapes are known.
        with code.count(code.add(count, 1), words) as word:
            self._return_if_stopped()
            with self._vectors(last) as column:
                own.set(word, column, self._splat(ZERO))
            with code.count(0, code.add(word, -1)) as head:
                self._add_row(own, word, reduced.get(word, head), head, last)
        with code.count(0, words) as row, code.count(0, last) as column:
            result.set(self._rotated(row, words, first), code.add(first, column), own.get(row, column))
        code.ir.ret(INT(0))

    def _return_if_stopped(self) -> None:
        flag = self.code.ir.load_atomic(self._stop, "monotonic", 8, typ=INT)
        self.code.return_if(self.code.compare(flag, "!=", 0), 0)

    def _sum(self, matrix: _Matrix, row: Value | int, last: Value) -> Weight:
        code, lanes, zeros = self.code, self._lanes, self._splat(ZERO)
        parts, offsets = (
            [Variable(code, part) for part in zeros],
            ir.VectorType(INT, lanes)(list(range(lanes))),
        )
        with self._vectors(last) as column:
            inside = code.compare(offsets, "<=", code.splat(code.ir.sub(last, column), lanes))
            term = self.arithmetic.select(inside, matrix.get(row, column, lanes), zeros)
            grown = self.arithmetic.add(Weight(*(part.get() for part in parts)), term)
            for part, value in zip(parts, grown, strict=True):
                part.set(value)
        sums = Weight(*(part.get() for part in parts))
        for bit in range(lanes.bit_length() - 1):
            partners = ir.VectorType(INT32, lanes)([lane ^ 1 << bit for lane in range(lanes)])
            sums = self.arithmetic.add(
                sums, Weight(*(code.ir.shuffle_vector(own, own, partners) for own in sums))
            )
        return Weight(*(code.ir.extract_element(own, INT32(0)) for own in sums))

    def _add_row(self, matrix: _Matrix, target: Value, factor: Weight, source: Value, last: Value) -> None:
        with self.code.when(self.arithmetic.is_nonzero(factor)), self._vectors(last) as column:
            term = self.arithmetic.multiply(self._splat(factor), matrix.get(source, column, self._lanes))
            matrix.set(target, column, self.arithmetic.add(matrix.get(target, column, self._lanes), term))

    def _rotated(self, node: Value, words: Value, first: Value | int) -> Value:
        code, moved = self.code, self.code.add(node, first)
        wrapped = code.ir.select(code.compare(moved, ">", words), code.ir.sub(moved, words), moved)
        return code.ir.select(code.compare(node, "==", 0), node, wrapped)

    @contextmanager
    def _vectors(self, last: Value) -> Iterator[Value]:
        with self.code.count(0, self.code.ir.udiv(last, integer(self._lanes))) as index:
            yield self.code.multiply(index, self._lanes)

    def _splat(self, weight: Weight) -> Weight:
        return Weight(*(self.code.splat(part, self._lanes) for part in weight))


class _Sentence:
    """Emits the function for one sentence. It finds the total, and goes on only if there are trees."""

    def __init__(self, kind: type[Arithmetic], lanes: int) -> None:
        code = self.code = SentenceCode()
        self._kind, self._lanes, self._steps = kind, lanes, _Elimination(code, kind, lanes, code.stop)
        self._arithmetic, self._words = self._steps.arithmetic, code.words
        self._epsilons = code.ir.sitofp(code.single_root, DOUBLE)
        self._graph = _Matrix(code, code.work, code.add(code.words, lanes))
        self._escapes = self._graph.below(code.words)
        self._spare = self._escapes.below(code.words)
        self._write_total(self._load())

    def write_shares(self) -> None:
        code, words = self.code, self._words
        self._steps.escapes(self._recursion(), self._graph, words, self._escapes, self._spare)
        with code.count(1, words) as word:
            self._weigh_heads(word, None)
            with code.count(0, words) as head:
                code.write(
                    self._arithmetic.share(self._graph.get(0, head)), code.output, code.cell(head, word)
                )

    def write_samples(self) -> None:
        """From the last word to the first, draw a head, and merge the word into it.

        `tops[h]` is the word without a head yet, or the root, that word h has been merged into.
        """
        code, words, merged, recursion = self.code, self._words, self._spare, self._recursion()
        tops, spare = merged.address, merged.below(words)
        with code.count(0, code.add(code.draws, -1)) as draw:
            self._steps.copy(self._graph, merged, words)
            with code.count(0, words) as head:
                code.write(head, tops, head)
            with code.count(1, words, descending=True) as word:
                before, place = code.add(word, -1), code.add(code.multiply(draw, words), word, -1)
                matrices = [merged.address, self._escapes.address, spare.address, merged.stride]
                code.ir.call(recursion, [code.stop, *matrices, word, before, INT(1)])
                self._weigh_heads(word, tops)
                head = self._draw(code.read(code.output, place, DOUBLE))
                code.write(code.ir.sitofp(head, DOUBLE), code.output, place)
                top = code.read(tops, head)
                with code.count(1, before) as other:
                    merged.set(
                        other, top, self._arithmetic.add(merged.get(other, top), merged.get(other, word))
                    )
                with (
                    code.count(word, words) as other,
                    code.when(code.compare(code.read(tops, other), "==", word)),
                ):
                    code.write(top, tops, other)

    def _load(self) -> Value:
        """Fill the graph, with each word's scores lowered by their maximum. Gives the sum of the maxima."""
        code, lowered = self.code, Variable(self.code, DOUBLE(0))
        with code.count(1, self._words) as word:
            best = Variable(code, DOUBLE(-inf))
            with code.count(0, self._words) as head:
                best.set(self._arithmetic.larger(code.score(head, word), best.get()))
            lowered.set(code.ir.fadd(lowered.get(), best.get()))
            with code.count(0, self._words) as head:
                score = code.score(head, word)
                epsilons = code.ir.select(code.compare(head, "==", 0), self._epsilons, DOUBLE(0))
                weight = self._arithmetic.of_score(code.ir.fsub(score, best.get()), epsilons)
                allowed = code.ir.fcmp_ordered(">", score, DOUBLE(-inf))
                self._graph.set(word, head, self._arithmetic.select(allowed, weight, ZERO))
        return lowered.get()

    def _write_total(self, lowered: Value) -> None:
        code, reduced = self.code, self._escapes
        total, epsilons = Variable(code, lowered), Variable(code, DOUBLE(0))
        self._steps.copy(self._graph, reduced, self._words)
        with code.count(1, self._words, descending=True) as word:
            pivot = self._steps.eliminate(reduced, word)
            code.return_if(code.ir.not_(self._arithmetic.is_nonzero(pivot)), 0)
            for variable, term in zip((total, epsilons), self._arithmetic.to_score(pivot), strict=True):
                variable.set(code.ir.fadd(variable.get(), term))
        code.return_if(code.ir.fcmp_unordered("!=", epsilons.get(), self._epsilons), 0)
        code.write(total.get(), code.total)

    def _recursion(self) -> Value:
        code = Builder(self.code.module, "escapes", [POINTER] * 4 + [INT] * 4)
        _Elimination(code, self._kind, self._lanes, code.function.args[0]).escapes_of_some()
        return code.function

    def _weigh_heads(self, word: Value, tops: Value | None) -> None:
        """Put the share of each head of the word in row 0 of the graph, which the root leaves free."""
        code = self.code
        with code.count(0, self._words) as head:
            escape = self._escapes.get(head if tops is None else code.read(tops, head), code.add(word, -1))
            self._graph.set(0, head, self._arithmetic.multiply(self._graph.get(word, head), escape))
        self._steps.normalise(self._graph, 0, self._words)

    def _draw(self, uniform: Value) -> Value:
        """The last possible head whose predecessors' shares do not exceed this number."""
        code = self.code
        chosen, passed = Variable(code, INT(0)), Variable(code, DOUBLE(0))
        with code.count(0, self._words) as head:
            share = self._arithmetic.share(self._graph.get(0, head))
            reached = code.ir.fcmp_ordered("<=", passed.get(), uniform)
            with code.when(code.ir.and_(reached, code.ir.fcmp_ordered(">", share, DOUBLE(0)))):
                chosen.set(head)
            passed.set(code.ir.fadd(passed.get(), share))
        return chosen.get()
