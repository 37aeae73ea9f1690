"""Python's terms to cells and back, one at a time or by the column."""

import ctypes
import struct
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.agenda.compiled.codegen import runtime_kernel
from deduction.agenda.compiled.records import ARGUMENTS, FLOAT, FUNCTOR, INTEGER, POOLED, SMALL, SYMBOL
from deduction.agenda.compiled.storage.machine import Machine
from deduction.llvm.words import address_of
from deduction.logic.columns import Categories, Column
from deduction.logic.terms import Float, Predicate, Term

_CHUNK = 1 << 20
"""The numbers that are interned in one call, between which Python sees signals."""
_FEW = 16
"""A shorter column is quicker without numpy."""


class Terms:
    """The terms of one machine."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._symbols: list[Any] = [None, None, None]
        self._symbol_cells: dict[object, int] = {}
        self._decoded: dict[int, Term] = {}

    def __len__(self) -> int:
        return len(self._symbols) + len(self.machine.pool)

    def symbol(self, key: object) -> int:
        """The cell of what only Python looks into."""
        cell = self._symbol_cells.get(key)
        if cell is None:
            self._symbols.append(key)
            cell = self._symbol_cells[key] = (len(self._symbols) - 1) << 2 | SYMBOL
        return cell

    def cell(self, term: Term) -> int:
        """That of a ground term."""
        if isinstance(term, int) and -SMALL <= term < SMALL:
            return term << 1
        if isinstance(term, tuple):
            parts = [self.symbol(Predicate(term[0], len(term) - 1))]
            for argument in term[1:]:
                parts.append(self.cell(argument))
        elif isinstance(term, Float):
            parts = [FLOAT, *struct.unpack("ii", struct.pack("d", term.value))]
        elif isinstance(term, int) and -(2**63) <= term < 2**63:
            parts = [INTEGER, *struct.unpack("ii", struct.pack("q", term))]
        else:
            return self.symbol(term)
        cells = (ctypes.c_int32 * len(parts))(*parts)
        self.machine.reserve(self.machine.pool, 1, FUNCTOR + len(parts))
        self.machine.call(runtime_kernel("intern"), ctypes.addressof(cells), len(parts), True)
        return int(cells[0])

    def cells(self, column: Column) -> Any:
        """Those of a column, as an array or a list."""
        if isinstance(column, Categories):
            return np.array(self.cells(list(column.terms)), np.int32)[column.codes]
        if not isinstance(column, list):
            return self._number_cells(column)
        if len(column) < _FEW:
            return list(map(self.cell, column))
        if set(map(type, column)) == {int}:
            with suppress(OverflowError):
                return self._number_cells(np.fromiter(column, np.int64, len(column)))
        known = {term: self.cell(term) for term in dict.fromkeys(column)}
        return np.fromiter(map(known.__getitem__, column), np.int32, len(column))

    def _number_cells(self, numbers: NDArray[Any]) -> Any:
        if numbers.dtype.kind == "f":
            functor, numbers = FLOAT, numbers.astype(np.float64)
        elif not len(numbers) or -SMALL <= int(numbers.min()) <= int(numbers.max()) < SMALL:
            return numbers.astype(np.int32) << 1
        elif int(numbers.max()) >= 2**63:
            return list(map(self.cell, numbers.tolist()))
        else:
            functor, numbers = INTEGER, np.ascontiguousarray(numbers, np.int64)
        cells = np.empty(len(numbers), np.int32)
        for start in range(0, len(numbers), _CHUNK):
            source, target = numbers[start : start + _CHUNK], cells[start:]
            arguments = functor, address_of(source), address_of(target), len(source)
            self.machine.call(runtime_kernel("intern_numbers"), *arguments)
        return cells

    def term(self, cell: int) -> Term:
        """The term in a cell. Equal parts are one object, and any depth will do."""
        if not cell & 1:
            return cell >> 1
        if cell & 3 == SYMBOL:
            symbol: Term = self._symbols[cell >> 2]
            return symbol
        decoded, pool, pending = self._decoded, self.machine.pool.pool, [cell]
        while pending:
            if pending[-1] in decoded:
                pending.pop()
                continue
            offset = pending[-1] >> 2
            functor, first = int(pool[offset + FUNCTOR]), offset + ARGUMENTS
            if functor in (INTEGER, FLOAT):
                (number,) = struct.unpack("d" if functor == FLOAT else "q", pool[first : first + 2].tobytes())
                decoded[pending.pop()] = Float(number) if functor == FLOAT else number
                continue
            name, arity = self._symbols[functor >> 2]
            parts = pool[first : first + arity].tolist()
            if missing := [part for part in parts if part & 3 == POOLED and part not in decoded]:
                pending += missing
            else:
                decoded[pending.pop()] = (name, *map(self.term, parts))
        return decoded[cell]
