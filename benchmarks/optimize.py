"""The degrees that `optimize` reaches and its CPU time, the speed of its results, and `discover`."""

import time

import numpy as np

import deduction
from deduction.base.resources import shipped


def timed(function, *arguments, **options):
    started = time.process_time()
    return function(*arguments, **options), time.process_time() - started


def optimizations():
    print("| Program | Time degree | Space degree | Seconds |\n|---|---|---|---|")
    for source in ["split_head_quartic", "naive", *sorted(shipped("examples").glob("optimize/*.pl"))]:
        program = deduction.load(source)
        result, seconds = timed(deduction.optimize, program, seconds=600)
        before, after = result.before, result.cost
        degrees = f"{before.time_degree} → {after.time_degree} | {before.space_degree} → {after.space_degree}"
        print(f"| `{program.name}` | {degrees} | {seconds:.1f} |", flush=True)


def decoding():
    """The best of several turns each, so that both meet the same load."""
    arc = np.random.default_rng(0).normal(size=(1024, 41, 41)).astype(np.float32)
    programs = deduction.optimize("split_head_quartic", seconds=600).program, "split_head"
    parsers = [deduction.Parser(program, engine="native", threads=1) for program in programs]
    turns = [[timed(lambda p=parser: p.parse(arc).heads)[1] for parser in parsers] for _ in range(30)]
    found, shipped_one = np.min(turns, axis=0)
    print(
        f"\nThe optimised quartic schema decodes in {found / shipped_one:.2f} times the time of split_head."
    )


ONE_CLAUSE_CKY = """:- dynamic size/1, terminal/2, binary/3.
goal :- size(N), item(0, N, 0).
item(I, K, A) :- terminal(I, A), K is I + 1.
item(I, K, A) :- binary(A, B, C), item(I, J, B), item(J, K, C).
"""


def by_shapes():
    """Value and gradient for 4 sentences of 20 words and 30 nonterminals."""
    rng = np.random.default_rng(0)
    terminal, binary = (rng.normal(size=shape).astype(np.float32) for shape in ((4, 20, 30), (30, 30, 30)))
    source = deduction.loads(ONE_CLAUSE_CKY)
    layers = [deduction.compile(source, optimize=flag, threads=1) for flag in (True, False)]
    layers.append(deduction.compile("weighted_cky", threads=1))

    def run(layer):
        trees = layer(size=[20] * 4, terminal=terminal, binary=binary)
        return trees.marginals["binary"], trees.log_partition

    found, plain, by_hand = np.min([[timed(run, layer)[1] for layer in layers] for _ in range(10)], axis=0)
    print(
        f"\nOne-clause CKY takes {found / by_hand:.2f} times the time of weighted_cky with optimize=True,",
        end=" ",
    )
    print(f"and {plain / by_hand:.1f} times without.")


def discovery():
    found, seconds = timed(deduction.discover, "split_head_quartic", seconds=600)
    exact = [schema for schema in found.schemata if all(factor.exact for factor in schema.factors)]
    symmetric = sum(schema.symmetric for schema in exact)
    print(f"\ndiscover: {len(found.schemata)} schemata in {seconds:.1f} s.", end=" ")
    print(f"{len(exact)} have only exact factors, and {symmetric} of those are symmetric.")


if __name__ == "__main__":
    optimizations()
    decoding()
    by_shapes()
    discovery()
