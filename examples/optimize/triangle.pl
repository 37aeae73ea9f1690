% Triangles in a graph. No rewrite helps.
% Time degree 3; the best known is 3.

:- dynamic e/2.

goal :- e(A, B), e(B, C), e(C, A).
