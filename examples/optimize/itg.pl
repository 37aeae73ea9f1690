% An inversion transduction grammar (Wu 1997).
% Time degree 9; the best known is 8.

:- dynamic lengths/2, lexical/3, source/3, target/3, straight/3, inverted/3.

goal             :- lengths(M, N), p(s, 0, M, 0, N).
p(X, I, K, P, R) :- lexical(X, E, F), source(E, I, K), target(F, P, R).
p(X, I, K, P, R) :- straight(X, Y, Z), p(Y, I, J, P, Q), p(Z, J, K, Q, R).
p(X, I, K, P, R) :- inverted(X, Y, Z), p(Y, I, J, Q, R), p(Z, J, K, P, Q).
