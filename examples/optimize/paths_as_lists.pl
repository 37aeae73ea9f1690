% Paths that are built as lists of nodes, which the goal does not need.
% Time degree 3; the best known is 2.

:- dynamic start/1, stop/1, edge/2.

goal              :- start(I), path([I|_]).
path([K])         :- stop(K).
path([I, J|Rest]) :- edge(I, J), path([J|Rest]).
