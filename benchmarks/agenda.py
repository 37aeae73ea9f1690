"""The agenda against SWI-Prolog's tabling, and the time to load facts.

All times are CPU seconds, the best of several runs.
"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import deduction

WORDS = 40
ROUNDS = 5
REPEATS = 5

# The recurrence of schemata/split_head.pl, with the best score as a moded argument.
TABLED = """
:- table l(_, _, max), r(_, _, max), m(_, _, max), goal(max).

goal(S)    :- size(N), l(0, U, A), r(U, N, B), arc(0, U, C), S is A + B + C.
l(I, U, 0) :- size(N), between(1, N, U), I is U - 1.
l(I, U, S) :- l(I, V, A), m(V, U, B), arc(U, V, C), S is A + B + C.
r(U, U, 0) :- size(N), between(1, N, U).
r(U, K, S) :- m(U, V, A), r(V, K, B), arc(U, V, C), S is A + B + C.
m(X, Y, S) :- r(X, J, A), l(J, Y, B), S is A + B.
"""

# The same with every call ground, which spares SWI-Prolog the recursion through unfinished tables.
TABLED_BY_SPAN = """
:- table l(_, _, max), r(_, _, max), m(_, _, max), goal(max).

goal(S)    :- size(N), between(1, N, U), l(0, U, A), r(U, N, B), arc(0, U, C), S is A + B + C.
l(I, U, 0) :- I =:= U - 1.
l(I, U, S) :- F is I + 1, T is U - 1, between(F, T, V), l(I, V, A), m(V, U, B), arc(U, V, C), S is A + B + C.
r(U, U, 0).
r(U, K, S) :- F is U + 1, between(F, K, V), m(U, V, A), r(V, K, B), arc(U, V, C), S is A + B + C.
m(X, Y, S) :- T is Y - 1, between(X, T, J), r(X, J, A), l(J, Y, B), S is A + B.
"""

TIMER = """
timed :- abolish_all_tables, garbage_collect, statistics(cputime, T0), goal(S), statistics(cputime, T1),
         T is T1 - T0, format("~w ~w~n", [T, S]).
"""


def best_time(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def tabled_time(clauses, arc, folder):
    facts = "".join(f"arc({h}, {d}, {float(score)!r}).\n" for (h, d), score in np.ndenumerate(arc))
    path = folder / "tabled.pl"
    path.write_text(f"{clauses}{TIMER}size({WORDS}).\n{facts}")
    command = ["swipl", "-q", "-g", f"forall(between(1, {REPEATS}, _), timed)", "-t", "halt", str(path)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return min(tuple(map(float, line.split())) for line in lines)


def against_tabling(folder):
    arc = np.random.default_rng(0).normal(size=(WORDS + 1, WORDS + 1))
    program, inputs = deduction.load("split_head"), {"size": WORDS, "arc": arc}

    def agenda():
        return program.evaluate("max_plus", inputs, engine="agenda")["goal"]

    runners = {
        "The agenda, from clauses to value": lambda: best_time(agenda, REPEATS),
        "SWI-Prolog's tabling, the same clauses": lambda: tabled_time(TABLED, arc, folder),
        "SWI-Prolog's tabling, loops over spans added": lambda: tabled_time(TABLED_BY_SPAN, arc, folder),
    }
    # They take turns, so that a busy moment on the machine does not fall on one alone.
    rounds = [[run() for run in runners.values()] for _ in range(ROUNDS)]
    results = [min(column) for column in zip(*rounds, strict=True)]
    ours, score = results[0]
    print(f"| `split_head`, {WORDS} words, best score | Seconds | Ratio |\n|---|--:|--:|")
    for name, (seconds, their_score) in zip(runners, results, strict=True):
        if abs(score - their_score) > 1e-9:
            sys.exit(f"The scores differ: {score} and {their_score}.")
        print(f"| {name} | {seconds:.3f} | {seconds / ours:.1f} |")


def graph(edges):
    rng = random.Random(0)
    nodes = edges // 4
    facts = [
        f"{rng.randint(1, 99)} :: edge(n{rng.randrange(nodes)}, n{rng.randrange(nodes)})."
        for _ in range(edges)
    ]
    return "\n".join([*facts, "at(n0).", "at(Y) :- at(X), edge(X, Y).", "goal :- at(_)."])


def loading(folder):
    path = folder / "facts.pl"
    path.write_text(graph(100_000))
    seconds, _ = best_time(lambda: deduction.load(path), 2)
    print(f"\nA file of 100,000 weighted facts loads in {seconds:.1f} s.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        against_tabling(Path(name))
        loading(Path(name))
