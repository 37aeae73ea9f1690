"""The inner loops of feature scoring, as LLVM IR.

Sums are of integers, so a score is the same in every batch and on every machine.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from deduction.llvm.jit import Library
from deduction.models.perceptron import SPARE, UNIT, Floats, Hashes, Weights, slot_bits

LANES = SPARE
"""Templates, or tags, that are handled at once. Arrays are padded to a multiple of it."""

MULTIPLIER = 0x2C1B3C6D
"""An odd constant that carries the low bits of a key into the high ones, which choose its weight."""

_SHORTS, _INTS = (f"<{LANES} x {element}>" for element in ("i16", "i32"))


def padded(count: int) -> int:
    """The next multiple of `LANES`."""
    return -(-count // LANES) * LANES


def multiply(values: Hashes, multipliers: Hashes) -> Hashes:
    """The matrix product modulo 2**32. The second matrix is contiguous, and its rows are padded."""
    return _by_rows(_PRODUCT, multipliers, values, multipliers.shape[1])


def sum_rows(weights: Weights, slots: Hashes, width: int) -> Floats:
    """`result[i, j]` is the sum over t of `weights[slots[i, t] + j]`, for j below `width`."""
    sums = _by_rows(_WEIGHTS, weights, slots, padded(width)).view(np.int32)
    scores: Floats = np.multiply(sums[:, :width], 1 / UNIT, dtype=np.float32)
    return scores


def _by_rows(term: str, table: Hashes | Weights, values: Hashes, width: int) -> Hashes:
    result = np.zeros((len(values), width), np.uint32)
    if values.size and width:
        values = np.ascontiguousarray(values)
        _row_loop(term)(table.ctypes.data, values.ctypes.data, result.ctypes.data, *values.shape, width)
    return result


class CellKernel:
    """Hashes the features of cells, such as `arc[h, d]`, from keys that were made for each word.

    With `keys[row, role, template]`, the feature that a template gives a cell is the hash of

    - the keys of the cell's words, each in its role;
    - the cell's geometry, under the template's mask;
    - how far a count, which stands after the last role, rises between the cell's last two words, up to 2.

    A cell is the rows of its words and then its geometry.
    """

    def __init__(self, keys: Hashes, masks: Hashes, weights: Weights) -> None:
        self._arity, self._templates = keys.shape[1] - 1, keys.shape[2]
        self._arrays = keys, masks, weights
        self._shared = (
            *(array.ctypes.data for array in self._arrays),
            self._templates,
            32 - slot_bits(weights),
        )

    def slots(self, cells: NDArray[np.int32]) -> Hashes:
        """Where the weights of each cell's features are."""
        result = np.empty((len(cells), self._templates), np.uint32)
        self._run(cells, result, scoring=False)
        return result

    def scores(self, cells: NDArray[np.int32]) -> Floats:
        """The sum of those weights for each cell."""
        result = np.empty(len(cells), np.float32)
        self._run(cells, result, scoring=True)
        return result

    def _run(self, cells: NDArray[np.int32], result: Hashes | Floats, *, scoring: bool) -> None:
        if len(cells):
            cells = np.ascontiguousarray(cells)
            _cell_loop(self._arity, scoring)(*self._shared, cells.ctypes.data, len(cells), result.ctypes.data)


def _compiled(parameters: str, body: str, declarations: str = "") -> Callable[..., None]:
    source = f"{declarations}\ndefine void @run({parameters}) {{{body}\n}}"
    types = [ctypes.c_void_p if "ptr" in parameter else ctypes.c_int64 for parameter in parameters.split(",")]
    return Library(source, lambda: source).function("run", None, *types)


def _constant(value: int) -> str:
    return f"<{', '.join([f'i32 {value}'] * LANES)}>"


def _broadcast(name: str, scalar: str) -> str:
    return f"""
  %{name}.first = insertelement {_INTS} poison, i32 {scalar}, i32 0
  %{name} = shufflevector {_INTS} %{name}.first, {_INTS} poison, {_INTS} zeroinitializer"""


