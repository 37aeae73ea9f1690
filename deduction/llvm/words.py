"""Scalar code written with Python's operators, for kernels that work on hash tables and graphs.

    def write(code, numbers, count):
        total = code.variable(0)
        with code.each(0, count) as at:
            total.value += code.array(numbers)[at]
        code.finish(total.value)

Every integer and every address is a 64-bit `Word`. Narrower elements are widened as they are loaded.
"""

import ctypes
import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from llvmlite import ir

from deduction.llvm.builder import BIT, DOUBLE, INT, INT32, POINTER, Builder, Value, Variable
from deduction.llvm.jit import Library

Operand: TypeAlias = "Word | int | float"
R = TypeVar("R", bound="Record")


def _arithmetic(on_integers: str, on_floats: str = "") -> Callable[["Word", Operand], "Word"]:
    def apply(left: "Word", right: Operand) -> "Word":
        instruction = getattr(left.code.ir, on_floats if left.is_float else on_integers)
        return Word(left.code, instruction(left.value, left.like(right)))

    return apply


def _comparison(operator: str) -> Callable[["Word", Any], "Word"]:
    def apply(left: "Word", right: Operand) -> "Word":
        builder = left.code.ir
        on_floats = builder.fcmp_unordered if operator == "!=" else builder.fcmp_ordered
        compare = on_floats if left.is_float else builder.icmp_signed
        return Word(left.code, compare(operator, left.value, left.like(right)))

    return apply


class Word:
    """An integer, a float or a truth value. Integers are signed and wrap; `/` and `%` truncate, as in C."""

    __slots__ = ("code", "value")

    def __init__(self, code: "Code", value: Value) -> None:
        self.code, self.value = code, value

    @property
    def is_float(self) -> bool:
        return bool(self.value.type == DOUBLE)

    def like(self, other: Operand) -> Value:
        """An operand as a value of the same type."""
        return other.value if isinstance(other, Word) else self.value.type(other)

    __add__, __sub__ = _arithmetic("add", "fadd"), _arithmetic("sub", "fsub")
    __mul__, __truediv__ = _arithmetic("mul", "fmul"), _arithmetic("sdiv", "fdiv")
    __mod__, __lshift__, __rshift__ = _arithmetic("srem"), _arithmetic("shl"), _arithmetic("ashr")
    __and__, __or__, __xor__ = _arithmetic("and_"), _arithmetic("or_"), _arithmetic("xor")
    __lt__, __le__, __gt__, __ge__ = _comparison("<"), _comparison("<="), _comparison(">"), _comparison(">=")
    __eq__: Any = _comparison("==")
    __ne__: Any = _comparison("!=")
    unsigned_shift = _arithmetic("lshr")

    def __invert__(self) -> "Word":
        return Word(self.code, self.code.ir.not_(self.value))

    def __bool__(self) -> bool:
        raise TypeError("a Word has no value until the code runs: use Code.when or Code.choose.")

    def to_float(self) -> "Word":
        return Word(self.code, self.code.ir.sitofp(self.value, DOUBLE))

    def to_integer(self) -> "Word":
        """A truth value as 0 or 1; a float, which must be in range, without its fraction."""
        convert = self.code.ir.fptosi if self.is_float else self.code.ir.zext
        return Word(self.code, convert(self.value, INT))

    def reinterpreted(self) -> "Word":
        """The bits of a float as an integer, or the reverse."""
        return Word(self.code, self.code.ir.bitcast(self.value, INT if self.is_float else DOUBLE))

    def apply(self, function: str) -> "Word":
        """An LLVM intrinsic of one float, such as "exp" or "fabs"."""
        return Word(self.code, self.code.intrinsic(f"llvm.{function}.f64", DOUBLE, self.value))

    def overflowing(self, operation: str, other: "Word") -> tuple["Word", "Word"]:
        """The result of "add", "sub" or "mul" on integers, and whether it wrapped."""
        builder = self.code.ir
        both = getattr(builder, f"s{operation}_with_overflow")(self.value, other.value)
        return Word(self.code, builder.extract_value(both, 0)), Word(
            self.code, builder.extract_value(both, 1)
        )


class Array:
    """Elements of one type at an address. Adding to it skips elements."""

    def __init__(self, code: "Code", pointer: Value, kind: Any) -> None:
        self._code, self.pointer, self._kind = code, pointer, kind

    def __add__(self, count: "Word | int") -> "Array":
        if isinstance(count, int) and not count:
            return self
        code = self._code
        return Array(code, code.element(self.pointer, code.lift(count).value, self._kind), self._kind)

    def __getitem__(self, index: "Word | int") -> Word:
        builder = self._code.ir
        value = builder.load((self + index).pointer, typ=self._kind, align=4)
        return Word(self._code, builder.sext(value, INT) if self._kind == INT32 else value)

    def __setitem__(self, index: "Word | int", element: Operand) -> None:
        builder, value = self._code.ir, self._code.lift(element).value
        value = builder.trunc(value, INT32) if self._kind == INT32 else value
        builder.store(value, (self + index).pointer, align=4)

    def of(self, kind: Any) -> "Array":
        """The same memory as elements of another type."""
        return Array(self._code, self.pointer, kind)

    @property
    def address(self) -> Word:
        return Word(self._code, self._code.ir.ptrtoint(self.pointer, INT))


