"""When a job is compiled, what it keeps, and how it is stopped."""

import _thread
import pickle
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import deduction
from deduction.agenda import Columns, Edges, Evaluator, Forest, Keep
from deduction.agenda.compiled.run import CompiledRun
from deduction.base.errors import DeductionError, LimitError
from deduction.grammars.loading import read_grammar
from deduction.logic.terms import Var

CLOSURE = ":- dynamic edge/2. path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z)."
PATHS = ("path", Var("X"), Var("Y"))
COUNTER = "n(0). n(Y) :- n(X), Y is X + 1."


def ring(nodes):
    return {"edge": [(node, (node + 1) % nodes) for node in range(nodes)]}


@pytest.fixture
def runs(monkeypatch):
    """Each compiled run, and the work that it did."""
    finished, close = [], CompiledRun.close

    def noted(run, *arguments):
        close(run, *arguments)
        finished.append((run, run.terms.machine.record.work))

    monkeypatch.setattr(CompiledRun, "close", noted)
    return finished


def test_a_job_is_compiled_when_it_proves_large_and_small_ones_never_add_up(backend):
    backend("auto")
    evaluator = Evaluator(deduction.loads(CLOSURE))

    def is_compiled(nodes):
        return not isinstance(evaluator.derive(ring(nodes), goal=PATHS, keep=Keep(Edges.NONE)), Forest)

    assert not any(is_compiled(5) for _ in range(400))
    assert is_compiled(300) and is_compiled(40)
    assert not [is_compiled(5) for _ in range(8)][-1]


def test_an_unknown_back_end_is_refused(backend):
    backend("llvm")
    with pytest.raises(DeductionError, match="DEDUCTION_BACKEND is 'llvm'"):
        deduction.loads(CLOSURE).evaluate(inputs=ring(2), goal=PATHS)


def test_a_closure_and_distances_are_those_of_networkx_and_keep_no_edges(backend, runs):
    backend("compiled")
    rng = np.random.default_rng(0)
    links = np.unique(rng.integers(400, size=(900, 2)), axis=0)
    costs = rng.uniform(1, 9, len(links))
    graph = nx.DiGraph([(a, b, {"weight": cost}) for (a, b), cost in zip(links.tolist(), costs, strict=True)])
    program, facts = deduction.loads(CLOSURE), {"edge": Columns(tuple(links.T), costs)}
    paths = program.evaluate(inputs=facts).columns("path(X, Y)")
    reached = {a: nx.descendants(graph, a) | {a} for a in graph}
    assert list(paths.rows()) == sorted({(a, c) for a, b in graph.edges for c in reached[b]})
    chart, source = program.evaluate("min_plus", facts), max(graph, key=lambda node: len(reached[node]))
    far, routes = nx.single_source_dijkstra(graph, source)
    found = chart.columns(f"path({source}, Y)")
    assert far == {y: cost for (_, y), cost in zip(found.rows(), found.weights, strict=True)} | {source: 0}
    assert not any(table.record.used for run, _ in runs for table in run.tables.values())
    last = max(far, key=far.get)
    steps = [step.term[2] for step in chart.why(f"path({source}, {last})").walk() if step.term[0] == "edge"]
    assert steps == routes[last][1:]


