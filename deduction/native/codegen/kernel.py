"""The two functions of a kernel, put together from the passes."""

from dataclasses import replace
from typing import Any

from llvmlite import ir

from deduction.llvm.builder import DOUBLE, INT, INT32, POINTER, Value, Variable
from deduction.llvm.jit import Target
from deduction.native.codegen.backtrace import backtrace, entry_words
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.choices import RANK_WORDS
from deduction.native.codegen.group import Group
from deduction.native.codegen.machine import ARITHMETICS, Lanes, LoopBuilder
from deduction.native.codegen.packing import pack_arrays, pack_scalars, unpack_chart, unpack_shares
from deduction.native.codegen.passes import inside, outside
from deduction.native.codegen.storage import Storage, contractions
from deduction.native.lowering import least, most
from deduction.native.nests import Arrangement, Nest
from deduction.native.protocol import WORD, Slot, Status, Task

_FLUSH_SUBNORMALS = 0x8040
"""The bits of x86's control register that make subnormal operands and results zero."""


def generate(
    nest: Nest, arrangement: Arrangement, task: Task, target: Target, size: int, *, across: bool
) -> str:
    """The LLVM IR of one kernel, for floats of `size` bytes.

    With `across`, each lane has an instance of its own.
    """
    arrangement = arrangement.folded() if task.then in ("stop", "outside") else arrangement
    module, generator = ir.Module(), _Generator(nest, arrangement, task, across)
    width, flushes = target.vector_bits // (8 * size), target.is_x86 and task.is_scaled
    work = LoopBuilder(module, "work" if flushes else "run", [POINTER] * 2)
    generator.run(Lanes(work, width, size))
    if flushes:
        work.function.linkage = "internal"
        _without_subnormals(LoopBuilder(module, "run", [POINTER] * 2), work.function)
    generator.measure(Lanes(LoopBuilder(module, "measure", [POINTER] * 2), width, size))
    return str(module)


def _without_subnormals(code: LoopBuilder, function: Value) -> None:
    """Call a function with subnormal floats flushed to zero, and then restore the thread's mode.

    Intel processors take some 150 cycles for each product that has one, even in an idle lane. A scaled
    number keeps its range in its exponent, so only probabilities below the least normal float are lost.
    """
    saved, changed = code.local(INT32), code.local(INT32)
    code.intrinsic("llvm.x86.sse.stmxcsr", ir.VoidType(), saved)
    code.ir.store(code.ir.or_(code.ir.load(saved, typ=INT32), INT32(_FLUSH_SUBNORMALS)), changed)
    code.intrinsic("llvm.x86.sse.ldmxcsr", ir.VoidType(), changed)
    status = code.ir.call(function, code.function.args)
    code.intrinsic("llvm.x86.sse.ldmxcsr", ir.VoidType(), saved)
    code.ir.ret(status)


class _Generator:
    def __init__(self, nest: Nest, arrangement: Arrangement, task: Task, across: bool) -> None:
        self._nest, self._arrangement, self._task, self._across = nest, arrangement, task, across
        self._shares_products = any(found.is_shared for found in contractions(arrangement, task))

    def run(self, lanes: Lanes) -> None:
        """Take shards from the job, which other threads share, until none is left."""
        code, signature = lanes.code, self._nest.signature
        job = code.function.args[0]
        sums_shares = any(signature.array(name).shared for name in self._task.wanted)
        common = self._chart(lanes, INT(0), is_group=False) if signature.shared_positions else None
        if common and not sums_shares:
            pack_arrays(*common, shared=True)
        with code.forever():
            shard = code.ir.atomic_rmw("add", code.word(job, Slot.NEXT), INT(1), "monotonic")
            shards, members = code.read(job, Slot.SHARDS), code.read(job, Slot.GROUP)
            code.return_if(code.compare(shard, ">=", shards), Status.DONE)
            symbols = dict(code.symbols)
            if common and sums_shares:
                pack_arrays(*common, shared=True)
            start = Variable(code, code.multiply(shard, members))
            with code.forever() as finished:
                with code.when(code.compare(start.get(), ">=", code.read(job, Slot.COUNT))):
                    code.ir.branch(finished)
                self._group(*self._chart(lanes, start.get(), is_group=True))
                start.set(code.add(start.get(), code.multiply(shards, members)))
            code.symbols = symbols
            if common:
                unpack_shares(*common, shard)
        code.ir.unreachable()

    def measure(self, lanes: Lanes) -> None:
        """For the greatest sizes and then the members of a group: the bytes of the tables, of an entry on
        the stack, and of a step of a ranked proof. Then whether members share work."""
        code, names = lanes.code, self._nest.signature.sizes
        sizes, result = code.function.args
        for index, name in enumerate(names):
            code.bind([least(name), most(name)], [INT(0), code.read(sizes, index)])
        code.write(self._storage(lanes, code.read(sizes, len(names))).bytes, result, 0)
        code.write(DOUBLE(WORD * entry_words(self._nest)), result, 1)
        code.write(DOUBLE(WORD * RANK_WORDS * (self._task.then == "rank")), result, 2)
        code.write(DOUBLE(float(self._shares_products)), result, 3)
        code.ir.ret(INT(0))

    def _storage(self, lanes: Lanes, members: Value | None) -> Storage:
        if members and not self._shares_products:
            members = INT(1)
        return Storage(self._nest, self._arrangement, self._task, lanes, across=self._across, members=members)

    def _chart(self, lanes: Lanes, start: Value, *, is_group: bool) -> tuple[Chart, Group]:
        """For a group, or else for the shared inputs, which lie in the same place for every group."""
        code, task = lanes.code, self._task
        job, workspace = code.function.args
        across = self._across and is_group
        group = Group(
            lanes, job, start, self._nest.signature, is_several=across or (is_group and self._shares_products)
        )
        salt: Any = INT(1)
        if task.arithmetic == "residue":
            salt = group.salt(group.instance(INT(0)))
        salts = lanes.splat(salt)
        if task.arithmetic == "residue" and across:
            (salts,) = group.across(lambda instance: [group.salt(instance)])
        kind, storage = ARITHMETICS[task.arithmetic], self._storage(lanes, group.count if is_group else None)
        scalar, wide = (
            kind(Lanes(code, 1, lanes.size), task.components, salt),
            kind(lanes, task.components, salts),
        )
        base = code.offset(workspace, storage.first_member)
        chart = Chart(self._nest, self._arrangement, task, storage, scalar, wide, job, workspace, base)
        return replace(chart, arithmetic=wide, across=True) if across else chart, group

    def _group(self, chart: Chart, group: Group) -> None:
        chart.obey_stop()
        pack_scalars(chart, group)
        pack_arrays(chart, group, shared=False)
        inside(chart, group)
        _write_totals(chart, group)
        if self._task.then in ("trace", "rank"):
            backtrace(chart, group)
        elif self._task.then == "outside":
            outside(chart, group)
            unpack_shares(chart, group)
        elif self._task.then == "chart":
            unpack_chart(chart, group)


def _write_totals(chart: Chart, group: Group) -> None:
    code = chart.code
    with group.members(chart) as (own, _, instance):
        for index, part in enumerate(own.goal()):
            place = code.add(code.multiply(instance, chart.task.parts), index)
            code.ir.store(part, code.element(group.data(Slot.TOTALS), place, own.lanes.element))
