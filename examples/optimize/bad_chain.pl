% A chain of eight factors, badly grouped: each part must be unfolded before any can be summed out.
% Time degree 9; the best known is 2.

:- dynamic w/2.

goal                            :- odd(A, B, C, D, E, F, G, H), even(A, B, C, D, E, F, G, H, _).
odd(A, B, C, D, E, F, G, H)     :- pair(A, B, E, F), pair(C, D, G, H).
even(A, B, C, D, E, F, G, H, I) :- node(A), pair(B, C, F, G), pair(D, E, H, I).
pair(A, B, C, D)                :- w(A, B), w(C, D).
node(A)                         :- w(A, A).
