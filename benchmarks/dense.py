"""Compiled programs against what people call today: value and gradient, float32, one thread.

    python benchmarks/dense.py [ROW ...] [--compile]

Needs torch, pytorch-crf and torch-struct. With ROW, only the rows whose names contain one of those words.
"""

import argparse
import ctypes
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from typing import NamedTuple

# These choose an older processor's kernels, which would slow the peers down.
for variable in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(variable, None)
if os.environ.get("DEDUCTION_VECTOR_BITS") == "256":
    # The peers get the same instructions.
    os.environ.update(ATEN_CPU_CAPABILITY="avx2", MKL_ENABLE_INSTRUCTIONS="AVX2", ONEDNN_MAX_CPU_ISA="AVX2")

import numpy as np  # noqa: E402
import torch  # noqa: E402

import deduction  # noqa: E402
from deduction.llvm.jit import Library, host  # noqa: E402

FIRST_CALL = """
import time, numpy, deduction
inputs = {{name: numpy.zeros(*own) if isinstance(own, tuple) else own for name, own in {inputs}.items()}}
start = time.process_time()
deduction.compile({program!r}, threads=1)(**inputs).marginals[{name!r}]
print(time.process_time() - start)
"""


def pytorch_crf(emission, transition):
    from torchcrf import CRF

    crf = CRF.__new__(CRF)
    torch.nn.Module.__init__(crf)
    crf.num_tags, crf.transitions = len(transition), transition
    crf.start_transitions = crf.end_transitions = torch.zeros(len(transition))
    by_word = emission.transpose(0, 1)
    return crf._compute_normalizer(by_word, torch.ones(by_word.shape[:2], dtype=torch.bool))


def chain_in_products(emission, transition):
    """What a careful person writes for many tags: matrix products, rescaled at each word."""
    step, path = transition.exp(), emission[:, 0]
    for word in range(1, emission.shape[1]):
        peak = path.amax(-1, keepdim=True).detach()
        path = ((path - peak).exp() @ step).log() + peak + emission[:, word]
    return path.logsumexp(-1)


def cky_in_products(terminal, binary):
    batch, words, g = terminal.shape
    rules, peak = binary.exp().reshape(g, g * g).T, terminal.amax(-1).detach()
    inside, scale = {1: (terminal - peak[..., None]).exp()}, {1: peak}
    for width in range(2, words + 1):
        spans, splits = words - width + 1, range(1, width)
        scales = torch.stack([scale[k][:, :spans] + scale[width - k][:, k:] for k in splits], -1)
        peak = scales.amax(-1)
        left = torch.stack([inside[k][:, :spans] for k in splits], -1)
        left = left * (scales - peak[..., None]).exp()[:, :, None]
        right = torch.stack([inside[width - k][:, k:] for k in splits], -2)
        total = (left @ right).reshape(batch, spans, g * g) @ rules
        largest = total.amax(-1).detach()
        inside[width], scale[width] = total / largest[..., None], peak + largest.log()
    return inside[words][:, 0, 0].log() + scale[words][:, 0]


def torch_struct(terminal, binary):
    from torch_struct import CKY

    batch = len(terminal)
    return CKY().sum((terminal, binary.expand(batch, *binary.shape), torch.zeros(batch, len(binary))))


def ctc_loss(emission, target):
    batch, frames, _ = emission.shape
    sizes = [frames] * batch, [target.shape[1]] * batch
    return -torch.nn.functional.ctc_loss(emission.transpose(0, 1), target, *sizes, reduction="none")


class Row(NamedTuple):
    """`terms` is the number of products in the inside pass. The gradient takes two more for each."""

    work: str
    against: str
    program: str
    peer: Callable
    sizes: dict
    tensors: dict
    terms: int


def scores(*shape):
    return torch.randn(shape).requires_grad_()


def chain(batch, words, tags, against, peer):
    tensors = {"emission": scores(batch, words, tags), "transition": scores(tags, tags)}
    work, terms = f"Linear chain, {batch} × {words} words × {tags} tags", batch * (words - 1) * tags**2
    return Row(work, against, "linear_chain", peer, {"size": words}, tensors, terms)


def cky_terms(words, g):
    return (words**3 - words) // 6 * g**2 + words * (words - 1) // 2 * g**3


def cky(batch, words, g):
    tensors = {"terminal": scores(batch, words, g), "binary": scores(g, g, g)}
    work, terms = f"`weighted_cky`, {batch} × {words} words, {g} nonterminals", batch * cky_terms(words, g)
    return Row(
        work, "a loop over matrix products", "weighted_cky", cky_in_products, {"size": words}, tensors, terms
    )


def pcfg(batch, words, g):
    tensors = {"terminal": scores(batch, words, g), "binary": scores(g, 2 * g, 2 * g)}
    work = f"PCFG inside, {batch} × {words} words, {g} nonterminals and {g} preterminals"
    terms = batch * (cky_terms(words - 2, g) + 3 * words * g**3 + (words - 1) ** 2 * g**2)
    return Row(work, "torch-struct", "pcfg", torch_struct, {"size": words, "nonterminals": g}, tensors, terms)


