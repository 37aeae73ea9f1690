"""Affine forms, constraints and the loops over a polyhedron, as code."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import reduce
from math import prod
from typing import Any

from llvmlite import ir

from deduction.llvm.builder import BIT, INT, Builder, Value, integer
from deduction.native.polyhedra import Affine, Loop, Scan, System


class _VolatileLoad(ir.Instruction):  # type: ignore[misc]
    def descr(self, text: list[str]) -> None:
        text.append(f"load volatile {self.type}, ptr {self.operands[0].get_reference()}, align 4\n")


class LoopBuilder(Builder):
    """One function. `symbols` gives the names in affine forms their values."""

    def __init__(self, module: Any, name: str, parameters: Sequence[Any]) -> None:
        super().__init__(module, name, parameters)
        self.symbols: dict[str, Value] = {}

    def add(self, *values: Value | int) -> Value:
        """Constants are folded here, as in `multiply`, which leaves LLVM less to read."""
        constants, rest = _separated(values)
        return super().add(*rest, *([sum(constants)] if sum(constants) or not rest else []))

    def multiply(self, *values: Value | int) -> Value:
        constants, rest = _separated(values)
        factor = prod(constants)
        if not factor or not rest:
            return INT(factor)
        return super().multiply(*rest, *([] if factor == 1 else [factor]))

    def affine(self, form: Affine) -> Value:
        return self.add(*(self.multiply(self.symbols[name], by) for name, by in form.terms), form.constant)

    def holds(self, system: System) -> Value:
        tests = [self.compare(self.affine(form), ">=", 0) for form in system]
        return reduce(self.ir.and_, tests) if tests else BIT(1)

    def bind(self, names: Sequence[str], values: Iterable[Value]) -> None:
        self.symbols.update(zip(names, values, strict=True))

    def limits(self, loop: Loop) -> tuple[Value, Value]:
        first = self.greatest(self._floor(form + (by - 1), by) for form, by in loop.lower)
        return first, self.least(self._floor(form, by) for form, by in loop.upper)

    @contextmanager
    def loop(self, loop: Loop, *, backwards: bool = False) -> Iterator[None]:
        with self.count(*self.limits(loop), descending=loop.descending != backwards) as index:
            self.symbols[loop.variable] = index
            yield

    @contextmanager
    def scan(self, scan: Scan) -> Iterator[None]:
        with ExitStack() as nested:
            if scan.guard:
                nested.enter_context(self.when(self.holds(scan.guard)))
            for loop in scan.loops:
                nested.enter_context(self.loop(loop))
            yield

    @contextmanager
    def provided(self, system: System) -> Iterator[None]:
        with self.scan(Scan(system)):
            yield

    @contextmanager
    def strides(self, first: Value | int, last: Value | int, step: int) -> Iterator[Value]:
        """`first`, `first + step` and so on, up to `last`. The step is a power of two."""
        span = self.ir.sub(integer(last), integer(first))
        with self.count(0, self.ir.ashr(span, INT(step.bit_length() - 1))) as piece:
            yield self.add(first, self.multiply(piece, step))

    def opaque(self, value: Value) -> Value:
        """The same value, with its origin hidden from LLVM.

        Strength reduction would otherwise analyse, and compute again before each loop, the long expressions
        behind every stride. That takes most of the time to compile.
        """
        if isinstance(value, ir.Constant):
            return value
        slot = self.local(value.type)
        self.ir.store(value, slot)
        return self.volatile_load(slot, value.type)

    def volatile_load(self, pointer: Value, kind: Any) -> Value:
        """A load that LLVM neither removes nor merges with other instructions."""
        load = _VolatileLoad(self.ir.block, kind, "load", [pointer])
        self.ir._insert(load)
        return load

    def length(self, first: Value, last: Value) -> Value:
        return self.greatest([self.add(self.ir.sub(last, first), 1), 0])

    def rounded_up(self, value: Value, multiple: int) -> Value:
        """To a multiple of a power of two."""
        return self.ir.and_(self.add(value, multiple - 1), INT(-multiple))

    def _floor(self, form: Affine, divisor: int) -> Value:
        value = self.affine(form)
        if divisor == 1:
            return value
        rounded = self.ir.select(self.compare(value, "<", 0), self.add(value, 1 - divisor), value)
        return self.ir.sdiv(rounded, INT(divisor))


def _separated(values: Iterable[Value | int]) -> tuple[list[int], list[Value]]:
    """The constants, and the others."""
    plain = [value.constant if isinstance(value, ir.Constant) else value for value in values]
    return [int(v) for v in plain if isinstance(v, int)], [v for v in plain if not isinstance(v, int)]
