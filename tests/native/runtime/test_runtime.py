"""Vector widths, memory, interrupts and the cache."""

import os
import signal
import subprocess
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest

from deduction import Parser
from deduction.base.errors import LimitError
from deduction.llvm import cache, jit
from deduction.native import Compiled
from tests.native.programs import case

ARC = np.random.default_rng(0).normal(size=(70, 24, 24)).astype(np.float32)
LENGTHS = np.arange(70) % 24


@pytest.mark.parametrize("bits", [128, 256])
def test_narrower_vectors_give_the_same_results(bits, monkeypatch):
    wide = Parser().parse(ARC, LENGTHS)
    monkeypatch.setenv("DEDUCTION_VECTOR_BITS", str(bits))
    assert jit.host().vector_bits <= bits
    narrow = Parser().parse(ARC, LENGTHS)
    np.testing.assert_array_equal(narrow.heads, wide.heads)
    np.testing.assert_allclose(narrow.marginals, wide.marginals, atol=1e-6)


def test_the_code_compiles_for_neon():
    from llvmlite import binding

    from deduction.native.codegen.kernel import generate
    from deduction.native.nests import Vectoriser
    from deduction.native.protocol import Task

    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    nest = Compiled(*case("chain")[:2]).code.nest
    machine = binding.Target.from_triple("aarch64-unknown-linux-gnu").create_target_machine(opt=1)
    for arrangement, across in ((nest.arrangement, True), (Vectoriser(nest).arrangement(0), False)):
        source = generate(
            nest, arrangement, Task("log"), jit.Target("generic", "+neon", 128), 4, across=across
        )
        assembly = machine.emit_assembly(binding.parse_assembly(source))
        assert any("fadd" in line and ".4s" in line for line in assembly.splitlines())


def peak_bytes(arc, lengths):
    parser = Parser(threads=1)
    assert parser.parse(arc, lengths).heads.size
    tracemalloc.start()
    # A new thread has no workspace left over from an earlier call.
    thread = threading.Thread(target=lambda: parser.parse(arc, lengths).heads)
    thread.start()
    thread.join()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_a_lone_long_sentence_takes_quadratic_memory_in_one_lane():
    arc = np.zeros((20, 401, 401), np.float32)
    # Three tables, and the arcs, which take twice their room when they are stored by diagonals.
    assert 4 < peak_bytes(arc, [400] + [5] * 19) / arc[0].nbytes < 6


def test_work_past_the_memory_limit_is_refused_before_it_is_allocated(monkeypatch):
    for dtype in (np.float32, np.int8):
        for quantity in ("heads", "marginals", "entropy", "count"):
            with pytest.raises(LimitError, match="DEDUCTION_MEMORY_LIMIT"):
                getattr(Parser().parse(np.broadcast_to(dtype(0), (200_001, 200_001))), quantity)
    expected = Parser().parse(ARC).heads
    monkeypatch.setenv("DEDUCTION_MEMORY_LIMIT", "40K")
    np.testing.assert_array_equal(Parser().parse(ARC).heads, expected)
    with pytest.raises(LimitError):
        _ = Parser().parse(np.zeros((101, 101))).heads


@pytest.mark.parametrize("shape", [(100_000, 301, 301), (3001, 3001)], ids=["batch", "sentence"])
def test_ctrl_c_stops_a_long_call_and_the_next_one_works(shape):
    parser = Parser()
    expected = parser.parse(ARC, LENGTHS).heads, parser.parse(ARC[0]).heads
    trees = parser.parse(np.broadcast_to(np.float32(0), shape), [300] * 100_000 if len(shape) == 3 else None)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        with pytest.raises(KeyboardInterrupt):
            _ = trees.heads
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    # Left to finish, either call takes many times this.
    assert time.process_time() - start < 5
    np.testing.assert_array_equal(parser.parse(ARC, LENGTHS).heads, expected[0])


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_forked_process_starts_threads_of_its_own():
    arc = np.zeros((64, 101, 101), np.float32)
    expected = Parser(threads=2).parse(arc).heads
    if not (child := os.fork()):
        signal.alarm(60)
        os._exit(int((Parser(threads=2).parse(arc).heads != expected).any() or threading.active_count() < 2))
    assert os.waitpid(child, 0)[1] == 0


def test_an_entry_is_built_once_and_again_if_it_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("DEDUCTION_CACHE", str(tmp_path / "kernels"))
    assert [cache.cached("key", lambda built=built: built) for built in (b"first", b"second")] == [
        b"first"
    ] * 2
    (entry,) = (tmp_path / "kernels").iterdir()
    for damaged in (b"", entry.read_bytes()[:-1], entry.read_bytes()[:-1] + b"?"):
        entry.write_bytes(damaged)
        assert cache.cached("key", lambda: b"rebuilt") == cache.cached("key", bytes) == b"rebuilt"


def test_code_is_not_taken_from_a_folder_that_anyone_can_write_to(tmp_path, monkeypatch):
    monkeypatch.setenv("DEDUCTION_CACHE", str(tmp_path))
    cache.cached("key", lambda: b"planted")
    tmp_path.chmod(0o777)
    assert cache.cached("key", lambda: b"own") == b"own"


def test_processes_share_a_cache_and_do_without_one(tmp_path):
    script = (
        "import sys, numpy, deduction;"
        "print(deduction.Parser().parse(numpy.eye(4, k=1)).heads, "
        "'deduction.native.lowering' in sys.modules)"
    )
    plain = {k: v for k, v in os.environ.items() if k not in ("DEDUCTION_CACHE", "XDG_CACHE_HOME")}

    def start(home):
        command = [sys.executable, "-c", script]
        return subprocess.Popen(command, env={**plain, "HOME": str(home)}, stdout=subprocess.PIPE, text=True)

    # Not even root can make a folder inside a file.
    (unwritable := tmp_path / "file").touch()
    at_once = [start(tmp_path), start(tmp_path), start(unwritable)]
    assert [process.communicate()[0][:7] for process in at_once] == ["[0 1 2]"] * 3
    assert start(tmp_path).communicate()[0] == "[0 1 2] False\n"
