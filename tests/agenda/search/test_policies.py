import random

import networkx as nx
import pytest

import deduction
from deduction.base.errors import DeductionError

SIDE = 30
GRID = deduction.loads("""
    :- dynamic step/2.
    at(0 - 0).
    at(To) :- at(From), step(From, To).
    left(at(X - Y), Cost) :- Cost is abs(X - 10) + abs(Y - 10).
""")
CKY = deduction.loads("""
    :- dynamic word/3, rule/3.
    c(A, I, J) :- word(A, I, J).
    c(A, I, K) :- c(B, I, J), c(C, J, K), rule(A, B, C).
    goal :- c(a, 0, 6).
""")


def test_best_first_search_stops_early_and_a_star_earlier_with_the_same_cost():
    rng, graph = random.Random(0), nx.grid_2d_graph(SIDE, SIDE).to_directed()
    nx.set_edge_attributes(graph, {edge: rng.uniform(1, 2) for edge in graph.edges}, "weight")
    steps = {(("-", *a), ("-", *b)): cost for a, b, cost in graph.edges.data("weight")}
    searches = [
        {},
        {"best_first": True},
        {"estimate": "left"},
        {"priority": lambda term, score: score - abs(term[1][1] - 10) - abs(term[1][2] - 10)},
    ]
    charts = [GRID.evaluate("min_plus", {"step": steps}, goal="at(10 - 10)", **how) for how in searches]
    for chart in charts:
        assert chart["at(10 - 10)"] == pytest.approx(nx.dijkstra_path_length(graph, (0, 0), (10, 10)))
    everything, dijkstra, estimated, prioritised = (chart.profile().items - len(steps) for chart in charts)
    assert estimated == prioritised < dijkstra < everything / 2


def test_best_first_search_ends_on_infinitely_many_items():
    program = deduction.loads("n(0). 0.5 :: n(s(X)) :- n(X). goal :- n(s(s(_))).")
    assert program.evaluate("viterbi", best_first=True)["goal"] == 0.25


def grammar(seed):
    rng = random.Random(seed)
    return {
        "word": {(a, i, i + 1): -rng.random() for a in "abcd" for i in range(6)},
        "rule": {(a, b, c): -rng.random() for a in "abcd" for b in "abcd" for c in "abcd"},
    }


def pruned_cky(inputs, beam=4, threshold=99):
    """The score of each item that CKY keeps, if each span is pruned as soon as it is complete."""
    kept = {}
    for i, k in [(i, i + width) for width in range(1, 7) for i in range(7 - width)]:
        found = [(score, a) for (a, *span), score in inputs["word"].items() if span == [i, k]]
        found += [
            (kept[b, i, j] + kept[c, j, k] + score, a)
            for (a, b, c), score in inputs["rule"].items()
            for j in range(i + 1, k)
            if (b, i, j) in kept and (c, j, k) in kept
        ]
        best = sorted({a: score for score, a in sorted(found)}.items(), key=lambda pair: -pair[1])
        kept |= {(a, i, k): score for a, score in best[:beam] if score >= best[0][1] - threshold}
    return kept


@pytest.mark.parametrize(
    "pruning", [{"beam": 1}, {"beam": 2}, {"threshold": 0.2}, {"beam": 2, "threshold": 0.1}]
)
def test_a_beam_keeps_what_cky_keeps_when_it_prunes_each_span(pruning):
    lost = 0
    for seed in range(10):
        inputs = grammar(seed)
        score = CKY.evaluate("max_plus", inputs, **pruning)["goal"]
        assert score == pytest.approx(pruned_cky(inputs, **pruning).get(("a", 0, 6), -float("inf")))
        lost += score < pruned_cky(inputs)["a", 0, 6] - 1e-9
    assert lost


@pytest.mark.parametrize(
    ("semiring", "options", "message"),
    [
        ("real", {"best_first": True}, "real needs more than that one"),
        ("count", {"beam": 3}, "count does not order"),
        ("viterbi", {"beam": 0}, "at least one item"),
        ("viterbi", {"threshold": -1}, "a difference of log-scores"),
        ("viterbi", {"beam": 1, "engine": "native"}, "need the agenda"),
        ("viterbi", {"estimate": "lefd"}, "Did you mean left/2"),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(semiring, options, message):
    with pytest.raises(DeductionError, match=message):
        GRID.evaluate(semiring, **options)
