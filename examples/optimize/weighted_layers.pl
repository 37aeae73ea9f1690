% Weighted clauses, two of which must meet in one.
% Time degree 3; the best known is 2.

:- op(700, xfx, ::).
:- dynamic u/1, v/1, a/2, b/2.
:- discontiguous (::)/2.

0.5 :: goal         :- u(I), layer(I, K), v(K).
0.25 :: layer(I, K) :- a(I, J), b(J, K).
0.75 :: layer(I, K) :- b(I, J), a(J, K).
