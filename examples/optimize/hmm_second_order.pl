% A hidden Markov model over pairs of states.
% Time degree 5; the best known is 4.

:- dynamic size/1, stop/2, start/2, move/3, emit/2, word/2.

goal             :- size(N), forward(N, R, S), stop(R, S).
forward(0, R, S) :- start(R, S).
forward(J, S, T) :- forward(I, R, S), J is I + 1, move(R, S, T), emit(T, W), word(J, W).
