"""Items that are used in their own proofs, judged by closed forms, numpy and networkx."""

import math
import random

import networkx as nx
import numpy as np
import pytest

import deduction
from deduction.base.errors import DeductionError

WALK = deduction.loads(":- dynamic edge/2. at(0). at(Y) :- at(X), edge(X, Y).")


def value(text, semiring):
    return deduction.loads(text).evaluate(semiring)["a"]


def test_a_loop_sums_to_two_thirds_and_has_infinitely_many_proofs():
    text = "0.5 :: a. 0.25 :: a :- a."
    assert value(text, "real") == pytest.approx(2 / 3)
    assert value(text, "count") == math.inf
    assert value(text, "viterbi") == 0.5
    assert value(text, "boolean") is True


@pytest.mark.parametrize("split", [0.1, 0.49, 0.5, 0.51, 0.9])
def test_a_branching_process_ends_with_the_smaller_root(split):
    ends = min(1, (1 - split) / split)
    assert value(f"{1 - split} :: a. {split} :: a :- a, a.", "real") == pytest.approx(ends, abs=1e-7)
    logs = f"{math.log(1 - split)} :: a. {math.log(split)} :: a :- a, a."
    assert value(logs, "log") == pytest.approx(math.log(ends), abs=1e-7)


@pytest.mark.parametrize(
    ("text", "semiring", "expected"),
    [
        ("a. a :- a.", "real", math.inf),
        ("a. 0.1 :: a :- a. 0.2 :: a :- a. 0.7 :: a :- a.", "real", math.inf),
        ("0.51 :: a. 0.5 :: a :- a, a.", "real", math.inf),
        ("a. a :- a.", "log", math.inf),
        ("a. 1.001 :: a :- a.", "viterbi", math.inf),
        ("a. 1.0e-6 :: a :- a.", "max_plus", math.inf),
        ("b. -1 :: b :- b. a :- b.", "min_plus", -math.inf),
        ("b. b :- b. 0 :: a :- b. 0.5 :: a.", "real", 0.5),
        ("0 :: a. 2 :: a :- a.", "real", 0),
        ("3 :: a. 0.1 :: b :- a. 0.2 :: c :- b. -0.3 :: a :- c.", "min_plus", 3),
    ],
)
def test_a_sum_is_infinite_exactly_where_it_diverges(text, semiring, expected):
    assert value(text, semiring) == pytest.approx(expected)


@pytest.mark.parametrize("semiring", ["polynomial", "forest", "2_best"])
def test_a_semiring_without_a_value_for_the_cycle_names_the_item(semiring):
    with pytest.raises(DeductionError, match="program:1:4: a is used in its own proofs"):
        value("a. 1 :: a :- a.", semiring)


def test_a_cycle_that_keeps_improving_has_no_best_proof():
    with pytest.raises(DeductionError, match="has no best proof"):
        deduction.loads("a. -1 :: a :- a.").evaluate("min_plus").why("a")


def ring_with_chords(nodes, rng):
    return [(x, y) for x in range(nodes) for y in {(x + 1) % nodes, *rng.sample(range(nodes), 3)}]


@pytest.mark.parametrize("dense", [3000, 10], ids=["factored", "iterated"])
@pytest.mark.parametrize("stay", [0.95, 1.05])
def test_the_visits_of_a_random_walk_solve_the_linear_system(stay, dense, monkeypatch):
    monkeypatch.setattr("deduction.agenda.values.linear._DENSE", dense)
    rng, matrix = random.Random(0), np.zeros((300, 300))
    for edge in ring_with_chords(300, rng):
        matrix[edge] = rng.random()
    matrix *= stay / matrix.sum(axis=1, keepdims=True)
    expected = np.linalg.inv(np.eye(300) - matrix)[0] if stay < 1 else np.full(300, math.inf)
    edges = {edge: weight for edge, weight in np.ndenumerate(matrix) if weight}
    real = WALK.evaluate("real", {"edge": edges}).answers("at(X)")
    log = WALK.evaluate("log", {"edge": {edge: math.log(w) for edge, w in edges.items()}}).answers("at(X)")
    assert list(real.values()) == pytest.approx(expected)
    assert list(log.values()) == pytest.approx(np.log(expected))


@pytest.mark.parametrize("tilt", [0, 50], ids=["positive", "negative"])
def test_shortest_paths_are_those_of_networkx(tilt):
    rng = random.Random(1)
    height = [rng.randint(0, tilt) for _ in range(300)]
    costs = {(x, y): rng.randint(0, 9) + height[y] - height[x] for x, y in ring_with_chords(300, rng)}
    graph = nx.DiGraph([(*edge, {"weight": cost}) for edge, cost in costs.items()])
    expected = nx.single_source_bellman_ford_path_length(graph, 0)
    chart = WALK.evaluate("min_plus", {"edge": costs})
    assert chart.answers("at(X)") == {f"at({node})": cost for node, cost in expected.items()}
    assert -chart.why("at(150)").score == expected[150]
