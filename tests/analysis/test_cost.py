import json
from itertools import product

import pytest
import sympy

from deduction import analyze, load, loads
from tests.judges.grounding import derivable, instances

DEGREES = {
    "naive": (5, 3),
    "split_head_quartic": (4, 3),
    "split_head": (3, 2),
    "adjacent_head": (3, 2),
    "dependent_head": (3, 2),
}


@pytest.mark.parametrize("name", DEGREES)
def test_the_schemata_have_the_degrees_of_the_paper(name):
    cost = analyze(name)
    assert (cost.time_degree, cost.space_degree) == DEGREES[name]


def test_each_leading_term_is_that_of_the_counted_instances():
    program, n = load("split_head"), sympy.Symbol("n")
    counts = []
    for size in range(2, 7):
        facts = [("size", size), *product(["arc"], range(size + 1), range(size + 1))]
        ground = [
            [(*each, None) for each in instances(clause, range(size + 1))] for clause in program.clauses
        ]
        true = derivable([rule for rules in ground for rule in rules], facts)
        counts.append([(size, sum(true.issuperset(body) for _, body, _ in rules)) for rules in ground])
    for each, points in zip(analyze(program).clauses, zip(*counts, strict=True), strict=True):
        assert each.time == sympy.LT(sympy.interpolate(list(points), n))


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("p(I, J) :- e(I, J), I < J.", "n**2/2"),
        ("p(I, K) :- e(I, W), K is I + W.", "n**2"),
        ("p(I, K) :- e(I, W), K is I * W.", "n**2"),
        ("p(I, K) :- size(N), between(1, N, I), between(1, 4, W), K is I + W.", "4*n"),
        ("p(T) :- e(X, Y), T = f(X, Y).", "n**2"),
        ("p(X) :- e(X, Y), X < Y, Y < X.", "0"),
        ("d(1, 2). d(2, 3). p(X, Z) :- d(X, Y), d(Y, Z).", "n**3"),
        ("d(1, 2).", "0"),
    ],
)
def test_a_variable_that_others_determine_costs_nothing(text, time):
    cost = analyze(loads(":- dynamic e/2, size/1. " + text))
    assert str(cost.time) == time


def test_the_command_names_the_costliest_clause(cli):
    record = json.loads(cli("analyze", "split_head_quartic", "--json").stdout)
    assert (record["time_degree"], record["space_degree"]) == (4, 3)
    assert record["costliest"] == "l(U, I, K) :- x(V, I, J), l(U, J, K), arc(U, V)."
    assert sympy.degree(sympy.sympify(record["time"])) == 4


@pytest.mark.parametrize(
    ("width", "degrees"), [("A + B", (3, 2)), ("A + B + 1", (3, 2)), ("A + 2 * B", (5, 3))]
)
def test_an_argument_that_a_linear_equation_determines_is_not_counted(width, degrees):
    cost = analyze(
        loads(f"""
            :- dynamic word/1.
            p(I, K, 1) :- word(I), K is I + 1.
            p(I, K, W) :- p(I, J, A), p(J, K, B), W is {width}.
        """)
    )
    assert (cost.time_degree, cost.space_degree) == degrees


def test_a_variable_that_only_a_filter_has_adds_no_degree():
    program = loads(":- dynamic e/2. goal :- e(A, B), once(e(A, C)), once(e(B, D)).")
    assert analyze(program).time_degree == 2


@pytest.mark.parametrize("choice", ["member(S, [left, right])", "(S = left ; S = right)"])
def test_tags_that_the_rules_list_add_no_degree(choice):
    cost = analyze(
        loads(f"""
            :- dynamic node/1, edge/2.
            walk(S, I) :- node(I), {choice}.
            walk(S, J) :- walk(S, I), edge(I, J).
        """)
    )
    assert (cost.time_degree, cost.space_degree) == (2, 1)


def test_a_tag_that_an_input_can_give_adds_a_degree():
    text = ":- dynamic e/2. w(S, J) :- w(S, I), e(I, J). w(left, I) :- e(I, I). w(S, I) :- e(S, I)."
    assert analyze(loads(text)).time_degree == 3