def _load(name: str, array: str, row: str) -> str:
    """`array[row, t : t + LANES]`."""
    return f"""
  %{name}.row = mul i64 {row}, %templates
  %{name}.index = add i64 %{name}.row, %t
  %{name}.at = getelementptr i32, ptr {array}, i64 %{name}.index
  %{name} = load {_INTS}, ptr %{name}.at, align 4"""


_WEIGHTS = f"""
  %shifted = getelementptr i16, ptr %table, i64 %t
  %found.at = getelementptr i16, ptr %shifted, i32 %value
  %found = load {_SHORTS}, ptr %found.at, align 2
  %term = sext {_SHORTS} %found to {_INTS}"""

_PRODUCT = f"""{_broadcast("repeated", "%value")}{_load("found", "%table", "%k")}
  %term = mul {_INTS} %found, %repeated"""


@cache
def _row_loop(term: str) -> Callable[..., None]:
    """`result[i, t : t + LANES]` gains, for each k, a term, which is made from `values[i, k]`."""
    return _compiled(
        "ptr %table, ptr %values, ptr noalias %result, i64 %rows, i64 %columns, i64 %templates",
        f"""
entry:
  br label %row
row:
  %i = phi i64 [0, %entry], [%i.next, %row.end]
  %first = mul i64 %i, %columns
  %row.values = getelementptr i32, ptr %values, i64 %first
  %out.row = mul i64 %i, %templates
  %row.result = getelementptr i32, ptr %result, i64 %out.row
  br label %column
column:
  %k = phi i64 [0, %row], [%k.next, %column.end]
  %value.at = getelementptr i32, ptr %row.values, i64 %k
  %value = load i32, ptr %value.at
  br label %vector
vector:
  %t = phi i64 [0, %column], [%t.next, %vector]{term}
  %out = getelementptr i32, ptr %row.result, i64 %t
  %sum = load {_INTS}, ptr %out, align 4
  %sum.next = add {_INTS} %sum, %term
  store {_INTS} %sum.next, ptr %out, align 4
  %t.next = add i64 %t, {LANES}
  %t.more = icmp ult i64 %t.next, %templates
  br i1 %t.more, label %vector, label %column.end
column.end:
  %k.next = add i64 %k, 1
  %k.more = icmp ult i64 %k.next, %columns
  br i1 %k.more, label %column, label %row.end
row.end:
  %i.next = add i64 %i, 1
  %i.more = icmp ult i64 %i.next, %rows
  br i1 %i.more, label %row, label %done
done:
  ret void""",
    )


