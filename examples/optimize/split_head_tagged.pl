% The split-head grammar with one predicate for all its nonterminals.
% Time degree 5; the best known is 3.

:- dynamic size/1, arc/2.

goal          :- size(N), p(x(U), 0, N), arc(0, U).
p(x(U), I, K) :- p(l(U), I, J), p(r(U), J, K).
p(l(U), I, U) :- size(N), between(1, N, U), I is U - 1.
p(l(U), I, K) :- p(x(V), I, J), p(l(U), J, K), arc(U, V).
p(r(U), U, U) :- size(N), between(1, N, U).
p(r(U), I, K) :- p(r(U), I, J), p(x(V), J, K), arc(U, V).
