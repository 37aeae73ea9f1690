import random
from math import inf, log

import numpy as np
import pytest

from deduction import DeductionError, load, loads
from deduction.base.errors import LimitError
from deduction.logic.terms import arguments, predicate_of
from deduction.swi import SEMIRINGS
from tests.judges.random_programs import random_facts, random_program

SCHEMATA = ["naive", "split_head_quartic", "split_head", "adjacent_head", "dependent_head", "grandchild"]


def answers(text, goal="goal", semiring="count", **options):
    return loads(text).evaluate(semiring, goal=goal, engine="swi", **options).answers()


def test_tabling_counts_the_projective_trees():
    program = load("split_head_quartic")
    charts = [
        program.evaluate("count", {"size": n, "arc": np.ones((n + 1,) * 2)}, engine="swi")
        for n in range(1, 9)
    ]
    assert [chart["goal"] for chart in charts] == [1, 2, 7, 30, 143, 728, 3876, 21318]


@pytest.mark.parametrize("name", SCHEMATA)
def test_the_three_engines_agree_on_random_scores(name):
    program, rng = load(name), np.random.default_rng(0)
    inputs = {p.name: rng.normal(size=(5,) * p.arity) for p in program.inputs} | {"size": 4}
    for semiring in ("log", "max_plus"):
        agenda, native, swi = (
            program.evaluate(semiring, inputs, engine=e)["goal"] for e in ("agenda", "native", "swi")
        )
        assert swi == pytest.approx(agenda) == native


def test_random_cyclic_programs_have_the_values_that_the_agenda_gives():
    infinite = finite = 0
    for seed in range(84):
        rng, semiring = random.Random(seed), SEMIRINGS[seed % len(SEMIRINGS)]
        program = random_program(rng)
        low, high = (-3, 0.5) if semiring in ("log", "max_plus") else (0.05, 0.6)
        inputs = {"e": {}, "f": {}}
        for fact in random_facts(rng, program):
            inputs[predicate_of(fact).name][arguments(fact)] = rng.uniform(low, high)
        ours, theirs = (program.evaluate(semiring, inputs, engine=engine) for engine in ("agenda", "swi"))
        for query in ("goal", "p(X, Y)"):
            assert theirs.answers(query) == pytest.approx(ours.answers(query)), f"seed {seed}\n{program}"
        infinite += abs(ours["goal"]) == inf and "goal" in ours
        finite += abs(ours["goal"]) != inf and "goal" in ours
    assert infinite > 2 and finite > 20


@pytest.mark.parametrize(
    ("text", "semiring", "value"),
    [
        ("0.5 :: goal. 0.25 :: goal :- goal.", "real", 2 / 3),
        ("0.5 :: goal. 0.25 :: goal :- goal.", "count", inf),
        ("0.001 :: goal. 0.999 :: goal :- goal.", "real", 1),
        ("0.5 :: goal. 0.5 :: goal :- goal, goal.", "real", 1),
        ("0.6 :: goal. 0.5 :: goal :- goal, goal.", "real", inf),
        ("goal. goal :- goal.", "real", inf),
        ("goal. -0.5 :: goal :- goal.", "real", 2 / 3),
        (f"goal. {log(0.999)} :: goal :- goal.", "log", log(1000)),
        ("goal. goal :- goal.", "log", inf),
        ("goal. 0.1 :: goal :- goal.", "max_plus", inf),
        ("3 :: goal. -1 :: goal :- goal.", "min_plus", -inf),
        ("0.5 :: goal. goal :- goal.", "viterbi", 0.5),
        ("goal. 0 :: goal :- a. a. a :- a.", "real", 1),
    ],
)
def test_a_cycle_gives_its_sum_or_infinity(text, semiring, value):
    assert answers(text, semiring=semiring) == {"goal": pytest.approx(value)}


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("s --> s, [a]. s --> s, [b]. s --> s, s. s --> [].", "s([a, b, a], [])"),
        ("e(A + B) --> e(A), [+], e(B). e(n) --> [n].", "e(T, [n, +, n, +, n, +, n], [])"),
        (
            "np --> det(N), n(N). det(_) --> [the]. det(sg) --> [the]. n(sg) --> [ox]. n(pl) --> [ox].",
            "np([the, ox], [])",
        ),
        (
            "f(0, 1). f(1, 1). f(N, F) :- F is A + B, f(I, A), f(J, B), I is N - 1, J is N - 2, N > 1.",
            "f(90, F)",
        ),
        ("app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).", "app(X, Y, [a, b, c])"),
        ("goal :- lt(X, Y), n(X), n(Y). lt(X, Y) :- X < Y. n(1). n(2). n(3). n(3).", "goal"),
        ("goal :- between(1, 3, _), once(e(_, _)). e(a, b). e(a, c).", "goal"),
        ("p(X) :- once(e(X, _)), X \\= f(_). e(a, b). e(a, c). e(f(1), c).", "p(X)"),
        ("p(Y) :- Y is 6 / X, n(X), X \\= 0. n(0). n(2). n(4).", "p(Y)"),
        ("p(X) :- q(X, f(X)). q(Y, Y) :- n(Y). q(a, f(a)). n(a).", "p(X)"),
        ("p(I) :- J is I + 1, p(J), w(I). p(3). w(X) :- between(0, 2, X).", "p(0)"),
        (
            "goal :- two(X), nat(X). two(X) :- same(X, s(s(0))). same(X, X). nat(0). nat(s(X)) :- nat(X).",
            "goal",
        ),
        ("p(X, N) :- X @< c, atom(X), member(X, [a, 1, b, d, a]), length([X, X], N).", "p(X, N)"),
        ("p(L) :- permutation([1, 2, 2], L), reverse(L, [2|_]), memberchk(1, L).", "p(L)"),
        ("p(X, Y) :- X \\== a, q(X), memberchk(X-Y, [a-1, a-2, b-3]), dif(Y, 3). q(a). q(b).", "p(X, Y)"),
        ("goal :- halt, write(1), length(a, b). halt. write(1). length(a, b). length(a, b).", "goal"),
    ],
)
def test_programs_in_the_style_of_prolog_count_as_on_the_agenda(text, goal):
    expected = loads(text).evaluate("count", goal=goal, engine="agenda").answers()
    assert expected
    assert answers(text, goal) == expected


