% Paths of even length, by mutual recursion.
% Time degree 3; the best known is 2.

:- dynamic start/1, stop/1, node/1, edge/2.

goal       :- start(I), even(I, K), stop(K).
even(I, I) :- node(I).
even(I, K) :- odd(I, J), edge(J, K).
odd(I, K)  :- even(I, J), edge(J, K).
