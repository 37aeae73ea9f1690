"""The two functions of a kernel, put together from the passes."""

from typing import Any

from llvmlite import ir

from deduction.llvm.builder import DOUBLE, INT
from deduction.native.codegen.arithmetic import ARITHMETICS
from deduction.native.codegen.backtrace import backtrace, entry_words
from deduction.native.codegen.builder import LoopBuilder
from deduction.native.codegen.group import Group
from deduction.native.codegen.lanes import Lanes
from deduction.native.codegen.packing import pack, unpack_chart, unpack_shares
from deduction.native.codegen.passes import Chart, inside, outside
from deduction.native.codegen.storage import Storage
from deduction.native.lowering import Nest, least, most
from deduction.native.protocol import WORD, Slot, Status, Task


def generate(nest: Nest, task: Task, width: int, size: int) -> str:
    """The LLVM IR of one kernel, for `width` lanes of floats of `size` bytes."""
    module = ir.Module()
    _run(module, nest, task, width, size)
    _measure(module, nest, task, width * size)
    return str(module)


def _run(module: Any, nest: Nest, task: Task, width: int, size: int) -> None:
    """Take groups of instances from the job, which other threads share, until none is left."""
    code = LoopBuilder(module, "run", 2)
    job, workspace = code.function.args
    lanes = Lanes(code, width, size)
    with code.forever():
        start = code.ir.atomic_rmw("add", code.word(job, Slot.NEXT), INT(width), "monotonic")
        code.return_if(code.compare(start, ">=", code.read(job, Slot.COUNT)), Status.DONE)
        group = Group(lanes, job, start, nest.signature)
        salt = group.across(lambda at: [group.salt(at)])[0] if task.arithmetic == "residue" else None
        storage = Storage(code, nest, task, width * size)
        chart = Chart(
            code, nest, storage, ARITHMETICS[task.arithmetic](lanes, salt), task.parts, workspace, job
        )
        chart.obey_stop()
        pack(chart, group)
        inside(chart)
        _write_totals(chart, group)
        if task.then == "trace" and task.readout:
            backtrace(chart, group, task.readout)
        elif task.then == "outside":
            outside(chart)
            unpack_shares(chart, group, task.wanted)
        elif task.then == "chart":
            unpack_chart(chart, group)
    code.ir.unreachable()


def _write_totals(chart: Chart, group: Group) -> None:
    code, lanes, goal = chart.code, group.lanes, chart.goal()
    with code.count(0, group.last_lane) as lane:
        row = code.offset(
            group.data(Slot.TOTALS), code.multiply(group.instance(lane), len(goal) * lanes.size)
        )
        for index, part in enumerate(goal):
            code.ir.store(lanes.take(part, lane), code.offset(row, index * lanes.size))


def _measure(module: Any, nest: Nest, task: Task, vector_bytes: int) -> None:
    """For a group's greatest sizes: the bytes of the tables and of a stack entry; then what bounds time."""
    code = LoopBuilder(module, "measure", 2)
    sizes, result = code.function.args
    for index, name in enumerate(nest.signature.sizes):
        code.bind([least(name), most(name)], [INT(0), code.read(sizes, index)])
    code.write(Storage(code, nest, task, vector_bytes).bytes, result, 0)
    code.write(DOUBLE(WORD * entry_words(nest)), result, 1)
    code.write(DOUBLE(nest.depth), result, 2)
    code.write(DOUBLE(nest.greatest_constant), result, 3)
    code.ir.ret(INT(0))
