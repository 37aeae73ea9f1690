% Paths that pass through a marked node.
% Time degree 3; the best known is 2.

:- dynamic start/1, marked/1, stop/1, edge/2.

goal       :- start(I), path(I, J), marked(J), path(J, K), stop(K).
path(I, K) :- edge(I, K).
path(I, K) :- path(I, J), edge(J, K).
