% Paths in the product of two automata, whose states are compound terms.
% Time degree 6; the best known is 4.

:- dynamic start/1, stop/1, node/1, first/3, second/3.

goal                   :- start(I), start(P), path(s(I, P), s(K, R)), stop(K), stop(R).
path(s(I, P), s(I, P)) :- node(I), node(P).
path(S, s(K, R))       :- path(S, s(J, Q)), first(J, W, K), second(Q, W, R).
