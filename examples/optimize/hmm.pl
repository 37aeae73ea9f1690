% The forward algorithm, with arithmetic on positions.
% Time degree 4; the best known is 3.

:- dynamic size/1, stop/1, start/1, move/2, emit/2, word/2.

goal          :- size(N), forward(N, S), stop(S).
forward(0, S) :- start(S).
forward(J, T) :- forward(I, S), J is I + 1, move(S, T), emit(T, W), word(J, W).
