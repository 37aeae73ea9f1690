% Paths from node 0, by a recursion that builds them from their far end.
% Time degree 3; the best known is 2.

:- dynamic edge/2.

goal(K)    :- path(0, K).
path(I, K) :- edge(I, K).
path(I, K) :- edge(I, J), path(J, K).