class Local:
    """A variable of the generated function."""

    def __init__(self, code: "Code", initial: Operand) -> None:
        self._code, self._variable = code, Variable(code, code.lift(initial).value)

    @property
    def value(self) -> Word:
        return Word(self._code, self._variable.get())

    @value.setter
    def value(self, new: Operand) -> None:
        self._variable.set(self._code.lift(new).value)


class Record(ctypes.Structure):
    """Memory that Python shares with generated code. `record` makes a 64-bit field of each annotation."""

    @property
    def address(self) -> int:
        return ctypes.addressof(self)


def record(kind: type[R]) -> type[R]:
    """Decorates a subclass of `Record`."""
    kind._fields_ = [(name, ctypes.c_int64) for name in inspect.get_annotations(kind)]
    return kind


class Fields:
    """A `Record` as generated code sees it: reading an attribute loads it, and assigning one stores it."""

    def __init__(self, code: "Code", address: Word, kind: type[Record]) -> None:
        self._words: Array
        self._kind: type[Record]
        vars(self).update(address=address, _words=code.array(address, INT), _kind=kind)

    def __getattr__(self, name: str) -> Word:
        return self._words[getattr(self._kind, name).offset // 8]

    def __setattr__(self, name: str, value: Operand) -> None:
        self._words[getattr(self._kind, name).offset // 8] = value


class Code(Builder):
    """One function from 64-bit integers to another."""

    def lift(self, operand: Operand) -> Word:
        if isinstance(operand, Word):
            return operand
        kind = BIT if isinstance(operand, bool) else INT if isinstance(operand, int) else DOUBLE
        return Word(self, kind(operand))

    def variable(self, initial: Operand) -> Local:
        return Local(self, initial)

    def array(self, address: Word, kind: Any = INT32) -> Array:
        return Array(self, self.ir.inttoptr(address.value, POINTER), kind)

    def stack_array(self, count: int, kind: Any = INT32) -> Array:
        return Array(self, self.local(kind, max(count, 1)), kind)

    def fields(self, address: Word, kind: type[Record]) -> Fields:
        return Fields(self, address, kind)

    def choose(self, condition: Word, chosen: Operand, other: Operand) -> Word:
        return Word(self, self.ir.select(condition.value, self.lift(chosen).value, self.lift(other).value))

    def call(self, address: Word, *arguments: Operand) -> Word:
        """The result of another such function."""
        kind = ir.FunctionType(INT, [INT] * len(arguments))
        function = self.ir.inttoptr(address.value, kind.as_pointer())
        return Word(self, self.ir.call(function, [self.lift(argument).value for argument in arguments]))

    def attempt(self, address: Word, *arguments: Operand) -> None:
        """Call a function, and return its result unless that is 0."""
        status = self.call(address, *arguments)
        with self.rarely(status != 0):
            self.finish(status)

    def finish(self, result: Operand = 0) -> None:
        self.ir.ret(self.lift(result).value)

    def provided(self, condition: Word) -> Any:
        """A block that runs if the condition holds."""
        return self.when(condition.value)

    def rarely(self, condition: Word) -> Any:
        """The same, out of the way of the usual path."""
        return self.when(condition.value, likely=False)

    def either(self, condition: Word) -> Any:
        """Gives two blocks: for when the condition holds, and for when it does not."""
        return self.ir.if_else(condition.value)

    def jump_if(self, condition: Word, target: Any) -> None:
        following = self.block()
        self.ir.cbranch(condition.value, target, following)
        self.ir.position_at_end(following)

    @contextmanager
    def section(self) -> Iterator[Any]:
        """Code that may jump to its own end, which this yields."""
        end = self.block()
        yield end
        self._continue_at(end)

    @contextmanager
    def each(self, start: "Word | int", stop: "Word | int") -> Iterator[Word]:
        """Each integer from `start` up to `stop`, which is left out."""
        with self.count(self.lift(start).value, (self.lift(stop) - 1).value) as index:
            yield Word(self, index)


class Kernel:
    """The compiled function that `write(code, *arguments)` describes. `key` must determine it."""

    def __init__(self, key: str, arguments: int, write: Callable[..., None]) -> None:
        def build() -> Any:
            module = ir.Module()
            code = Code(module, "kernel", [INT] * arguments)
            write(code, *(Word(code, argument) for argument in code.function.args))
            if not code.ir.block.is_terminated:
                code.finish()
            return module

        library = Library(key, build, lean=True)
        self.run: Callable[..., int] = library.function("kernel", *[ctypes.c_int64] * (arguments + 1))
        self.address: int = ctypes.cast(self.run, ctypes.c_void_p).value or 0  # type: ignore[arg-type]


@cache
def source_digest(*paths: Path) -> str:
    """Part of a key: it changes with the files, or the folders, whose Python writes a kernel."""
    files = [file for path in paths for file in (sorted(path.glob("*.py")) if path.is_dir() else [path])]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def address_of(array: Any) -> int:
    """That of the first element of a numpy array."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    except (TypeError, ValueError):
        # It is empty or read-only. This way takes several times as long.
        address: int = array.__array_interface__["data"][0]
        return address
