% Three chains of states that emit together (Ghahramani and Jordan 1997).
% Time degree 7; the best known is 5.

:- dynamic size/1, start/3, a/2, b/2, c/2, emit/4.

goal                :- size(N), forward(N, _, _, _).
forward(0, A, B, C) :- start(A, B, C).
forward(J, X, Y, Z) :- forward(I, A, B, C), J is I + 1, a(A, X), b(B, Y), c(C, Z), emit(J, X, Y, Z).
