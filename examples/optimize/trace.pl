% The trace of a product of two matrices.
% Time degree 3; the best known is 2.

:- dynamic a/2, b/2.

goal          :- product(I, I).
product(I, K) :- a(I, J), b(J, K).
