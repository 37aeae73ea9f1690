"""Structured control flow and integer arithmetic on top of llvmlite's builder."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import Any, TypeAlias

from llvmlite import ir

Value: TypeAlias = Any
"""An llvmlite value. The library has no type annotations."""

BIT, BYTE, INT32, INT = ir.IntType(1), ir.IntType(8), ir.IntType(32), ir.IntType(64)
DOUBLE = ir.DoubleType()
POINTER = ir.PointerType()


class Variable:
    """A local that can be assigned. LLVM keeps it in a register."""

    def __init__(self, code: "Builder", initial: Value) -> None:
        self._ir, self._type = code.ir, initial.type
        self._slot = code.local(initial.type)
        self.set(initial)

    def get(self) -> Value:
        return self._ir.load(self._slot, typ=self._type)

    def set(self, value: Value) -> None:
        self._ir.store(value, self._slot)


class Builder:
    """One function, which takes values of the types in `parameters` and returns an integer."""

    def __init__(self, module: Any, name: str, parameters: Sequence[Any]) -> None:
        self.function = ir.Function(module, ir.FunctionType(INT, parameters), name)
        self.function.attributes.add("nounwind")
        self.locals = ir.IRBuilder(self.block())
        self.ir = ir.IRBuilder(self.block())
        self.locals.position_before(self.locals.branch(self.ir.block))

    def block(self) -> Any:
        return self.function.append_basic_block()

    def local(self, kind: Any, count: int = 1) -> Value:
        """The address of room on the stack."""
        slot = self.locals.alloca(kind, count)
        slot.type = POINTER
        return slot

    def intrinsic(self, name: str, result: Any, *operands: Value) -> Value:
        module = self.function.module
        kind = ir.FunctionType(result, [operand.type for operand in operands])
        return self.ir.call(module.globals.get(name) or ir.Function(module, kind, name), operands)

    def offset(self, pointer: Value, distance: Value | int) -> Value:
        """A pointer moved by a number of bytes."""
        return self.ir.gep(pointer, [integer(distance)], source_etype=BYTE)

    def word(self, pointer: Value, index: Value | int) -> Value:
        """The address of an element in an array of 64-bit values."""
        return self.ir.gep(pointer, [integer(index)], source_etype=INT)

    def read(self, pointer: Value, index: Value | int = 0, kind: Any = INT) -> Value:
        return self.ir.load(self.word(pointer, index), typ=kind)

    def write(self, value: Value | int, pointer: Value, index: Value | int = 0) -> None:
        self.ir.store(integer(value), self.word(pointer, index))

    def element(self, pointer: Value, index: Value | int, kind: Any) -> Value:
        """The address of an element in an array of any type."""
        return self.ir.gep(pointer, [integer(index)], source_etype=kind)

    def splat(self, scalar: Value, lanes: int) -> Value:
        """A vector with the same value in every lane."""
        undefined = ir.VectorType(scalar.type, lanes)(ir.Undefined)
        first = self.ir.insert_element(undefined, scalar, INT32(0))
        return self.ir.shuffle_vector(first, undefined, ir.VectorType(INT32, lanes)(None))

    def prefetch(self, pointer: Value) -> None:
        """Start to bring a line into the second-level cache. Any address will do: it cannot fault."""
        self.intrinsic("llvm.prefetch.p0", ir.VoidType(), pointer, INT32(0), INT32(2), INT32(1))

    def add(self, *values: Value | int) -> Value:
        return reduce(self.ir.add, map(integer, values))

    def multiply(self, *values: Value | int) -> Value:
        return reduce(self.ir.mul, map(integer, values))

    def compare(self, left: Value | int, operator: str, right: Value | int) -> Value:
        return self.ir.icmp_signed(operator, integer(left), integer(right))

    def greatest(self, values: Iterable[Value | int]) -> Value:
        return reduce(lambda a, b: self.intrinsic("llvm.smax.i64", INT, a, b), map(integer, values))

    def least(self, values: Iterable[Value | int]) -> Value:
        return reduce(lambda a, b: self.intrinsic("llvm.smin.i64", INT, a, b), map(integer, values))

    @contextmanager
    def when(self, condition: Value, *, likely: bool | None = None) -> Iterator[None]:
        inside, after = self.block(), self.block()
        branch = self.ir.cbranch(condition, inside, after)
        if likely is not None:
            branch.set_weights([1000, 1] if likely else [1, 1000])
        self.ir.position_at_end(inside)
        yield
        self._continue_at(after)

    def return_if(self, condition: Value, status: int) -> None:
        with self.when(condition, likely=False):
            self.ir.ret(INT(int(status)))

    @contextmanager
    def forever(self) -> Iterator[Any]:
        """Repeat until the code branches to the block that this yields."""
        start, after = self.block(), self.block()
        self._continue_at(start)
        yield after
        self.ir.branch(start)
        self.ir.position_at_end(after)

    @contextmanager
    def count(self, first: Value | int, last: Value | int, *, descending: bool = False) -> Iterator[Value]:
        """Each integer from `first` to `last`, both included."""
        first, last = integer(first), integer(last)
        with self.when(self.compare(first, "<=", last)):
            start, end = (last, first) if descending else (first, last)
            before, body, after = self.ir.block, self.block(), self.block()
            self._continue_at(body)
            index = self.ir.phi(INT)
            index.add_incoming(start, before)
            yield index
            index.add_incoming(self.ir.add(index, INT(-1 if descending else 1), flags=["nsw"]), self.ir.block)
            self.ir.cbranch(self.compare(index, "==", end), after, body)
            self.ir.position_at_end(after)

    def _continue_at(self, block: Any) -> None:
        if not self.ir.block.is_terminated:
            self.ir.branch(block)
        self.ir.position_at_end(block)


def integer(value: Value | int) -> Value:
    return INT(int(value)) if isinstance(value, int) else value
