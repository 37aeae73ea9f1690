"""Finding the moves that bring the two sides of one equation to the same clauses.

Helpers are unfolded away, and equal clauses cancel. What is left is split into cases where it overlaps, and
unfolded further by a best-first search.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count, islice, product

from deduction.logic.builtins import is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.inequalities import implies, is_feasible
from deduction.logic.terms import Predicate, Term, arguments, make_list, predicate_of
from deduction.transform.kernel import (
    MARK,
    Branch,
    Equation,
    Instances,
    Sides,
    StepError,
    aligned,
    makes_progress,
    split,
)
from deduction.verification.proving.balancing.cases import (
    copied_tests,
    integer_test,
    opening_test,
    orders,
    tag_test,
)
from deduction.verification.proving.effort import Effort

_PAIRS_PER_WORK = 20
"""Most pairs of clauses differ in their predicates, which is seen at once."""
_MOST_ORDERS = 24
"""Ways to pair the atoms of two clauses that are tried. The likeliest come first."""


@dataclass(eq=False)
class Node:
    """A clause of one side, and the clause of the program that it came from."""

    branch: Branch
    origin: Clause
    solved: Instances
    calls: tuple[Predicate, ...]
    """The predicates of its atoms that are no built-ins, sorted."""


@dataclass(frozen=True)
class _Made:
    """A move that was made on a clause, and what came of each of its results."""

    move: Term
    results: tuple["_Made | Node", ...] = ()


@dataclass
class _Position:
    """The clauses that have not cancelled, and what was done with the others."""

    old: list[Node]
    new: list[Node]
    made: dict[Node, _Made] = field(default_factory=dict)
    partners: dict[Node, tuple[Node, list[int]]] = field(default_factory=dict)
    depth: int = 0

    @property
    def is_done(self) -> bool:
        return not self.old and not self.new

    def after(self, node: Node, made: _Made) -> "_Position":
        old, new = (
            [n for each in side for n in (_leaves(made) if each is node else [each])]
            for side in (self.old, self.new)
        )
        return _Position(old, new, self.made | {node: made}, dict(self.partners), self.depth)


class UnmatchedError(Exception):
    """The sides differ. `clause` is the first that found no partner, on the new side or else the old."""

    def __init__(self, clause: Clause, is_new: bool, has_choices: bool) -> None:
        self.clause, self.is_new, self.has_choices = clause, is_new, has_choices


class Balancer:
    """Solves the equations of one `Induct` step. Of the old `derived` predicates, the `kept` ones stay."""

    def __init__(self, sides: Sides, derived: Collection[Predicate], kept: Collection[Predicate]) -> None:
        self._sides, self._derived, self._kept = sides, derived, kept
        self._relations: dict[tuple[Node, Node], tuple[list[int] | None, list[tuple[bool, Node, Term]]]] = {}

    def equation(
        self, predicate: Predicate, origins: Collection[Clause], effort: Effort, patience: int
    ) -> Equation:
        """Raises `UnmatchedError`. `origins` are the new clauses of the predicate, as they were written."""
        self._owner, self._effort = predicate, effort
        new = [self._grown(b, c) for b, c in zip(self._sides.new_side(predicate), origins, strict=True)]
        old = [self._opened(branch) for branch in self._sides.old_side(predicate)]
        ours, theirs = ([leaf for tree in side for leaf in _leaves(tree)] for side in (old, new))
        start = self._settled(_Position(ours, theirs))
        arrivals = count()
        heap = [(0, next(arrivals), start)]
        for _ in range(patience):
            if not heap or heap[0][2].is_done:
                break
            position = heappop(heap)[2]
            for node, made in self._choices(position):
                following = self._settled(position.after(node, made))
                following.depth += 1
                left = len(following.old) + len(following.new)
                heappush(heap, (left and left + following.depth, next(arrivals), following))
                if following.is_done:
                    break
        if heap and heap[0][2].is_done:
            return _written(predicate, old, new, heap[0][2])
        raise UnmatchedError((start.new or start.old)[0].origin, bool(start.new), has_choices=bool(heap))

    def _opened(self, branch: Branch) -> _Made | Node:
        """A meaning that is one old predicate must be unfolded in any case."""
        calls = [n for n, atom in enumerate(branch.clause.body, 1) if predicate_of(atom) in self._derived]
        origin = _unmarked(branch.clause)
        if len(calls) != 1:
            return self._grown(branch, origin)
        results = self._sides.unfolded(self._owner, branch, calls[0])
        grown = (self._grown(each, _unmarked(each.clause), len(results) > 1) for each in results)
        return _Made(("unfold", calls[0]), tuple(grown))

    def _grown(self, branch: Branch, origin: Clause, check: bool = False) -> _Made | Node:
        """Unfold all that is not kept. With `check`, first look whether the clause has any proof."""
        self._effort.spend(len(branch.clause.body))
        helper = next((n for n, atom in enumerate(branch.clause.body, 1) if self._is_helper(atom)), None)
        if helper is None or check:
            if (solved := self._sides.solved(branch.clause)) is None:
                return _Made("dead")
            if helper is None:
                calls = sorted(predicate_of(atom) for atom in solved.atoms.values() if not is_builtin(atom))
                return Node(branch, origin, solved, tuple(calls))
        return self._unfolded(branch, helper, origin)

    def _is_helper(self, atom: Term) -> bool:
        if isinstance(atom, tuple) and atom[:2] == (MARK, "new"):
            return True
        return predicate_of(atom) in self._derived and predicate_of(atom) not in self._kept

    def _unfolded(self, branch: Branch, number: int, origin: Clause) -> _Made:
        results = self._sides.unfolded(self._owner, branch, number)
        grown = (self._grown(each, origin, len(results) > 1) for each in results)
        return _Made(("unfold", number), tuple(grown))

    def _split(self, node: Node, test: Term) -> _Made:
        names = node.branch.clause.variables()
        cases = (self._grown(case, node.origin) for case in split(node.branch, names, test))
        return _Made(("split", make_list(names), test), tuple(cases))

    def _settled(self, position: _Position) -> _Position:
        """Cancel equal clauses. Split one that includes another, or that a few cases make linear."""
        while True:
            self._effort.spend(len(position.old) * len(position.new) // _PAIRS_PER_WORK)
            for old in list(position.old):
                for new in position.new:
                    if (order := self._related(old, new)[0]) is not None:
                        position.partners[old] = new, order
                        position.old.remove(old)
                        position.new.remove(new)
                        break
            pairs = product(position.old, position.new)
            cuts = (cut[1:] for pair in pairs for cut in self._related(*pair)[1] if cut[0])
            openings = (
                (node, test)
                for node in position.old + position.new
                if (test := opening_test(node.solved) or tag_test(node.solved, self._sides.invariants))
            )
            if (cut := next(cuts, None) or next(openings, None)) is None:
                return position
            position = position.after(cut[0], self._split(*cut))

    def _related(self, old: Node, new: Node) -> tuple[list[int] | None, list[tuple[bool, Node, Term]]]:
        """The order in which two clauses are equal. Or else tests that bring them closer, and how surely."""
        if old.calls != new.calls or not makes_progress(old.branch, new.branch):
            return None, []
        if (old, new) not in self._relations:
            self._relations[old, new] = self._compared(old, new)
        return self._relations[old, new]

    def _compared(self, old: Node, new: Node) -> tuple[list[int] | None, list[tuple[bool, Node, Term]]]:
        self._effort.spend()
        cuts = []
        for order in islice(orders(old.solved, new.solved, self._effort), _MOST_ORDERS):
            self._effort.spend(5)
            if (found := aligned(old.solved.ordered(order), new.solved)) is None:
                continue
            places, ours, theirs = found
            if not is_feasible(ours + theirs):
                continue
            lacking = [
                next((f for f in b if not implies(a, f)), None) for a, b in ((ours, theirs), (theirs, ours))
            ]
            if lacking == [None, None]:
                return order, []
            side = int(lacking[0] is None)
            form = lacking[side]
            assert form is not None
            test = integer_test(form, {str(at): pair[side] for at, pair in enumerate(places)})
            cuts.append((None in lacking, (old, new)[side], test))
        return None, cuts

    def _choices(self, position: _Position) -> Iterator[tuple[Node, _Made]]:
        """Unfolding only adds inputs, so a clause can only become one that has all the inputs that it has."""
        inputs = {
            n: Counter(p for p in n.calls if p not in self._derived) for n in position.old + position.new
        }
        sides = ((position.old, position.new), (position.new, position.old))
        for ours, theirs in sides:
            for node in ours:
                if not any(p in self._derived for p in node.calls) and not any(
                    inputs[o] <= inputs[node] for o in theirs
                ):
                    return
        tests: dict[tuple[Node, Term], None] = {}
        for old, new in product(position.old, position.new):
            tests |= dict.fromkeys(cut[1:] for cut in self._related(old, new)[1][:1])
            for general, special in ((old, new), (new, old)) if old.calls == new.calls else ():
                tests |= dict.fromkeys(
                    (general, t) for t in islice(copied_tests(general.solved, special.solved), 1)
                )
        for node, test in tests:
            try:
                yield node, self._split(node, test)
            except StepError:
                continue
        furthest = max((node.branch.steps for node in position.old), default=0)
        for ours, theirs in sides:
            for node in ours:
                is_ahead = not makes_progress(Branch(node.origin, furthest - 1), node.branch)
                if not is_ahead and any(inputs[node] <= inputs[other] for other in theirs):
                    for number, atom in node.solved.atoms.items():
                        if predicate_of(atom) in self._derived:
                            yield node, self._unfolded(node.branch, number, node.origin)


def _unmarked(clause: Clause) -> Clause:
    """A clause of the old side as a person would write it."""
    body = tuple(atom for atom in clause.body if predicate_of(atom).name != MARK)
    return Clause(arguments(clause.head)[1], body)


def _leaves(tree: _Made | Node) -> list[Node]:
    return [tree] if isinstance(tree, Node) else [leaf for result in tree.results for leaf in _leaves(result)]


def _written(
    predicate: Predicate, old: list[_Made | Node], new: list[_Made | Node], end: _Position
) -> Equation:
    kept: dict[Node, int] = {}

    def moves(tree: _Made | Node) -> Iterator[Term]:
        if isinstance(tree, _Made):
            yield tree.move
            for result in tree.results:
                yield from moves(result)
        elif tree in end.made:
            yield from moves(end.made[tree])
        elif tree in end.partners:
            partner, order = end.partners[tree]
            yield ("match", kept[partner], make_list(order))
        else:
            kept[tree] = len(kept) + 1
            yield "keep"

    first, second = (tuple(move for tree in side for move in moves(tree)) for side in (new, old))
    return Equation(predicate, first, second)
