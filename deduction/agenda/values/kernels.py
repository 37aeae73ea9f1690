"""Machine code that walks a flat forest: its strongly connected components, inside and outside values.

Each kernel does a bounded amount of work, notes its place in the `Walk`, and returns; so Python sees signals.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import cache, partial
from math import inf
from pathlib import Path
from typing import Any

from deduction.llvm.builder import DOUBLE, INT
from deduction.llvm.words import Array, Code, Fields, Kernel, Local, Record, Word, record, source_digest

_TURN = 1 << 21
"""The edges that one call visits, unless a single sweep round a cycle has more."""
_SWEEPS = 2000
"""A cycle whose values have not settled by then is left to the exact solvers in Python."""
_SETTLED = 1e-15
_FINISHED = (1 << 31) - 1


class Outcome(IntEnum):
    DONE = 0
    PAUSED = 1
    UNSETTLED = 2


@record
class Walk(Record):
    """The arrays of a `FlatForest`, those of one kernel, and how far it has come."""

    size: int
    edge_starts: int
    edge_origins: int
    premise_starts: int
    premises: int
    order: int
    """The nodes, each after its premises, with those of a cycle together."""
    cycles: int
    """For each position in the order, the size of its cycle, or 0."""
    position: int
    sweeps: int
    # Components.
    scratch: int
    root: int
    depth: int
    open: int
    # Values.
    weights: int
    inside: int
    modulus: int
    endless: int
    """Whether every sum round a cycle is infinite, as a count is."""
    outside: int
    arriving: int
    """What has flowed down to a node, and has not gone on from there."""
    slopes: int
    """The outside value of each origin."""
    reached: int
    """Whether the proofs of the goals use each node, and after them each origin."""


class _Semiring:
    """One of "real", "log", "viterbi", "max_plus" and "min_plus" on floats, or "residues" of counts."""

    def __init__(self, name: str, code: Code, walk: Fields) -> None:
        self.name, self._code = name, code
        self.kind = INT if name == "residues" else DOUBLE
        self.zero: Any = {"log": -inf, "max_plus": -inf, "min_plus": inf, "residues": 0}.get(name, 0.0)
        self._modulus: Word = walk.modulus

    def times(self, a: Word, b: Word) -> Word:
        if self.name == "residues":
            return a * b % self._modulus
        return a * b if self.name in ("real", "viterbi") else a + b

    def plus(self, a: Word, b: Word) -> Word:
        code = self._code
        if self.name in ("real", "residues"):
            return a + b if self.name == "real" else (a + b) % self._modulus
        # A NaN must come through, so that Python takes over.
        chosen = code.choose((a < b if self.name == "min_plus" else a > b) | (a != a), a, b)
        if self.name != "log":
            return chosen
        total, other = code.variable(chosen), code.choose(a > b, b, a)
        with code.provided(other > -inf):
            total.value = chosen + ((other - chosen).apply("exp") + 1.0).apply("log")
        return total.value

    def differs(self, new: Word, old: Word) -> Word:
        """By more than the rounding of a sum."""
        different: Word = new != old
        if self.name not in ("real", "log"):
            return different
        scale = new.apply("fabs") + (1.0 if self.name == "log" else 0.0)
        return different & ~((new - old).apply("fabs") < scale * _SETTLED)


class _Forest:
    def __init__(self, code: Code, walk: Fields) -> None:
        self._code = code
        self.edge_starts, self.origins = code.array(walk.edge_starts), code.array(walk.edge_origins)
        self.starts, self.premises = code.array(walk.premise_starts), code.array(walk.premises)
        self.order, self.cycles = code.array(walk.order), code.array(walk.cycles)

    def edges_of(self, node: Word) -> Any:
        return self._code.each(self.edge_starts[node], self.edge_starts[node + 1])

    def parts_of(self, edge: Word) -> Any:
        """The positions of its premises."""
        return self._code.each(self.starts[edge], self.starts[edge + 1])


def _write_components(code: Code, walk_at: Word) -> None:
    """Tarjan's algorithm. `low` is 0 for a new node, or else a position among the open nodes, from 1."""
    walk = code.fields(walk_at, Walk)
    forest, size = _Forest(code, walk), walk.size
    low, opened, path, cursors, looped = (code.array(walk.scratch) + size * at for at in range(5))

    def enter(node: Word) -> None:
        opened[walk.open], path[walk.depth] = node, walk.open
        cursors[walk.depth], looped[walk.depth] = forest.starts[forest.edge_starts[node]], 0
        walk.open += 1
        walk.depth += 1
        low[node] = walk.open

    with code.each(0, _TURN), code.section() as following:
        with code.provided(walk.depth == 0):
            with code.provided(walk.root == size):
                code.finish(Outcome.DONE.value)
            walk.root += 1
            code.jump_if(low[walk.root - 1] != 0, following)
            enter(walk.root - 1)
        top = walk.depth - 1
        node = opened[path[top]]
        with code.each(cursors[top], forest.starts[forest.edge_starts[node + 1]]) as at:
            premise = forest.premises[at]
            with code.provided(low[premise] != _FINISHED):
                with code.provided(low[premise] == 0):
                    cursors[top] = at
                    enter(premise)
                    code.ir.branch(following)
                low[node], looped[top] = code.choose(low[premise] < low[node], low[premise], low[node]), 1
        walk.depth = top
        code.jump_if(low[node] <= path[top], following)
        members = walk.open - path[top]
        with code.each(0, members) as at:
            member = opened[walk.open - 1 - at]
            low[member] = _FINISHED
            forest.order[walk.position + at], forest.cycles[walk.position + at] = (
                member,
                members * looped[top],
            )
        walk.position += members
        walk.open = path[top]
    code.finish(Outcome.PAUSED.value)


