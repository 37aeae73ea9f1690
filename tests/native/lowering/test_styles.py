"""The ways in which people write dynamic programs all compile, and agree with the agenda."""

import numpy as np
import pytest

import deduction
from tests.judges import trees as judge

RANDOM = np.random.default_rng(0)

EISNERS = {
    "flags for direction and completeness": """
        e(I, I, D, 1) :- size(N), between(1, N, I), between(0, 1, D).
        e(I, J, 0, 0) :- e(I, K, 1, 1), K1 is K + 1, e(K1, J, 0, 1), arc(J, I).
        e(I, J, 1, 0) :- e(I, K, 1, 1), K1 is K + 1, e(K1, J, 0, 1), arc(I, J).
        e(I, J, 0, 1) :- e(I, K, 0, 1), e(K, J, 0, 0).
        e(I, J, 1, 1) :- e(I, K, 1, 0), e(K, J, 1, 1).
        goal :- size(N), e(1, R, 0, 1), e(R, N, 1, 1), arc(0, R).""",
    "start and width": """
        l(I, 0) :- size(N), between(1, N, I).
        r(I, 0) :- size(N), between(1, N, I).
        m(I, W) :- r(I, A), K is I + A + 1, l(K, B), W is A + B + 1.
        l(I, W) :- l(I, A), K is I + A, m(K, B), W is A + B, J is I + W, arc(J, K).
        r(I, W) :- m(I, A), K is I + A, r(K, B), W is A + B, arc(I, K).
        goal :- size(N), l(1, A), R is A + 1, r(R, B), N =:= R + B, arc(0, R).""",
    "head first, on either side": """
        c(H, H) :- size(N), between(1, N, H).
        i(H, M) :- c(H, K), H =< K, K1 is K + 1, c(M, K1), K1 =< M, arc(H, M).
        i(H, M) :- c(M, K), M =< K, K1 is K + 1, c(H, K1), K1 =< H, arc(H, M).
        c(H, E) :- i(H, M), c(M, E), (H < M, M =< E ; E =< M, M < H).
        goal :- size(N), c(R, 1), c(R, N), arc(0, R).""",
    "top-down": """
        c(I, I, _).
        c(I, J, left) :- I < J, between(I, J, K), c(I, K, left), m(K, J), arc(J, K).
        c(I, J, right) :- I < J, between(I, J, K), m(I, K), c(K, J, right), arc(I, K).
        m(I, J) :- J1 is J - 1, between(I, J1, K), K1 is K + 1, c(I, K, right), c(K1, J, left).
        goal :- size(N), between(1, N, R), arc(0, R), c(1, R, left), c(R, N, right).""",
    "the doubled string": """
        l(I, J, U) :- size(N), between(1, N, U), I is 2 * U - 2, J is 2 * U - 1.
        r(I, J, U) :- size(N), between(1, N, U), I is 2 * U - 1, J is 2 * U.
        m(I, K, U, V) :- r(I, J, U), l(J, K, V).
        l(I, K, U) :- l(I, J, V), m(J, K, V, U), arc(U, V).
        r(I, K, U) :- m(I, J, U, V), r(J, K, V), arc(U, V).
        goal :- size(N), M is 2 * N, l(0, J, U), r(J, M, U), arc(0, U).""",
}

OTHERS = {
    "CKY by start and length": """
        c(A, I, 1) :- matrix(I, A).
        c(A, I, L) :- cube(A, B, C), c(B, I, M), J is I + M, c(C, J, P), L is M + P.
        goal :- size(N), c(0, 0, N).""",
    "a DCG with an empty rule": """
        token(I, J) :- vector(I), J is I + 1.
        x --> [].
        x --> token, x, token, x.
        goal :- size(N), x(0, N).""",
    "the backward algorithm, with named states": """
        0.7 :: next(hot, hot). 0.3 :: next(hot, cold). next(cold, hot).
        b(N, _) :- size(N).
        b(I, S) :- next(S, T), vector(I), J is I + 1, b(J, T).
        goal :- b(0, hot).""",
    "a hidden Markov model over a list of words": """
        a(0, S) :- start(S).
        a(J, T) :- a(I, S), matrix(S, T), word(I, W), cube(T, W, 0), J is I + 1.
        goal :- a(3, _).""",
    "a semi-Markov model": """
        a(0, 0).
        a(J, T) :- a(I, S), matrix(S, T), cube(I, L, T), L >= 1, J is I + L.
        goal :- size(N), a(N, _).""",
    "edit distance, top-down": """
        d(0, 0).
        0.5 :: d(I, J) :- I > 0, I0 is I - 1, d(I0, J).
        0.5 :: d(I, J) :- J > 0, J0 is J - 1, d(I, J0).
        d(I, J) :- I > 0, J > 0, I0 is I - 1, J0 is J - 1, matrix(I0, J0), d(I0, J0).
        goal :- size(N), d(N, 3).""",
    "time warping with a table of steps": """
        step(1, 0). step(0, 1). step(1, 1).
        d(0, 0).
        d(I, J) :- d(A, B), step(X, Y), I is A + X, J is B + Y, matrix(I, J), abs(I - J) =< 1.
        goal :- d(3, 2).""",
    "a sum of dice": """
        s(0, 0).
        s(J, T) :- s(I, S), size(N), I < N, J is I + 1, between(1, 6, X), T is S + X.
        goal :- size(N), s(N, 12).""",
    "lists and tests of terms": """
        at(I, Side) :- vector(I), member(Side, [left, right, 3]), nth0(I, [a, b, a, b], a).
        goal :- at(I, A), at(J, B), integer(I), atom(A), atom(B), A @< B, I @=< J.""",
    "negative positions": """
        c(K) :- vector(I), matrix(J, _), K is I - 2 * J.
        goal :- c(K), K < 0.""",
}

INPUTS = {
    "size": 4,
    "vector": RANDOM.random(5),
    "matrix": RANDOM.random((4, 3)),
    "cube": RANDOM.random((3, 3, 3)),
    "start": {0: 0.25, 2: 0.5},
    "word": [(0, 2), (1, 0), (2, 2)],
}


@pytest.mark.parametrize("style", EISNERS)
def test_eisners_algorithm_compiles_however_it_is_written(style):
    parser = deduction.Parser(deduction.loads(":- dynamic size/1, arc/2." + EISNERS[style]), engine="native")
    arcs = [RANDOM.normal(size=(n + 1, n + 1)) for n in (5, 4, 5, 1, 3, 5, 2, 5)]
    for heads, arc in zip(parser.parse(arcs).heads, arcs, strict=True):
        assert tuple(heads[: len(arc) - 1]) == judge.ranked(arc)[0][1]
    assert (parser.parse(np.zeros((8, 1, 1))).score == -np.inf).all()


@pytest.mark.parametrize("style", OTHERS)
def test_a_dynamic_program_has_the_value_that_the_agenda_gives(style):
    declaration = ":- dynamic size/1, vector/1, matrix/2, cube/3, start/1, word/2."
    program = deduction.loads(declaration + OTHERS[style])
    native, agenda = (program.evaluate("real", INPUTS, engine=e)["goal"] for e in ("native", "agenda"))
    assert native == pytest.approx(agenda) and agenda > 0


def test_the_arguments_of_a_query_bound_a_top_down_program():
    program = deduction.loads("f(0). f(1). f(N) :- N > 1, (K is N - 1 ; K is N - 2), f(K).")
    assert program.evaluate("count", goal="f(100)", engine="native")["f(100)"] == 573147844013817084101
