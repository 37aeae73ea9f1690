"""The compiled agenda against DuckDB, clingo, scipy and NLTK, from facts in memory to answers in memory.

    python benchmarks/sparse.py [--nltk] [--huge]

Times are CPU seconds on one thread, the best of a few runs, with the machine code compiled already. The
answers of the two sides must be equal. --nltk adds NLTK's ViterbiParser, and --huge a closure of 100
million items; each takes up to half a minute.
"""

import argparse
import math
import multiprocessing
import os
import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import deduction
from deduction.agenda import Columns

DATA = Path(os.environ.get("DEDUCTION_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
PRODUCTIONS = 21_763

CLOSURE = """
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
"""
POINTS_TO = """
points(P, O) :- address(P, O).
points(P, O) :- copy(P, Q), points(Q, O).
points(P, O) :- load(P, Q), points(Q, R), points(R, O).
points(R, O) :- store(P, Q), points(P, R), points(Q, O).
"""
SAME_GENERATION = """
same(X, Y) :- parent(X, P), parent(Y, P).
same(X, Y) :- parent(X, A), same(A, B), parent(Y, B).
"""
DISTANCE = """
at(0).
at(Y) :- at(X), road(X, Y).
"""


def pairs(nodes, count, seed):
    """Distinct random pairs of nodes, as an array of two columns."""
    drawn = np.random.default_rng(seed).integers(nodes, size=(count, 2))
    keys = np.sort(drawn @ [nodes, 1])
    return np.stack(np.divmod(keys[np.diff(keys, prepend=-1) != 0], nodes), axis=1)


def closure_facts(nodes=1000):
    return {"edge": pairs(nodes, 3 * nodes, 0)}


def points_to_facts(variables=1000):
    shares = {"address": 0.5, "copy": 0.8, "load": 0.12, "store": 0.12}
    return {
        name: pairs(variables, int(share * variables), at) for at, (name, share) in enumerate(shares.items())
    }


def roads(nodes):
    """Pairs, and a cost for each."""
    links = pairs(nodes, 5 * nodes, 0)
    return links, np.random.default_rng(1).uniform(1, 10, len(links))


def family_facts(people=3000):
    children = np.arange(1, people)
    return {"parent": np.stack([children, np.random.default_rng(0).integers(children)], axis=1)}


def best_time(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def ours(rules, facts, query):
    """The work that gives the answers, as columns."""
    program = deduction.loads(f":- dynamic {', '.join(f'{name}/2' for name in facts)}.{rules}")
    inputs = {name: Columns(tuple(rows.T)) for name, rows in facts.items()}
    return lambda: program.evaluate(inputs=inputs).columns(query)


def with_clingo(rules, facts):
    import clingo

    control = clingo.Control(["--warn=none"])
    control.add("".join(f"{p}({a},{b})." for p, rows in facts.items() for a, b in rows.tolist()) + rules)
    control.ground()
    return len(control.symbolic_atoms) - sum(map(len, facts.values()))


def with_duckdb(edges):
    import duckdb

    database = duckdb.connect(config={"threads": 1})
    database.register("edge", {"a": edges[:, 0].copy(), "b": edges[:, 1].copy()})
    closure = "from edge union select path.a, edge.b from path join edge on path.b = edge.a"
    return database.sql(f"with recursive path(a, b) as ({closure}) select count(*) from path").fetchall()[0][
        0
    ]


def row(work, seconds, peer, peer_seconds, agree):
    if not agree:
        sys.exit(f"{work}: the answers differ from those of {peer}.")
    print(
        f"| {work} | {seconds:.3f} | {peer} | {peer_seconds:.3f} | {peer_seconds / seconds:.2f}× |",
        flush=True,
    )


def datalog():
    facts = closure_facts()
    seconds, answers = best_time(ours(CLOSURE, facts, "path(X, Y)"), 5)
    theirs, count = best_time(lambda: with_duckdb(facts["edge"]))
    row(f"Transitive closure, {count:,} items", seconds, "DuckDB", theirs, count == len(answers))
    for name, rules, facts, query in [
        ("Points-to analysis", POINTS_TO, points_to_facts(), "points(P, O)"),
        ("Same generation", SAME_GENERATION, family_facts(), "same(X, Y)"),
    ]:
        seconds, answers = best_time(ours(rules, facts, query))
        theirs, count = best_time(lambda rules=rules, facts=facts: with_clingo(rules, facts), 1)
        row(f"{name}, {count:,} items", seconds, "clingo", theirs, count == len(answers))


def distances(nodes=100_000):
    from scipy.sparse import csgraph, csr_array

    links, costs = roads(nodes)
    seconds, answers = best_time(distances_of(nodes)[0], 5)
    theirs, far = best_time(
        lambda: csgraph.dijkstra(csr_array((costs, tuple(links.T)), shape=(nodes, nodes)), indices=0), 5
    )
    agree = np.array_equal(far[np.isfinite(far)], answers.weights)
    row(f"Distances from one place, {len(links):,} roads", seconds, "scipy", theirs, agree)


def treebank_grammar():
    """The PCFG of as many CRAFT trees as give `PRODUCTIONS` rules, without function tags and traces."""
    import nltk

    def plain(tree):
        if isinstance(tree, str):
            return tree
        children = [] if tree.label() == "-NONE-" else [c for c in map(plain, tree) if c is not None]
        return nltk.Tree(re.sub(r"(?<=\w)[-=].+", "", tree.label()) or "TOP", children) if children else None

    files = sorted((DATA / "craft" / "train").iterdir())
    lines = (line for file in files for line in file.read_text("utf-8").splitlines() if line.strip())
    productions, distinct, sentences = [], set(), {}
    for tree in filter(None, map(plain, map(nltk.Tree.fromstring, lines))):
        productions += (own := tree.productions())
        distinct.update(own)
        sentences.setdefault(len(tree.leaves()), tree.leaves())
        if len(distinct) >= PRODUCTIONS:
            break
    return nltk.induce_pcfg(nltk.Nonterminal("TOP"), productions), sentences


def parsing(with_nltk):
    import nltk

    induced, sentences = treebank_grammar()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "craft.pcfg")).write_text(str(induced), "utf-8")
        grammar = deduction.load_grammar(path)
    short, long = (best_time(lambda n=n: grammar.parse(sentences[n]).best, 5) for n in (10, 40))
    work = f"Best parse of {{}} words, {len(induced.productions()):,} rules"
    if not with_nltk:
        print(f"| {work.format(10)} | {short[0]:.3f} | | | |\n| {work.format(40)} | {long[0]:.3f} | | | |")
        return
    parser = nltk.ViterbiParser(induced, max_time=None)
    theirs, tree = best_time(lambda: next(parser.parse(sentences[10])), 1)
    # NLTK prints six digits of each probability.
    agree = math.isclose(short[1].score, math.log(tree.prob()), abs_tol=1e-3)
    row(work.format(10), short[0], "NLTK's `ViterbiParser`", theirs, agree)
    row(work.format(40), long[0], "the same, on the 10 words", theirs, agree)


def closure_of(nodes):
    """The work, and the function from its answers to their number and that of the inferences."""
    edges = closure_facts(nodes)["edge"]
    leaving = np.bincount(edges[:, 0], minlength=nodes)
    work = ours(CLOSURE, {"edge": edges}, "path(X, Y)")
    return work, lambda paths: (len(paths), len(edges) + leaving[paths.columns[1]].sum())


def distances_of(nodes):
    links, costs = roads(nodes)
    program, inputs = (
        deduction.loads(f":- dynamic road/2.{DISTANCE}"),
        {"road": Columns(tuple(links.T), costs)},
    )
    leaving = np.bincount(links[:, 0], minlength=nodes)
    return (
        lambda: program.evaluate("min_plus", inputs).columns("at(X)"),
        lambda places: (len(places) + len(links), leaving[places.columns[0]].sum()),
    )


def trees_of(words):
    program, arc = deduction.load("split_head"), np.random.default_rng(0).normal(size=(words + 1, words + 1))
    # Items are the halves, the pairs of halves and the arcs. An inference is a split of a span.
    sizes = words * (3 * words + 1) // 2 + arc.size, (words**3 - words) // 2
    return lambda: program.evaluate("max_plus", {"size": words, "arc": arc}, engine="agenda"), lambda _: sizes


def resident(field):
    """In bytes. Only Linux has this."""
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) << 10


