"""Programs that reach each kind of vector code: clauses, scalars, arrays, and the lengths of their axes."""

import deduction
from tests.judges.dense import signature_of

CASES = {
    "chain": (
        """goal :- size(N), I is N - 1, path(I, T).
        path(0, T) :- emission(0, T).
        path(J, T) :- emission(J, T), path(I, S), J is I + 1, transition(S, T).""",
        "emission[n, t] shared transition[t, t]",
        {"n": 4, "t": 9},
    ),
    "grammar": (
        """goal :- size(N), item(0, N, 0).
        item(I, K, A) :- terminal(I, A), K is I + 1.
        item(I, K, A) :- pair(I, K, B, C), binary(A, B, C).
        pair(I, K, B, C) :- item(I, J, B), item(J, K, C).""",
        "terminal[n, g] shared binary[g, g, g]",
        {"n": 4, "g": 3},
    ),
    "a grammar for each example, in one clause, by start and width": (
        """goal :- size(N), c(_, 0, N).
        c(A, I, 1) :- terminal(I, A).
        c(A, I, W) :- c(B, I, U), J is I + U, c(C, J, V), W is U + V, binary(A, B, C), span(I, W).""",
        "terminal[n, g] binary[g, g, g] span[n, m]",
        {"n": 4, "m": 5, "g": 3},
    ),
    "a chain that may restart, with an ordered pair of states": (
        """goal :- size(N), a(N, _).
        a(0, 0).
        a(J, T) :- a(I, S), J is I + 1, size(N), J =< N, S =< T + 1, move(T, S), word(I, W), emit(T, W).
        0.5 :: a(J, T) :- a(I, T), J is I + 1, word(I, _), stay.""",
        "shared move[t, t] shared emit[t, v] function word[n, v] shared stay[]",
        {"n": 4, "t": 5, "v": 3},
    ),
    "a second-order chain": (
        """goal :- size(N), p(N, _, _).
        p(0, 0, 0).
        p(J, T, U) :- p(I, S, T), step(S, T, U), emission(I, U), J is I + 1.""",
        "emission[n, t] shared step[t, t, t]",
        {"n": 4, "t": 3},
    ),
    "alignment by looked-up letters": (
        """goal :- size(N), other(M), d(N, M).
        d(0, 0).
        d(K, L) :- d(I, J), K is I + 1, L is J + 1, x(I, A), y(J, B), cost(A, B).
        d(K, J) :- d(I, J), K is I + 1, x(I, _), gap.
        d(I, L) :- d(I, J), L is J + 1, y(J, B), x(I, A), A =\\= B, gap.""",
        "function x[n, v] function y[m, v] shared cost[v, v] gap[]",
        {"n": 10, "m": 11, "v": 4},
    ),
    "an automaton, jumps, and a function of a function": (
        """goal :- size(N), at(N, _).
        at(0, 0).
        at(J, R) :- at(I, Q), J is I + 1, delta(Q, C, R), class(W, C), word(I, W), score(I, R).
        at(J, Q) :- at(I, Q), jump(I, D), J is I + D + 1, size(N), J =< N, score(I, D).""",
        "shared function delta[q, c, q] shared function class[v, c] function word[n, v] "
        "function jump[n, q] score[n, q]",
        {"n": 6, "q": 3, "c": 2, "v": 4},
    ),
    "spans with a split in the middle": (
        """goal :- size(N), s(0, N).
        s(I, K) :- leaf(I), K is I + 1.
        s(I, K) :- s(I, J), s(J, K), span(K, I), 2 * J >= I + K.""",
        "leaf[n] span[m, m]",
        {"n": 10, "m": 11},
    ),
}


def case(name):
    """The program, its signature, the lengths of its axes, and the most that each scalar may be."""
    clauses, arrays, lengths = CASES[name]
    scalars = {"size": lengths["n"], **({"other": lengths["m"]} if "other(" in clauses else {})}
    signature = signature_of(scalars, arrays)
    declared = ", ".join(map(str, signature.predicates))
    return deduction.loads(f":- dynamic {declared}.\n{clauses}"), signature, lengths, scalars