@cache
def _cell_loop(arity: int, scoring: bool) -> Callable[..., None]:
    """One loop in two versions, so that training updates exactly the weights that scoring reads."""
    positions = "".join(
        f"""
  %position{role}.at = getelementptr i32, ptr %cell, i64 {role}
  %position{role}.narrow = load i32, ptr %position{role}.at
  %row{role} = zext i32 %position{role}.narrow to i64
  %keys{role} = mul i64 %row{role}, {arity + 1}
  %key.row{role} = add i64 %keys{role}, {role}"""
        for role in range(arity)
    )
    keys = "".join(
        f"""{_load(f"key{role}", "%keys", f"%key.row{role}")}
  %hash{role + 1} = add {_INTS} %hash{role}, %key{role}"""
        for role in range(arity)
    )
    last, previous = f"%row{arity - 1}", f"%row{max(arity - 2, 0)}"
    gather = f"{_INTS} @llvm.masked.gather.v{LANES}i32.v{LANES}p0"
    if scoring:
        use_slots = f"""
  %found.at = getelementptr i16, ptr %weights, {_INTS} %slots
  %found = call {gather}(<{LANES} x ptr> %found.at, i32 2,
      <{LANES} x i1> {_constant(1).replace("i32", "i1")}, {_INTS} zeroinitializer)
  %narrow = trunc {_INTS} %found to {_SHORTS}
  %wide = sext {_SHORTS} %narrow to {_INTS}
  %sum.next = add {_INTS} %sum, %wide"""
        finish = f"""
  %total = call i32 @llvm.vector.reduce.add.v{LANES}i32({_INTS} %sum.next)
  %units = sitofp i32 %total to float
  %score = fdiv float %units, {float(UNIT)}
  %out = getelementptr float, ptr %result, i64 %c
  store float %score, ptr %out"""
    else:
        use_slots = f"""
  %out.row = mul i64 %c, %templates
  %out.index = add i64 %out.row, %t
  %out = getelementptr i32, ptr %result, i64 %out.index
  store {_INTS} %slots, ptr %out, align 4
  %sum.next = freeze {_INTS} %sum"""
        finish = ""
    return _compiled(
        "ptr %keys, ptr %masks, ptr %weights, i64 %templates, i64 %shift, "
        "ptr %cells, i64 %count, ptr %result",
        f"""
entry:
  %shift.narrow = trunc i64 %shift to i32{_broadcast("shifts", "%shift.narrow")}
  br label %cell.start
cell.start:
  %c = phi i64 [0, %entry], [%c.next, %cell.end]
  %cell = getelementptr [{arity + 1} x i32], ptr %cells, i64 %c{positions}
  %geometry.at = getelementptr i32, ptr %cell, i64 {arity}
  %geometry = load i32, ptr %geometry.at{_broadcast("geometries", "%geometry")}
  %left = call i64 @llvm.umin.i64(i64 {previous}, i64 {last})
  %right = call i64 @llvm.umax.i64(i64 {previous}, i64 {last})
  %after.left = add i64 %left, 1
  %inside = call i64 @llvm.umin.i64(i64 %after.left, i64 %right)
  %low.keys = mul i64 %inside, {arity + 1}
  %low.count = add i64 %low.keys, {arity}
  %high.keys = mul i64 %right, {arity + 1}
  %high.count = add i64 %high.keys, {arity}
  br label %template
template:
  %t = phi i64 [0, %cell.start], [%t.next, %template]
  %sum = phi {_INTS} [zeroinitializer, %cell.start], [%sum.next, %template]
  {_load("mask", "%masks", "0")}{_load("low", "%keys", "%low.count")}{_load("high", "%keys", "%high.count")}
  %between = sub {_INTS} %high, %low
  %capped = call {_INTS} @llvm.umin.v{LANES}i32({_INTS} %between, {_INTS} {_constant(2)})
  %seen = and {_INTS} %geometries, %mask
  %spaced = shl {_INTS} %seen, {_constant(2)}
  %hash0 = or {_INTS} %spaced, %capped{keys}
  %upper = lshr {_INTS} %hash{arity}, {_constant(15)}
  %folded = xor {_INTS} %hash{arity}, %upper
  %scrambled = mul {_INTS} %folded, {_constant(MULTIPLIER)}
  %slots = lshr {_INTS} %scrambled, %shifts{use_slots}
  %t.next = add i64 %t, {LANES}
  %t.more = icmp ult i64 %t.next, %templates
  br i1 %t.more, label %template, label %cell.end
cell.end:{finish}
  %c.next = add i64 %c, 1
  %c.more = icmp ult i64 %c.next, %count
  br i1 %c.more, label %cell.start, label %done
done:
  ret void""",
        f"""
declare {gather}(<{LANES} x ptr>, i32, <{LANES} x i1>, {_INTS})
declare i32 @llvm.vector.reduce.add.v{LANES}i32({_INTS})
declare {_INTS} @llvm.umin.v{LANES}i32({_INTS}, {_INTS})
declare i64 @llvm.umin.i64(i64, i64)
declare i64 @llvm.umax.i64(i64, i64)""",
    )
