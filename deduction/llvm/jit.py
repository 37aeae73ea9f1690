"""From LLVM IR to functions that Python can call, for the processor that this runs on."""

import ctypes
import os
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from deduction.base.errors import DeductionError
from deduction.llvm.cache import cached

# LLVM's global context is not thread-safe. A fork waits for the lock, or the child could never take it.
_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release)

_WIDER_THAN = {
    512: (),
    256: ("avx512", "avx10", "evex"),
    128: ("avx", "evex", "fma", "f16c", "vaes", "vpclmul"),
}


class Target(NamedTuple):
    processor: str
    features: str
    vector_bits: int

    @property
    def is_x86(self) -> bool:
        return "+sse2" in self.features


def host() -> Target:
    """This processor. $DEDUCTION_VECTOR_BITS takes away the instructions that are wider than that."""
    return _host(os.environ.get("DEDUCTION_VECTOR_BITS") or "512")


@cache
def _host(limit: str) -> Target:
    from llvmlite import binding

    if limit not in map(str, _WIDER_THAN):
        raise DeductionError(f"DEDUCTION_VECTOR_BITS is {limit!r}. Set it to 128, 256 or 512.")
    try:
        offered = binding.get_host_cpu_features()
    except RuntimeError:
        offered = {}
    features = {name: on and not name.startswith(_WIDER_THAN[int(limit)]) for name, on in offered.items()}
    bits = 512 if features.get("avx512f") else 256 if features.get("avx2") else 128
    # The features that are off come last, because turning one on also turns on those that it needs.
    flags = sorted(f"{'+' if on else '-'}{name}" for name, on in features.items())
    return Target(binding.get_host_cpu_name(), ",".join(flags), bits)


class Library:
    """Machine code, loaded from the cache under `key` or else compiled from the IR that `build` returns.

    If the IR is `lean`, with nothing to inline, it is only tidied. That compiles faster than -O2.
    """

    def __init__(
        self, key: str, build: Callable[[], object], target: Target | None = None, *, lean: bool = False
    ) -> None:
        import llvmlite
        from llvmlite import binding

        target = target or host()
        with _LOCK:
            binding.initialize_native_target()
            binding.initialize_native_asmprinter()
            machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
                cpu=target.processor, features=target.features, opt=2, jit=True
            )
            context = (llvmlite.__version__, machine.triple, target, object.__basicsize__)
            code = cached(f"{context}\n{key}", lambda: _compile(str(build()), machine, lean))
            self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
            self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
            self._engine.finalize_object()

    def function(self, name: str, result: Any, *parameters: Any) -> Callable[..., Any]:
        """A function of the library, given its ctypes types. A call releases the GIL."""
        with _LOCK:
            address = self._engine.get_function_address(name)
        if not address:
            raise LookupError(name)
        function: Any = ctypes.CFUNCTYPE(result, *parameters)(address)
        function.library = self  # The code must live as long as the function.
        return function  # type: ignore[no-any-return]


def _compile(source: str, machine: Any, lean: bool) -> bytes:
    from llvmlite import binding

    module = binding.parse_assembly(source)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    # The code is already vectorised, and its inner loops are too short to gain from unrolling.
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = False
    tuning.loop_unrolling = tuning.loop_interleaving = False
    builder = binding.create_pass_builder(machine, tuning)
    passes = binding.create_new_module_pass_manager() if lean else builder.getModulePassManager()
    if lean:
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
    passes.run(module, builder)
    return bytes(machine.emit_object(module))
