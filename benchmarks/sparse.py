"""The compiled agenda against DuckDB, clingo, scipy and NLTK, from facts in memory to answers in memory.

    python benchmarks/sparse.py [--nltk] [--huge]

Times are CPU seconds on one thread, the best of a few runs, with the machine code compiled already. The
answers of the two sides must be equal. --nltk adds NLTK's ViterbiParser, and --huge a closure of 100
million items; each takes about a minute.
"""

import argparse
import math
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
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
    return np.unique(np.random.default_rng(seed).integers(nodes, size=(count, 2)), axis=0)


def closure_facts(nodes=1000):
    return {"edge": pairs(nodes, 3 * nodes, 0)}


def points_to_facts(variables=1000):
    shares = {"address": 0.5, "copy": 0.8, "load": 0.12, "store": 0.12}
    return {
        name: pairs(variables, int(share * variables), at) for at, (name, share) in enumerate(shares.items())
    }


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

    links = pairs(nodes, 5 * nodes, 0)
    costs = np.random.default_rng(1).uniform(1, 10, len(links))
    program, roads = deduction.loads(f":- dynamic road/2.{DISTANCE}"), Columns(tuple(links.T), costs)
    seconds, answers = best_time(lambda: program.evaluate("min_plus", {"road": roads}).columns("at(X)"), 5)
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
    short, long = (best_time(lambda n=n: grammar.parse(sentences[n]).best) for n in (10, 40))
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


def scaling():
    print("\n| Closure | Inferences | Seconds | ns each | Bytes an item |\n|---|--:|--:|--:|--:|")
    for nodes in (1000, 3162):
        facts = closure_facts(nodes)
        work = ours(CLOSURE, facts, "path(X, Y)")
        seconds, answers = best_time(work, 2)
        items = len(answers)
        inferences = (
            len(facts["edge"]) + np.bincount(facts["edge"][:, 0], minlength=nodes)[answers.columns[1]].sum()
        )
        del answers
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        each = f"{seconds / inferences * 1e9:.0f} | {peak / items:.0f}"
        print(f"| {items:,} items | {inferences:,} | {seconds:.2f} | {each} |", flush=True)


def first_run():
    """In a new process: with an empty cache, and again with the kernels on disk."""
    script = "import sparse, time; work = sparse.ours(sparse.CLOSURE, sparse.closure_facts(), 'path(X, Y)'); "
    script += "print(sparse.best_time(work, 1)[0])"
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": Path(__file__).parent, "env": os.environ | {"DEDUCTION_CACHE": folder}}
        cold, warm = (float(subprocess.check_output([sys.executable, "-c", script], **options)) for _ in "12")
    print(f"\nThe first closure in a process takes {cold:.2f} s with an empty cache, and {warm:.2f} s later.")


def huge():
    seconds, answers = best_time(ours(CLOSURE, closure_facts(10_700), "path(X, Y)"), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(
        f"\nA closure of {len(answers):,} items takes {seconds:.0f} s, and the process {peak / 1e9:.1f} GB."
    )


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
    scaling()
    first_run()
    if wanted.huge:
        huge()
