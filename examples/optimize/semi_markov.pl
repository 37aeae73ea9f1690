% A semi-Markov model: each segment from I to J has one label.
% Time degree 4; the best known is 3.

:- dynamic size/1, start/1, move/2, segment/3.

goal         :- size(N), prefix(N, _).
prefix(0, X) :- start(X).
prefix(J, Y) :- prefix(I, X), move(X, Y), segment(Y, I, J), I < J.
