% All-pairs paths, used only between weighted start and stop nodes.
% Time degree 3; the best known is 2.

:- dynamic start/1, stop/1, edge/2.

goal       :- start(I), path(I, K), stop(K).
path(I, K) :- edge(I, K).
path(I, K) :- path(I, J), edge(J, K).
