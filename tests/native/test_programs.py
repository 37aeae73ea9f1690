"""Algorithms that are not dependency parsers, against brute force."""

from functools import cache
from itertools import pairwise, product
from math import comb

import numpy as np
import pytest
from nltk import edit_distance

import deduction
from deduction.base.errors import LimitError
from deduction.native import NotDenseError
from deduction.native.inputs import worthwhile
from deduction.native.lowering import planning

RANDOM = np.random.default_rng(0)


def native(program, semiring, inputs, **options):
    return deduction.load(program).evaluate(semiring, inputs, engine="native", **options)


def test_a_linear_chain_sums_over_all_taggings():
    emission, transition, last = RANDOM.normal(size=(5, 3)), RANDOM.normal(size=(3, 3)), RANDOM.normal(size=3)
    scores = [
        emission[range(5), tags].sum() + sum(transition[pair] for pair in pairwise(tags)) + last[tags[-1]]
        for tags in product(range(3), repeat=5)
    ]
    inputs = {"size": 5, "emission": emission, "transition": transition, "last": last}
    assert native("linear_chain", "log", inputs)["goal"] == pytest.approx(np.logaddexp.reduce(scores))
    assert native("linear_chain", "max_plus", inputs)["goal"] == pytest.approx(max(scores))


def test_weighted_cky_sums_over_all_parse_trees():
    terminal, binary = RANDOM.random((4, 2)), RANDOM.random((2, 2, 2))

    @cache
    def weights(i, k, a):
        if k == i + 1:
            return [terminal[i, a]]
        splits = product(range(i + 1, k), range(2), range(2))
        return [
            binary[a, b, c] * x * y for j, b, c in splits for x in weights(i, j, b) for y in weights(j, k, c)
        ]

    inputs = {"size": 4, "terminal": terminal, "binary": binary}
    assert native("weighted_cky", "real", inputs)["goal"] == pytest.approx(sum(weights(0, 4, 0)))
    best = native("weighted_cky", "viterbi", inputs, goal="item(1, 4, A)").answers()
    assert best == pytest.approx({f"item(1, 4, {a})": max(weights(1, 4, a)) for a in range(2)})


def test_auto_compiles_a_deep_nest_over_short_axes_and_leaves_little_work_to_the_agenda():
    def is_compiled(words, symbols):
        inputs = {"size": words, "terminal": np.ones((words, symbols)), "binary": np.ones((symbols,) * 3)}
        return worthwhile(deduction.load("weighted_cky"), inputs)

    assert is_compiled(20, 20) and not is_compiled(5, 3)


def edits(source, target):
    differ = np.not_equal.outer([*map(ord, source)], [*map(ord, target)]).astype(float)
    sizes = {"source_size": len(source), "target_size": len(target)}
    return {**sizes, "replace": differ, "remove": np.ones(len(source)), "insert": np.ones(len(target))}


@pytest.mark.parametrize(("source", "target"), [("kitten", "sitting"), ("", "abc"), ("intention", "act")])
def test_edit_distance_agrees_with_nltk(source, target):
    assert native("edit_distance", "min_plus", edits(source, target))["goal"] == edit_distance(source, target)


def test_alignments_are_counted_exactly():
    delannoy = sum(comb(40, k) * comb(50, k) * 2**k for k in range(41))
    assert native("edit_distance", "count", edits("a" * 40, "b" * 50))["goal"] == delannoy


def test_a_count_with_too_many_bits_is_refused():
    doubling = "n(0). n(J) :- n(I), n(I), J is I + 1, size(N), J =< N, (true ; true). goal :- size(N), n(N)."
    with pytest.raises(LimitError, match="50,000 bits"):
        native(deduction.loads(f":- dynamic size/1. {doubling}"), "count", {"size": 16})


def test_an_argument_may_be_bounded_by_a_different_size_in_each_clause():
    program = deduction.loads(":- dynamic a/1, b/1. either(I) :- a(I). either(I) :- b(I).")
    chart = native(program, "real", {"a": np.ones(2), "b": np.ones(5)}, goal="either(I)")
    assert list(chart.answers().values()) == [2, 2, 1, 1, 1]


def test_atoms_and_compounds_in_arguments_come_back_as_written():
    program = deduction.loads(
        ":- dynamic size/1. at(p(I), even) :- size(N), between(1, N, I), I mod 2 =:= 0."
    )
    assert list(native(program, "boolean", {"size": 5}, goal="at(X, Y)")) == [
        "at(p(2), even)",
        "at(p(4), even)",
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("goal :- goal. goal :- size(_).", "may depend on itself"),
        ("n(0). n(J) :- n(I), J is I + 1. goal :- n(_).", r"nothing bounds X in n\(X\)"),
        ("n(z). n(s(X)) :- n(X). goal :- n(_).", "nested terms"),
        ("goal :- size(N), X is N * N, X > 3.", "not linear"),
        ("goal :- size(N), X > 0, X < N.", "gives X a value"),
        ("goal :- size(N), X is N * 60000, Y is X * 60000, Y > 0.", "too large"),
        ("goal :- size(N), N > 1.5.", "not an integer"),
        (f"a({'I, ' * 12}I) :- size(I). goal :- a({'I, ' * 12}I).", "more than 12 integer arguments"),
        ("a :- size(_). goal :- once(a).", "once/1"),
        (" ".join(f"a({i})." for i in range(500)) + " goal :- a(_).", "more than 400 clauses"),
    ],
    ids=lambda value: value[:20],
)
def test_a_program_without_a_loop_nest_is_refused_with_the_reason(text, reason):
    with pytest.raises(NotDenseError, match=reason):
        native(deduction.loads(f":- dynamic size/1. {text}"), "count", {"size": 3})


def test_the_search_for_an_order_ends_when_its_budget_is_spent(monkeypatch):
    steps = "s(1, 0). s(0, 1). d(0, 0). goal :- size(N), d(N, N)."
    rule = "d(I, J) :- d(A, B), s(X, Y), I is A + X, J is B + Y, size(N), I =< N, J =< N."
    assert native(deduction.loads(f":- dynamic size/1. {steps} {rule}"), "count", {"size": 3})["goal"] == 20
    monkeypatch.setattr(planning, "_BUDGET", 10)
    with pytest.raises(NotDenseError, match="no order of loops"):
        native(deduction.loads(f":- dynamic size/1. {rule} {steps}"), "count", {"size": 3})


def test_other_semirings_and_inputs_are_refused_with_the_reason():
    with pytest.raises(NotDenseError, match="no code for the semiring polynomial"):
        native("split_head", "polynomial", {"size": 2, "arc": np.ones((3, 3))})
    with pytest.raises(NotDenseError, match="distinct facts about natural numbers"):
        native("split_head", "count", {"size": 1, "arc": [(0, 1), (0, 1)]})
    with pytest.raises(NotDenseError, match=r"arc\[0, 1\] is -1.0, which is no weight in viterbi"):
        native("split_head", "viterbi", {"size": 1, "arc": -np.ones((2, 2))})


def test_compile_prints_the_loops(cli):
    assert "m[I, U] += r[I, J] * l[J, U]" in cli("compile", "split_head").stdout
    refused = cli("compile", "examples/sandy.pl")
    assert refused.returncode == 2 and "--goal" in refused.stderr
