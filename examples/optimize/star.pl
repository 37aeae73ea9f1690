% A star of factors around X.
% Time degree 6; the best known is 2.

:- dynamic a/2, b/2, c/2, d/2, e/2, f/1.

goal :- a(X, A), b(X, B), c(X, C), d(X, D), e(X, E), f(A), f(B), f(C), f(D), f(E).
