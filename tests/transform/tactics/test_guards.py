"""An optimised program raises no error on facts that its source passes over."""

import random

import pytest

from deduction import loads, optimize

INPUTS = ":- dynamic ok/1, kind/2, e/2, f/2, g/1.\n"
PROGRAMS = {
    "a guard on the divisor": "goal :- g(W), f(W, V), ok(V), e(V, X), Z is 12 // X, f(Z, Y), g(Y).",
    "a guard that is a test": "goal :- f(W, V), e(V, X), ok(V), X > 0, Z is 12 mod X, f(Z, Y), f(Y, W).",
    "a guard two atoms away": "goal :- ok(K), kind(K, V), e(V, X), Z is X + 1, f(Z, Y), f(Y, K).",
    "a call that divides": "goal :- ok(V), g(V), e(V, X), share(X, Z), f(Z, Y), f(Y, V).\n"
    "share(X, Z) :- Z is 12 // X.",
    "a recursion": "goal :- ok(V), e(V, X), I is 12 // X, path(I, K), f(K, V).\n"
    "path(I, K) :- f(I, K).\npath(I, K) :- path(I, J), f(J, K).",
    "a guard at the end of a recursion": "goal(I) :- path(I, K), g(K).\n"
    "path(I, K) :- ok(I), kind(I, K).\npath(I, K) :- path(I, J), e(J, X), K is 12 // X + 5.",
}


@pytest.mark.parametrize("text", PROGRAMS.values(), ids=PROGRAMS)
def test_arithmetic_stays_behind_its_guard(text, impatient):
    rng, source = random.Random(0), loads(INPUTS + text)
    facts = {
        "ok": [1, 2],
        "kind": [(1, 1), (2, 2), (3, 3)],
        "e": [(1, 3), (2, 4), (2, 6), (3, 0), (4, "none")],
        "f": [(a, b) for a in range(13) for b in range(13) if rng.random() < 0.5],
        "g": list(range(13)),
    }
    goal = "goal(I)" if "goal(I)" in text else "goal"
    expected = source.evaluate("boolean", facts, goal=goal).answers(goal)
    assert (
        expected and optimize(source).program.evaluate("boolean", facts, goal=goal).answers(goal) == expected
    )


def test_steps_between_positions_do_not_hold_back_a_hook(impatient):
    backward = """:- dynamic size/1, start/1, move/2, emit/2, word/2.
        goal :- start(S), rest(0, S).
        rest(N, S) :- size(N), start(S).
        rest(I, S) :- move(S, T), emit(T, W), word(I, W), J is I + 1, rest(J, T)."""
    assert optimize(loads(backward)).cost.time_degree == 3
