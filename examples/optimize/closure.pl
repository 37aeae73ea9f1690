% All-pairs paths, all of which are wanted. No rewrite helps.
% Time degree 3; the best known is 3.

:- dynamic edge/2.

path(I, K) :- edge(I, K).
path(I, K) :- path(I, J), edge(J, K).
