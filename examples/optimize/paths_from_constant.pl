% Discounted paths from node 0. The goal has an argument, and the clauses have weights.
% Time degree 3; the best known is 2.

:- op(700, xfx, ::).
:- dynamic edge/2.
:- discontiguous (::)/2.

0.5 :: reached(K)  :- path(0, K).
0.25 :: path(I, K) :- edge(I, K).
0.75 :: path(I, K) :- path(I, J), edge(J, K).
