% The eighth power of a matrix by squaring, between two vectors.
% Time degree 3; the best known is 2.

:- dynamic u/1, v/1, m/2.

goal         :- u(I), eighth(I, K), v(K).
eighth(I, K) :- fourth(I, J), fourth(J, K).
fourth(I, K) :- square(I, J), square(J, K).
square(I, K) :- m(I, J), m(J, K).
