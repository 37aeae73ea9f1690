% A grammar intersected with two automata at once, whose states are I, J, K and P, Q, R.
% Time degree 9; the best known is 8.

:- dynamic start/2, stop/2, lexical/2, first/3, second/3, binary/3.

goal             :- start(I, P), p(s, I, P, K, R), stop(K, R).
p(X, I, P, K, R) :- lexical(X, W), first(I, W, K), second(P, W, R).
p(X, I, P, K, R) :- binary(X, Y, Z), p(Y, I, P, J, Q), p(Z, J, Q, K, R).
