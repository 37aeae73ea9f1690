"""Affine forms, constraints and the loops over a polyhedron, as code."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import reduce
from typing import Any

from deduction.llvm.builder import BIT, INT, POINTER, Builder, Value
from deduction.native.polyhedra import Affine, Loop, Scan, System


class LoopBuilder(Builder):
    """One function of pointers. `symbols` gives the names in affine forms their values."""

    def __init__(self, module: Any, name: str, pointers: int) -> None:
        super().__init__(module, name, [POINTER] * pointers)
        self.symbols: dict[str, Value] = {}

    def affine(self, form: Affine) -> Value:
        terms = [self.symbols[n] if c == 1 else self.multiply(self.symbols[n], c) for n, c in form.terms]
        return self.add(*terms, form.constant) if form.constant or not terms else self.add(*terms)

    def holds(self, system: System) -> Value:
        return reduce(self.ir.and_, [self.compare(self.affine(form), ">=", 0) for form in system], BIT(1))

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

    def _floor(self, form: Affine, divisor: int) -> Value:
        value = self.affine(form)
        if divisor == 1:
            return value
        rounded = self.ir.select(self.compare(value, "<", 0), self.add(value, 1 - divisor), value)
        return self.ir.sdiv(rounded, INT(divisor))
