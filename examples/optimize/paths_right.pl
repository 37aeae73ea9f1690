% Right-recursive paths, from the empty path.
% Time degree 3; the best known is 2.

:- dynamic start/1, stop/1, edge/2.

goal       :- start(I), path(I, K), stop(K).
path(I, I).
path(I, K) :- edge(I, J), path(J, K).
