"""The best spanning tree, in quadratic time (Chu and Liu 1965; Edmonds 1967; Tarjan 1977).

Each node in turn takes its best incoming arc. If that closes a cycle, the cycle becomes a new node, whose
incoming arcs score what they gain over the arcs that they would replace. For a single root, a node takes an
arc from the root only if it has no other, as if those arcs had an infinite penalty. That leaves as few of
them as any tree can have (Stanojević and Cohen 2021).
"""

from functools import cache
from math import inf

import numpy as np

from deduction.distributions.spanning.kernels import Doubles, Graphs, Kernel, SentenceCode
from deduction.llvm.builder import DOUBLE, INT, Value, Variable
from deduction.native import Integers


def best_trees(graphs: Graphs, width: int) -> tuple[Doubles, Integers]:
    """The score of each sentence's best tree, and its heads, padded with -1 to `width`."""
    heads = np.full((len(graphs.words), width), -1, np.int64)
    return _kernel()(graphs, heads, width * np.arange(len(heads))), heads


@cache
def _kernel() -> Kernel:
    return Kernel(_Contraction(), lambda words: 4 * (words + 1) * (words + 3), degree=2)


class _Contraction(SentenceCode):
    """Nodes 0 to n are the root and the words, and later ones are cycles. There are at most 2n.

    `_gains[node, h]` scores the best arc from word h into the node, and `_members[node, h]` is the node
    of the cycle that this arc enters. `_heads[node]` is the word that the node's chosen arc comes from,
    `_cycles[node]` the cycle that holds the node, or 0, and `_groups[h]` the outermost node that holds h.
    """

    def __init__(self) -> None:
        super().__init__()
        self._width = self.add(self.words, 1)
        nodes = self.multiply(self._width, 2)
        self._heads, self._cycles, self._groups, self._gains = (
            self.word(self.work, self.multiply(nodes, at)) for at in range(4)
        )
        self._members = self.word(self._gains, self.multiply(nodes, self._width))
        self._last = Variable(self, self.words)
        # A trained model's best tree mostly has a single root already, and is then found with few cycles.
        with self.count(0, self.single_root) as self._penalty:
            self._start()
            node = Variable(self, INT(1))
            with self.forever() as finished:
                with self.when(self.compare(node.get(), ">", self._last.get())):
                    self.ir.branch(finished)
                self._choose(node.get())
                with self.when(self._closes_cycle(node.get())):
                    self._contract(node.get())
                node.set(self.add(node.get(), 1))
            self._expand()
            self._return_if_allowed()

    def _place(self, node: Value, head: Value) -> Value:
        return self.add(self.multiply(node, self._width), head)

    def _gain(self, node: Value, head: Value) -> Value:
        return self.read(self._gains, self._place(node, head), DOUBLE)

    def _above(self, node: Value) -> Value:
        """The outermost node that the chosen arc of a node comes from."""
        return self.read(self._groups, self.read(self._heads, node))

    def _start(self) -> None:
        self._last.set(self.words)
        with self.count(0, self.words) as word:
            self.write(word, self._groups, word)
            self.write(0, self._cycles, word)
            with self.count(1, self.words) as dependent:
                self.write(self.score(word, dependent), self._gains, self._place(dependent, word))

    def _choose(self, node: Value) -> None:
        best, chosen = Variable(self, DOUBLE(-inf)), Variable(self, INT(0))
        with self.count(1, self.words) as head:
            gain, outside = self._gain(node, head), self.compare(self.read(self._groups, head), "!=", node)
            better = self.ir.and_(outside, self.ir.fcmp_ordered(">", gain, best.get()))
            best.set(self.ir.select(better, gain, best.get()))
            chosen.set(self.ir.select(better, head, chosen.get()))
        from_root = self.ir.fcmp_ordered(">=", self._gain(node, INT(0)), best.get())
        with self.when(self.ir.and_(from_root, self.compare(self._penalty, "==", 0))):
            chosen.set(INT(0))
        self.return_if(self.ir.fcmp_ordered("==", self._gain(node, chosen.get()), DOUBLE(-inf)), 0)
        self.write(chosen.get(), self._heads, node)

    def _closes_cycle(self, node: Value) -> Value:
        """Follow the chosen arcs upward. Only the nodes before this one have any."""
        ancestor = Variable(self, self._above(node))
        with self.forever() as ended:
            at_top = self.compare(ancestor.get(), "==", 0)
            with self.when(self.ir.or_(at_top, self.compare(ancestor.get(), ">=", node))):
                self.ir.branch(ended)
            ancestor.set(self._above(ancestor.get()))
        return self.compare(ancestor.get(), "==", node)

    def _contract(self, node: Value) -> None:
        cycle, member = self.add(self._last.get(), 1), Variable(self, node)
        self._last.set(cycle)
        self.write(0, self._cycles, cycle)
        with self.count(0, self.words) as head:
            self.write(DOUBLE(-inf), self._gains, self._place(cycle, head))
        with self.forever() as closed:
            own = member.get()
            self.write(cycle, self._cycles, own)
            replaced = self._gain(own, self.read(self._heads, own))
            with self.count(0, self.words) as head:
                place, old = self._place(cycle, head), self._gain(cycle, head)
                gain = self.ir.fsub(self._gain(own, head), replaced)
                better = self.ir.fcmp_ordered(">", gain, old)
                self.write(self.ir.select(better, gain, old), self._gains, place)
                self.write(self.ir.select(better, own, self.read(self._members, place)), self._members, place)
            member.set(self._above(own))
            with self.when(self.compare(member.get(), "==", node)):
                self.ir.branch(closed)
        with self.count(1, self.words) as word:
            group = self.read(self._groups, word)
            inside = self.compare(self.read(self._cycles, group), "==", cycle)
            self.write(self.ir.select(inside, cycle, group), self._groups, word)

    def _expand(self) -> None:
        """The arc into a cycle replaces the arc of the member that it enters."""
        with self.count(self._width, self._last.get(), descending=True) as cycle:
            head = self.read(self._heads, cycle)
            self.write(head, self._heads, self.read(self._members, self._place(cycle, head)))

    def _return_if_allowed(self) -> None:
        total, roots = Variable(self, DOUBLE(0)), Variable(self, INT(0))
        with self.count(1, self.words) as word:
            head = self.read(self._heads, word)
            total.set(self.ir.fadd(total.get(), self.score(head, word)))
            roots.set(self.add(roots.get(), self.ir.zext(self.compare(head, "==", 0), INT)))
        with self.when(self.compare(self.multiply(roots.get(), self.single_root), "==", self.single_root)):
            self.write(total.get(), self.total)
            with self.count(1, self.words) as word:
                self.write(self.read(self._heads, word), self.output, self.add(word, -1))
            self.ir.ret(INT(0))
