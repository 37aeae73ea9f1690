% A pushdown automaton: run(P, X, I, Q, K) pops X, going from state P at position I to state Q at K.
% Time degree 10; the best known is 8.

:- dynamic size/1, start/2, stop/1, word/3, pop/4, push/5.

goal               :- start(P, X), size(N), run(P, X, 0, Q, N), stop(Q).
run(P, X, I, Q, K) :- word(W, I, K), pop(P, X, W, Q).
run(P, X, I, Q, K) :- push(P, X, R, Y, Z), run(R, Y, I, S, J), run(S, Z, J, Q, K).