@contextmanager
def _each_node(
    code: Code, walk: Fields, forest: _Forest, *, upwards: bool
) -> Iterator[tuple[Word, Word, Local]]:
    """Gives each node, the size of its cycle, and a flag: if that is set, the cycle is swept again."""
    work, changed = code.variable(0), code.variable(False)

    def placed(position: Word) -> Word:
        return position if upwards else walk.size - 1 - position

    with code.forever() as end:
        code.jump_if(walk.position == walk.size, end)
        with code.rarely(work.value > _TURN):
            code.finish(Outcome.PAUSED.value)
        cycle, changed.value = forest.cycles[placed(walk.position)], False
        following = walk.position + code.choose(cycle == 0, 1, cycle)
        with code.each(walk.position, following) as position:
            node = forest.order[placed(position)]
            work.value += forest.edge_starts[node + 1] - forest.edge_starts[node]
            yield node, cycle, changed
        again = changed.value & (cycle != 0)
        walk.position = code.choose(again, walk.position, following)
        walk.sweeps = code.choose(again, walk.sweeps + 1, 0)
        with code.rarely(walk.sweeps > _SWEEPS):
            code.finish(Outcome.UNSETTLED.value)


def _write_inside(name: str, code: Code, walk_at: Word) -> None:
    """`inside` starts at zero. A cycle is iterated from there, which approaches its least solution."""
    walk = code.fields(walk_at, Walk)
    forest, semiring = _Forest(code, walk), _Semiring(name, code, walk)
    weights, inside = code.array(walk.weights, semiring.kind), code.array(walk.inside, semiring.kind)
    with _each_node(code, walk, forest, upwards=True) as (node, cycle, changed), code.section() as end:
        with code.provided((cycle != 0) & (walk.endless != 0)):
            inside[node] = 0 if name == "residues" else inf
            code.ir.branch(end)
        total = code.variable(semiring.zero)
        with forest.edges_of(node) as edge:
            product = code.variable(weights[forest.origins[edge]])
            with forest.parts_of(edge) as at:
                product.value = semiring.times(product.value, inside[forest.premises[at]])
            total.value = semiring.plus(total.value, product.value)
        changed.value |= semiring.differs(total.value, inside[node])
        inside[node] = total.value


def _write_outside(name: str, code: Code, walk_at: Word) -> None:
    """Passes what is `arriving` at each node on to the parts of its edges, until a cycle gains no more."""
    walk = code.fields(walk_at, Walk)
    forest, semiring, reached = _Forest(code, walk), _Semiring(name, code, walk), code.array(walk.reached)
    arrays = walk.weights, walk.inside, walk.outside, walk.arriving, walk.slopes
    weights, inside, outside, arriving, slopes = (code.array(address, DOUBLE) for address in arrays)

    def share(above: Word, edge: Word, left_out: Word | int) -> Word:
        product = code.variable(above)
        with forest.parts_of(edge) as at, code.provided(at != left_out):
            product.value = semiring.times(product.value, inside[forest.premises[at]])
        return product.value

    def add(values: Array, at: Word, value: Word) -> None:
        values[at] = semiring.plus(values[at], value)

    with _each_node(code, walk, forest, upwards=False) as (node, _, changed), code.section() as end:
        code.jump_if(reached[node] == 0, end)
        above, before, arriving[node] = arriving[node], outside[node], semiring.zero
        add(outside, node, above)
        changed.value |= semiring.differs(outside[node], before) | (reached[node] == 1)
        reached[node] = 2
        with forest.edges_of(node) as edge:
            origin = forest.origins[edge]
            add(slopes, origin, share(above, edge, -1))
            reached[walk.size + origin] = 1
            with forest.parts_of(edge) as at:
                premise = forest.premises[at]
                add(arriving, premise, share(semiring.times(above, weights[origin]), edge, at))
                reached[premise] = code.choose(reached[premise] == 0, 1, reached[premise])


@cache
def walking_kernel(purpose: str, semiring: str = "") -> Kernel:
    """The kernel for "components", or for "inside" or "outside" values in a semiring."""
    write: Callable[..., None] = _write_components
    if purpose != "components":
        write = partial(_write_inside if purpose == "inside" else _write_outside, semiring)
    return Kernel(f"{source_digest(Path(__file__))} {purpose} {semiring}", 1, write)
