% A transducer with states S and T, between two word lattices.
% Time degree 8; the best known is 6.

:- dynamic stop/3, start/1, source/3, target/3, change/4, drop/3, add/3.

goal           :- align(I, P, S), stop(I, P, S).
align(0, 0, S) :- start(S).
align(J, Q, T) :- align(I, P, S), source(A, I, J), target(B, P, Q), change(S, A, B, T).
align(J, P, T) :- align(I, P, S), source(A, I, J), drop(S, A, T).
align(I, Q, T) :- align(I, P, S), target(B, P, Q), add(S, B, T).
