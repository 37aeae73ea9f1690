% Paths to a weighted stop node, by a recursion that builds them from their start.
% Time degree 3; the best known is 2.

:- dynamic stop/1, edge/2.

goal(I)    :- path(I, K), stop(K).
path(I, K) :- edge(I, K).
path(I, K) :- path(I, J), edge(J, K).
