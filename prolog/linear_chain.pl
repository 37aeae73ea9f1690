% Tag sequences under a linear-chain CRF or a hidden Markov model, O(n t^2).
%
% emission(I, T) scores tag T for the word at position I, counted from 0, and transition(S, T) scores
% tag T right after tag S. path(I, T) is a tagging of the words up to I that ends in T.

:- dynamic size/1, emission/2, transition/2, first/1, last/1.

% Optional: each weighs one everywhere, unless facts are supplied in its place.
first(_).
last(_).

goal        :- size(N), I is N - 1, path(I, T), last(T).
path(0, T)  :- emission(0, T), first(T).
path(J, T)  :- step(J, T), emission(J, T).
step(J, T)  :- path(I, S), transition(S, T), J is I + 1.