def measure(workload, small, size, repeats):
    """In a process of its own, whose peak of memory is that of this work. `small` loads the code."""
    os.environ["DEDUCTION_BACKEND"] = "compiled"
    for _ in range(3):
        workload(small)[0]()
    work, sizes = workload(size)
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    seconds, answers = best_time(work, 1)
    peak = resident("VmHWM") - before
    items, inferences = sizes(answers)
    del answers
    return items, inferences, min(seconds, best_time(work, repeats)[0]) if repeats else seconds, peak


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def scaling(huge):
    print(
        "\n| Work | Items | Inferences | Seconds | MB | ns an inference | Bytes an item |\n|---|" + "--:|" * 6
    )
    for name, workload, small, sizes in [
        ("Transitive closure", closure_of, 100, (1000, 3162, 10_700)[: 2 + huge]),
        ("Distances", distances_of, 1000, (100_000, 1_000_000)),
        ("`split_head`, best score", trees_of, 10, (88, 190)),
    ]:
        for at, size in enumerate(sizes):
            items, inferences, seconds, peak = apart(measure, workload, small, size, (4, 1, 0)[at])
            each = f"{peak / 1e6:,.0f} | {seconds / inferences * 1e9:.0f} | {peak / items:.0f}"
            print(f"| {name} | {items:,} | {inferences:,} | {seconds:.2f} | {each} |", flush=True)


def first_closure(cache):
    os.environ["DEDUCTION_CACHE"] = cache
    return best_time(closure_of(1000)[0], 1)[0]


def first_run():
    """In a new process: with an empty cache, and again with the kernels on disk."""
    with tempfile.TemporaryDirectory() as folder:
        cold, warm = apart(first_closure, folder), apart(first_closure, folder)
    print(f"\nThe first closure in a process takes {cold:.2f} s with an empty cache, and else {warm:.2f} s.")


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--nltk", action="store_true")
    arguments.add_argument("--huge", action="store_true")
    wanted = arguments.parse_args()
    print("| Work | Seconds | Peer | Its seconds | Speed |\n|---|--:|---|--:|--:|")
    datalog()
    distances()
    if (DATA / "craft").is_dir():
        parsing(wanted.nltk)
    scaling(wanted.huge)
    first_run()