def test_counts_are_exact_however_large():
    text = "p(0). p(0). p(N) :- p(M), p(M), M < 14, N is M + 1."
    assert answers(text, "p(14)") == {"p(14)": 2**2**14}


def test_a_long_chain_needs_no_recursion_limit():
    program = loads(":- dynamic e/2. r(0). r(Y) :- r(X), e(X, Y). goal :- r(5000).")
    assert (
        program.evaluate("min_plus", {"e": {(n, n + 1): 2 for n in range(5000)}}, engine="swi")["goal"]
        == 10_000
    )


@pytest.mark.parametrize(
    ("text", "goal", "options", "error", "message"),
    [
        ("n(0). n(s(X)) :- n(X).", "n(X)", {}, LimitError, "n/1 keeps growing"),
        ("n(0). n(Y) :- n(X), Y is X + 1.", "n(X)", {"max_items": 1000}, LimitError, "max_items"),
        ("p(_).", "p(X)", {}, DeductionError, "cannot be ground"),
        ("goal :- X > 1.", "goal", {}, DeductionError, "has no value"),
        ("goal :- n(X), _ is 1 / X. n(0).", "goal", {}, DeductionError, "cannot be calculated"),
        ("goal.", "gaol", {}, DeductionError, "Did you mean goal/0"),
        ("-1 :: goal.", "goal", {"semiring": "viterbi"}, DeductionError, "program:1:1: goal cannot weigh -1"),
        ("goal.", "goal", {"semiring": "polynomial"}, DeductionError, "use auto"),
        ("goal.", "goal", {"time_limit": 0}, DeductionError, "positive number"),
    ],
)
def test_what_has_no_value_is_a_clear_error(text, goal, options, error, message):
    with pytest.raises(error, match=message):
        answers(text, goal, **options)
    assert answers("goal.") == {"goal": 1}


@pytest.mark.parametrize(
    ("text", "semiring", "message"),
    [
        (
            "n(0).\nq :- fail.\ngoal :- r.\nr :- n(X), _ is 1 / X.\nr.",
            "count",
            "g.pl:4:1: .* cannot be calculated",
        ),
        ("goal :- r(_).\n\nr(X) :- X > 1.", "count", "g.pl:3:1: a variable has no value"),
        (
            "goal :- n(_), fail.\ngoal :- n(_).\nn(0).\nn(s(X)) :- n(X).",
            "count",
            "g.pl:4:1: n/1 keeps growing",
        ),
        (
            "goal :- \\+ r.\nr :- atom_length(_, _).\nr.",
            "boolean",
            "g.pl:2:1: .*not sufficiently instantiated",
        ),
        ("a.\ngoal :- \\+ a.", "count", "g.pl:2:9: the swi engine handles negation .* only in boolean"),
        ("a(true).\ngoal :- a(G), call(G).", "boolean", "g.pl:2:15: .* a goal that is not known"),
        ("a.\ngoal :- a, writeln(a).", "boolean", "g.pl:2:12: the query reaches writeln/1"),
    ],
)
def test_an_error_names_the_file_and_the_line(text, semiring, message):
    with pytest.raises(DeductionError, match=message):
        loads(text, name="g.pl").evaluate(semiring, engine="swi")


def test_constructs_run_in_plain_prolog():
    program = loads(
        """:- dynamic e/2. :- table d(_, min). main :- print(x).
        d(a, 0). d(Y, N) :- d(X, M), e(X, Y), succ(M, N).
        r(X, Y) :- e(X, Y). r(X, Z) :- r(X, Y), e(Y, Z).
        p(X, L, N, _) :- d(X, D), \\+ r(X, X), findall(Y, member(Y, [D, '[]', []]), L), length(L, N)."""
    )
    inputs = {"e": [("a", "b"), ("b", "a"), ("b", "c")]}
    for engine in ("swi", "agenda"):
        chart = program.evaluate(inputs=inputs, goal="p(X, L, N, V)", engine=engine)
        assert list(chart) == ["p(c, [2, '[]', []], 3, A)"]