def test_a_best_parse_keeps_one_edge_for_an_item_and_the_rest_is_derived_when_asked_for(on_both, runs):
    rng = random.Random(0)
    rules = [f"{a} -> {b} {c} [{rng.uniform(0.01, 0.2)}]" for a in "SAB" for b in "SAB" for c in "SA"]
    text = "\n".join([*rules, "S -> A [0.1] | 'x' [0.3]", "A -> 'x' [0.2] | 'y' [0.1]", "B -> 'y' [0.4]"])

    def observe():
        parses = read_grammar(text, "g.pcfg").parse(["x", "y", "y", "x"] * 3)
        return parses.best, len(runs), parses.top(5), parses.count

    expected, found = on_both(observe)
    assert (found[0], *found[2:]) == (expected[0], *expected[2:])
    best, whole = runs[found[1] - 1][0], runs[-1][0]
    assert best.schedule.is_staged
    edges = [
        sum(t.record.used // (t.record.edge_width or 1) for t in run.tables.values()) for run in (best, whole)
    ]
    assert edges[0] < 1.5 * best.items < edges[1] / 2


def test_the_order_of_a_body_does_not_change_the_work(backend, runs):
    backend("compiled")
    rng = np.random.default_rng(0)
    facts = {
        "many": Columns(tuple(rng.integers(300, size=(2, 20_000)))),
        "some": Columns(tuple(rng.integers(300, size=(2, 3000)))),
        "few": [(1, 2), (3, 4)],
    }
    counts = set()
    for body in permutations(["many(X, Y)", "some(Y, Z)", "few(Z, W)"]):
        program = deduction.loads(f":- dynamic many/2, some/2, few/2. r(X, W) :- {', '.join(body)}.")
        counts.add(len(program.evaluate(inputs=facts).columns("r(X, W)")))
    work = [own for _, own in runs]
    # Indexing the two larger tables is 23,000, and a join that started with either would be 200,000 more.
    assert len(counts) == 1 and max(work) == min(work) < 30_000


def test_an_order_that_the_estimates_favour_is_dropped_when_it_wastes_work(backend, runs):
    backend("compiled")
    # On average a node has few links of either kind, but every node that is reached has many `wide` ones.
    wide = [(node, 10_000 + other) for node in range(3000) for other in range(20)]
    wide += [(-node, -node) for node in range(1, 300_000)]
    narrow = [(node, 10_000, node + 1) for node in range(3000)]
    narrow += [(-1, node, 0) for node in range(3000)]
    program = deduction.loads(
        ":- dynamic wide/2, narrow/3, tag/1. at(0, T) :- tag(T). "
        "at(Z, T) :- at(X, T), wide(X, Y), narrow(X, Y, Z)."
    )
    facts = {"wide": wide, "narrow": narrow, "tag": range(100)}
    assert len(program.evaluate(inputs=facts).columns("at(X, T)")) == 300_100
    assert runs[-1][1] < 20 * 300_000 / 2


@pytest.mark.parametrize(
    ("text", "limits", "message"),
    [
        (COUNTER, {"max_items": 5000}, "1:7: n/1 keeps growing: more than 5,000 items"),
        (COUNTER, {"max_inferences": 5000}, "n/1 keeps growing: more than 5,000 inferences"),
        (COUNTER, {}, "n/1 keeps growing: more than 100,000 items.*--max-items"),
        ("n(0). n(s(X)) :- n(X).", {}, "n/1 keeps growing: a term is more than 500 levels deep"),
        ("n(0). n(f(X, X)) :- n(X).", {}, "n/1 keeps growing: a term may have at most 100,000 parts"),
        ("n(2). n(Y) :- n(X), Y is X + X.", {}, "n/1 keeps growing: an integer may have at most"),
    ],
)
def test_limits_keep_their_meaning(text, limits, message, backend, monkeypatch):
    backend("compiled")
    monkeypatch.setattr("deduction.agenda.compiled.watch.OPEN_ENDED", deduction.agenda.Limits(100_000))
    with pytest.raises(LimitError, match=message):
        deduction.loads(text).evaluate(goal="n(X)", **limits)


def test_a_limit_that_is_set_is_exact_and_datalog_has_no_other_but_memory(backend, monkeypatch):
    backend("compiled")
    monkeypatch.setattr("deduction.agenda.compiled.watch.OPEN_ENDED", deduction.agenda.Limits(10, 10))
    program = deduction.loads(CLOSURE)
    assert len(program.evaluate(inputs=ring(100), max_items=10_000).columns(PATHS)) == 10_000
    with pytest.raises(LimitError, match="more than 9,999 items"):
        program.evaluate(inputs=ring(100), goal=PATHS, max_items=9999)
    monkeypatch.setenv("DEDUCTION_MEMORY_LIMIT", "4M")
    with pytest.raises(LimitError, match=r"path/2 keeps growing: at [\d,]+ items it needs more than 4 MiB"):
        program.evaluate(inputs=ring(1000), goal=PATHS)


@pytest.mark.parametrize(
    "text",
    [
        "r(X) :- edge(A, _), edge(B, _), edge(C, _), edge(X, _), A + B + C + X < 0.",
        "r(X) :- between(1, 1000000000000, X), X < 0.",
    ],
)
def test_ctrl_c_stops_a_run_that_reports_progress_and_the_next_one_works(text, backend, monkeypatch, capfd):
    backend("compiled")
    monkeypatch.setattr("deduction.agenda.compiled.watch._QUIET", 0)
    reports, timer = [], threading.Timer(0.05, _thread.interrupt_main)

    def report(stage, done, total):
        if not reports:
            timer.start()
        reports.append(stage)

    chart = deduction.loads(f"{CLOSURE} {text}").evaluate(
        inputs=ring(3000), max_inferences=10**15, report=report
    )
    with pytest.raises(KeyboardInterrupt):
        chart["r(X)"]
    assert (reports[0], reports[-1]) == ("Deriving r/1", "")
    assert len(chart.columns("path(0, Y)")) == 3000
    assert not capfd.readouterr().err


def test_threads_share_a_grammar_and_a_copy_of_it_parses_too(backend):
    backend("compiled")
    grammar = read_grammar("S -> S S | 'a'", "g.cfg")
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(lambda words: grammar.parse(["a"] * words).count, [9, 10, 11, 12] * 10))
    assert counts == [1430, 4862, 16796, 58786] * 10
    assert pickle.loads(pickle.dumps(grammar)).parse("a a a a").count == 5
