% Tag sequences under a linear-chain CRF or a hidden Markov model, O(n t^2).
%
% emission(I, T) scores tag T for the word at position I, counted from 0. transition(S, T) scores tag T
% right after tag S, and link(J, S, T) does so at position J only. first and last score the tags at the
% two ends. path(I, T) is a tagging of the words up to I that ends in T.

:- dynamic size/1, emission/2, transition/2, link/3, first/1, last/1.

% Optional: each weighs one everywhere, unless facts are supplied in its place.
transition(_, _).
link(_, _, _).
first(_).
last(_).

goal       :- size(N), I is N - 1, path(I, T), last(T).
path(0, T) :- emission(0, T), first(T).
path(J, T) :- path(I, S), J is I + 1, transition(S, T), link(J, S, T), emission(J, T).
