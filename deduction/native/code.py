"""The kernels of one program, and which of them suits the shapes of a call."""

import itertools
import json
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from functools import cache, cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from deduction.llvm.cache import cached
from deduction.llvm.jit import Library, Target, host
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.inequalities import TooTangledError
from deduction.logic.terms import Predicate
from deduction.native.protocol import ACROSS, SCALAR, Task, Vectors
from deduction.native.refusal import NotDenseError
from deduction.native.runtime import Kernel, Timing
from deduction.native.signature import Signature
from deduction.native.workload import Form, Workload, estimate

if TYPE_CHECKING:
    from deduction.native.nests import Arrangement, Nest

_WORTH_ARRANGING = 2e4
"""With less work than this in a call, most of the time goes to Python whatever the kernel."""

_LEAST_VECTOR_TIME = 2.5
"""As a multiple of the time for one instance in scalar code. Its tables are further from the core."""


class Code:
    """The kernels of one program and signature. Each is built or loaded when it is first needed.

    What is needed to choose among them is cached as plain data, so a warm start imports no compiler.
    """

    def __init__(self, program: ClauseSet, signature: Signature, root: Predicate, target: Target) -> None:
        self.signature, self._program, self._root, self._target = signature, program, root, target
        self._key = repr((program.clauses, sorted(program.optional), signature, root))
        self._kernels: dict[tuple[Task, np.dtype[Any], Vectors], Kernel] = {}
        self._symbols, self._scalar, self._across, self._may_contract = self._cached("work", self._describe)
        self._workloads: dict[int, Any] = {}
        self.timing = lru_cache(maxsize=1024)(self._timing)

    @cached_property
    def nest(self) -> "Nest":
        from deduction.native.nests import Nest

        return Nest(self._program, self.signature, self._root)

    @cached_property
    def choices(self) -> list[Vectors]:
        """Every way in which this program can fill vectors."""
        return [
            SCALAR,
            ACROSS,
            *(Vectors("cells", number) for number, _ in enumerate(self._cell_workloads())),
        ]

    @cached_property
    def bounds(self) -> Mapping[tuple[str, int], list[Form]]:
        """For some axes of the inputs, bounds in the scalars on the length that proofs can use."""

        def find() -> object:
            from deduction.native.nests import input_reach

            return input_reach(self._program, self.signature, self._root)

        found = self._cached("reach", find) if self.signature.scalars else []
        return {(name, axis): forms for name, axis, forms in found}

    def width(self, dtype: np.dtype[Any]) -> int:
        return self._target.vector_bits // (8 * dtype.itemsize)

    def kernel(self, task: Task, dtype: np.dtype[Any], vectors: Vectors) -> Kernel:
        if (kernel := self._kernels.get((task, dtype, vectors))) is None:

            def build() -> str:
                return self.source(task, dtype, vectors)

            library = Library(f"{self._key} {task} {vectors} {dtype}", build, self._target, lean=True)
            kernel = self._kernels[task, dtype, vectors] = Kernel(library)
        return kernel

    def source(self, task: Task, dtype: np.dtype[Any], vectors: Vectors) -> str:
        """The LLVM IR of a kernel."""
        from deduction.native.codegen.kernel import generate

        nest = self.nest
        arrangement = self._arrangement(vectors.number) if vectors.over == "cells" else nest.arrangement
        assert arrangement
        return generate(nest, arrangement, task, self._target, dtype.itemsize, across=vectors == ACROSS)

    def _timing(self, task: Task, width: int, sizes: tuple[int, ...], count: int) -> Timing:
        """For `count` instances of these sizes. Vectors over cells are arranged only if they may win."""
        values = {symbol: size for pair, size in zip(self._symbols, sizes, strict=True) for symbol in pair}
        times = {SCALAR: estimate(self._scalar, values, 1) + 1}
        across = max(estimate(self._across, values, 1), times[SCALAR] * min(_LEAST_VECTOR_TIME, width * 0.75))
        if times[SCALAR] * count >= _WORTH_ARRANGING and (count < width or self._may_contract):
            for number, workload in enumerate(self._cell_workloads()):
                works = workload.contracted if task.has_products else workload.plain
                times[Vectors("cells", number)] = estimate(works, values, width, count) + 1
                if min(times.values()) * width < times[SCALAR]:
                    # That is as much as vectors alone could gain.
                    break
        alone = min(times, key=times.__getitem__)
        return Timing(alone, times[alone], across)

    def _cached(self, part: str, find: Callable[[], object]) -> Any:
        return json.loads(cached(f"{self._key} {part}", lambda: json.dumps(find()).encode()))

    def _describe(self) -> object:
        """This also finds out whether the program is dense."""
        from deduction.native.lowering import least, most
        from deduction.native.nests import Costs, updates

        nest = self.nest
        works = [
            Costs(nest.arrangement, nest.tables, across=across).workload().plain for across in (False, True)
        ]
        looped = [update for _, update in updates(nest.arrangement.body) if update.scan.loops]
        may_contract = any(len(s.terms.inner) > 1 and s.scan.loops for update in looped for s in update.sums)
        return [[least(size), most(size)] for size in self.signature.sizes], *works, may_contract

    @cached_property
    def _arrangement(self) -> "Callable[[int], Arrangement | None]":
        from deduction.native.nests import Vectoriser

        return cache(Vectoriser(self.nest).arrangement)

    def _cell_workloads(self) -> Iterator[Workload]:
        """Of each arrangement over cells in turn. One is not arranged until it is asked for."""

        def find(number: int) -> object:
            from deduction.native.nests import Costs

            arrangement = self._arrangement(number)
            return arrangement and Costs(arrangement, self.nest.tables, across=False).workload()

        for number in itertools.count():
            if number not in self._workloads:
                self._workloads[number] = self._cached(f"cells {number}", partial(find, number))
            if self._workloads[number] is None:
                return
            yield Workload(*self._workloads[number])


@lru_cache(maxsize=128)
def _code(
    program: ClauseSet, name: str, signature: Signature, root: Predicate, target: Target
) -> Code | NotDenseError:
    """A refusal is kept too, since it can take a second to find. It cites the file, hence the `name`."""
    try:
        return Code(program, signature, root, target)
    except NotDenseError as refusal:
        return copy(refusal)
    except TooTangledError as error:
        return NotDenseError(error.message)


def code_for(program: ClauseSet, signature: Signature, root: Predicate = GOAL) -> Code:
    """The kernels that compute the items of `root` on this processor. Equal programs share them."""
    if isinstance(code := _code(program, program.name, signature, root, host()), NotDenseError):
        raise copy(code)
    return code