def ctc(batch, frames, labels, length):
    emission = torch.randn(batch, frames, labels).log_softmax(-1).requires_grad_()
    tensors = {"emission": emission, "target": torch.randint(1, labels, (batch, length))}
    work = f"CTC, {batch} × {frames} frames × {labels} labels, targets of {length}"
    sizes = {"size": frames, "target_size": length}
    return Row(work, "`ctc_loss`", "ctc", ctc_loss, sizes, tensors, batch * frames * length * 5)


def seconds(*calls, budget=2.0):
    """The least CPU time of each call. They take turns, so that a busy moment hits all alike."""
    times, start = [], time.process_time()
    while len(times) < 4 or (len(times) < 40 and time.process_time() - start < budget):
        times.append([])
        for call in calls:
            # Each is timed with its own data in the caches.
            for _ in range(2):
                before = time.process_time()
                call()
            times[-1].append(time.process_time() - before)
    return np.min(times, axis=0)


def peak():
    """The multiply-adds of float32 a second that this core does in registers."""
    lanes, chains, rounds = host().vector_bits // 32, 12, 1_000_000
    vector, fused = f"<{lanes} x float>", f"@llvm.fmuladd.v{lanes}f32"
    lines = [
        f"declare {vector} {fused}({vector}, {vector}, {vector})",
        "define void @run(ptr %data) {",
        "entry:",
    ]
    for at in range(chains + 1):
        lines += [f"%p{at} = getelementptr {vector}, ptr %data, i64 {at}"]
        lines += [f"%s{at} = load {vector}, ptr %p{at}, align 4"]
    lines += ["br label %loop", "loop:", "%i = phi i64 [0, %entry], [%next, %loop]"]
    lines += [f"%a{at} = phi {vector} [%s{at}, %entry], [%b{at}, %loop]" for at in range(chains)]
    factor = f"{vector} %s{chains}"
    lines += [f"%b{at} = call {vector} {fused}({factor}, {factor}, {vector} %a{at})" for at in range(chains)]
    lines += ["%next = add i64 %i, 1", f"%done = icmp eq i64 %next, {rounds}"]
    lines += ["br i1 %done, label %end, label %loop", "end:"]
    lines += [f"store {vector} %b{at}, ptr %p{at}, align 4" for at in range(chains)]
    source = "\n".join([*lines, "ret void", "}"])
    run = Library(source, lambda: source, lean=True).function("run", None, ctypes.c_void_p)
    data = np.zeros((chains + 1) * lanes, np.float32)
    return lanes * chains * rounds / seconds(lambda: run(data.ctypes.data))[0]


def compare(row, multiply_adds):
    layer = deduction.compile(row.program, threads=1)
    learned = [tensor for tensor in row.tensors.values() if tensor.requires_grad]

    def with_gradient(value):
        return value.detach(), torch.autograd.grad(value.sum(), learned)

    def ours():
        return with_gradient(layer(**row.sizes, **row.tensors).log_partition)

    def theirs():
        return with_gradient(row.peer(*row.tensors.values()))

    (value, gradients), (expected, wanted) = ours(), theirs()
    if row.peer is ctc_loss:
        # It returns the gradient by the scores before a softmax.
        wanted = (wanted[0] + learned[0].exp(),)
    torch.testing.assert_close((value, gradients), (expected, wanted), rtol=2e-3, atol=2e-3)
    own, peer = seconds(ours, theirs)
    cells = [row.work, f"{row.against}, {peer * 1e3:.3g} ms", f"{own * 1e3:.3g} ms", f"{peer / own:.1f}×"]
    return [*cells, f"{3 * row.terms / own / multiply_adds:.1%}"]


def first_call(row):
    """In a new process with an empty cache, up to the marginals."""
    shapes = {name: (tuple(t.shape), str(t.dtype).removeprefix("torch.")) for name, t in row.tensors.items()}
    script = FIRST_CALL.format(inputs={**row.sizes, **shapes}, program=row.program, name=next(iter(shapes)))
    with tempfile.TemporaryDirectory() as cache:
        output = subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, "DEDUCTION_CACHE": cache}
        )
    return f"{float(output):.1f} s"


def main():
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("rows", nargs="*", metavar="ROW")
    options.add_argument("--compile", action="store_true", help="also time the first call of each program")
    chosen = options.parse_args()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    warnings.filterwarnings("ignore", module="torch")
    rows = [
        chain(32, 30, 20, "pytorch-crf", pytorch_crf),
        chain(1, 200, 50, "pytorch-crf", pytorch_crf),
        chain(32, 50, 200, "a loop over matrix products", chain_in_products),
        pcfg(4, 20, 30),
        cky(4, 20, 30),
        cky(4, 20, 60),
        ctc(32, 200, 30, 40),
    ]
    target, multiply_adds = host(), peak()
    print(
        f"{target.processor}, {target.vector_bits}-bit vectors, at most {2e-9 * multiply_adds:.0f} GFLOP/s\n"
    )
    columns = ["Work", "Against", "Compiled", "Ratio", "Share of peak", *["First call"] * chosen.compile]
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for row in rows:
        if not chosen.rows or any(word in row.work for word in chosen.rows):
            cells = compare(row, multiply_adds) + ([first_call(row)] if chosen.compile else [])
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
