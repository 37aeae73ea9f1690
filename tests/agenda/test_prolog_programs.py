"""Programs in the style of a Prolog textbook have the answers, each as often, that SWI-Prolog gives."""

import subprocess
from collections import Counter

import pytest

import deduction
from deduction.logic.reader import read_term
from deduction.logic.terms import split_list
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term

PROGRAM = r"""
naive_reverse([], []).
naive_reverse([H|T], R) :- naive_reverse(T, S), append(S, [H], R).

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.

stairs(0).
stairs(N) :- between(1, 3, Step), Step =< N, M is N - Step, stairs(M).

ackermann(0, N, R) :- R is N + 1.
ackermann(M, 0, R) :- M > 0, K is M - 1, ackermann(K, 1, R).
ackermann(M, N, R) :- M > 0, N > 0, K is M - 1, L is N - 1, ackermann(M, L, S), ackermann(K, S, R).

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

queens(N, Qs) :- numlist(1, N, Ns), place(Ns, [], Qs).
place([], Qs, Qs).
place(Free, Placed, Qs) :- select(Q, Free, Rest), safe(Q, 1, Placed), place(Rest, [Q|Placed], Qs).
safe(_, _, []).
safe(Q, D, [P|Ps]) :- Q =\= P + D, Q =\= P - D, E is D + 1, safe(Q, E, Ps).

quicksort([], []).
quicksort([H|T], S) :- split(H, T, A, B), quicksort(A, C), quicksort(B, D), append(C, [H|D], S).
split(_, [], [], []).
split(P, [X|T], [X|A], B) :- X @=< P, split(P, T, A, B).
split(P, [X|T], A, [X|B]) :- X @> P, split(P, T, A, B).

slope(x, 1).
slope(N, 0) :- number(N).
slope(A + B, C + D) :- slope(A, C), slope(B, D).
slope(A * B, C * B + A * D) :- slope(A, C), slope(B, D).

parent(a, b). parent(a, c). parent(b, d). parent(c, e).
cousin(X, X).
cousin(X, Y) :- parent(A, X), cousin(A, B), parent(B, Y).

sum(V) --> product(A), [+], sum(B), {V is A + B}.
sum(V) --> product(V).
product(V) --> [A, *], {integer(A)}, product(B), {V is A * B}.
product(V) --> [V], {integer(V)}.

abc --> run(a, N), run(b, N), run(c, N).
run(_, 0) --> [].
run(X, s(N)) --> [X], run(X, N).

s(s(NP, VP)) --> np(N, NP), vp(N, VP).
np(N, np(D, W)) --> det(N, D), n(N, W).
vp(N, vp(V)) --> v(N, V).
vp(N, vp(V, NP)) --> v(N, V), np(_, NP).
det(_, the) --> [the].
det(sg, a) --> [a].
n(sg, dog) --> [dog].
n(pl, dogs) --> [dogs].
v(sg, sees) --> [sees].
v(pl, see) --> [see].

thing(X) :- member(X, [b, [], 2, 1.5, 1, 1.0, "text", f(z), g(a), f(a, b), [a], [a|b], 'B']).
type(T, X) :- thing(X), ( atom(X), T = atom ; number(X), T = number ; integer(X), T = integer
    ; float(X), T = float ; string(X), T = string ; atomic(X), T = atomic ; compound(X), T = compound
    ; is_list(X), T = list ).
before(X, Y) :- thing(X), thing(Y), X @< Y.

measures(L, [N, S, Max, Min, Z, R]) :- length(L, N), sum_list(L, S), max_list(L, Max), min_list(L, Min),
    last(L, Z), reverse(L, R).
places(L, I, J) :- nth0(I, L, X), nth1(J, L, X), memberchk(X, [a, a, c]).
orders(L, P) :- permutation(L, P).
cuts(L, A, B) :- append(A, B, L).
"""

QUERIES = [
    "naive_reverse([1, 2, 3, 4, 5], R)",
    "fib(15, F)",
    "stairs(10)",
    "ackermann(2, 3, R)",
    "add(X, Y, s(s(0)))",
    "queens(6, Qs)",
    "quicksort([c, 3, f(x), a, 1.5, c], S)",
    "slope(x * x + 3, D)",
    "cousin(d, Y)",
    "phrase(sum(V), [1, +, 2, *, 3, +, 4])",
    "phrase(abc, [a, a, b, b, c, c])",
    "phrase(s(T), [the, dogs, see, a, dog])",
    "type(T, X)",
    "before(X, Y)",
    "measures([3, 1, 4, 1], M)",
    "places([a, b, a, c], I, J)",
    "orders([a, b, a], P)",
    "cuts([1, 2, 3], A, B)",
]


def prolog_answers(text, folder):
    """For each query, how often SWI-Prolog gives each answer. The text must load without a warning."""
    goals = [write_term(read_goal(query)) for query in QUERIES]
    asking = "".join(f"ask :- findall({g}, {g}, All), writeq(All), nl, fail.\n" for g in goals)
    (folder / "program.pl").write_text(f"{text}\n{asking}ask.\n")
    command = ["swipl", "-q", "-g", "ask", "-t", "halt", folder / "program.pl"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    assert result.stderr == ""
    lists = [split_list(read_term(line))[0] for line in result.stdout.splitlines()]
    return {query: Counter(map(write_term, found)) for query, found in zip(QUERIES, lists, strict=True)}


@pytest.fixture(scope="module")
def program():
    return deduction.loads(PROGRAM)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return prolog_answers(PROGRAM, tmp_path_factory.mktemp("prolog"))


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_has_the_answers_of_swi_prolog(program, expected, query):
    assert expected[query]
    assert program.evaluate("count", goal=query).answers() == expected[query]


def test_the_printed_program_with_its_library_clauses_means_the_same(program, expected, tmp_path):
    assert deduction.loads(str(program)) == program
    assert prolog_answers(str(program), tmp_path) == expected


def test_a_program_s_own_definition_comes_before_the_library():
    text = "member(ann, club). number(one). length(road, 3). "
    text += "p(X, N, L) :- member(X, _), number(N), length(_, L)."
    assert list(deduction.loads(text).evaluate(goal="p(X, N, L)")) == ["p(ann, one, 3)"]


def test_a_left_recursive_grammar_parses_and_a_finite_one_generates(program):
    minus = deduction.loads("e(V) --> e(A), [-, B], {V is A - B}. e(V) --> [V], {number(V)}.")
    assert list(minus.evaluate(goal="phrase(e(V), [9, -, 3, -, 2])")) == ["e(4, [9, -, 3, -, 2], [])"]
    assert program.evaluate("count")["phrase(s(_), Words)"] == 3 * (1 + 3)
