% A cycle of six factors.
% Time degree 6; the best known is 3.

:- dynamic e/2.

goal :- e(A, B), e(B, C), e(C, D), e(D, E), e(E, F), e(F, A).
