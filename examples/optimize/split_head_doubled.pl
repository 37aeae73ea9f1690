% The split-head grammar over the doubled string, where the halves of word U meet at position 2U - 1.
% Time degree 4; the best known is 3.

:- dynamic size/1, arc/2.

goal       :- size(N), M is 2 * N, x(U, 0, M), arc(0, U).
x(U, I, K) :- l(U, I, J), r(U, J, K).
l(U, I, J) :- size(N), between(1, N, U), J is 2 * U - 1, I is J - 1.
l(U, I, K) :- x(V, I, J), l(U, J, K), arc(U, V).
r(U, I, J) :- size(N), between(1, N, U), I is 2 * U - 1, J is I + 1.
r(U, I, K) :- r(U, I, J), x(V, J, K), arc(U, V).
