% Siblings, scored the obvious way: each half remembers its last dependent S.
% Time degree 5; the best known is 3.

:- dynamic size/1, arc/2, sibling/3.

goal       :- size(N), x(U, 0, N), arc(0, U).
x(U, I, K) :- l(U, _, I), r(U, _, K).
l(U, U, I) :- size(N), between(1, N, U), I is U - 1.
l(U, V, I) :- x(V, I, J), l(U, S, J), arc(U, V), sibling(U, S, V).
r(U, U, U) :- size(N), between(1, N, U).
r(U, V, K) :- r(U, S, J), x(V, J, K), arc(U, V), sibling(U, S, V).
