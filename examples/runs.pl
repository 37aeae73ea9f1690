% Tag sequences in which a repeated tag is scored apart from a change of tag. tagger.py trains with it.
%
% path(J, T) is a tagging of the words up to J that ends in T, and enter(J, T) the same before word J is scored.

:- dynamic size/1, emission/2, change/2, stay/1.

goal        :- size(N), I is N - 1, path(I, _).
path(0, T)  :- emission(0, T).
path(J, T)  :- enter(J, T), emission(J, T).
enter(J, T) :- path(I, T), J is I + 1, stay(T).
enter(J, T) :- path(I, S), J is I + 1, change(S, T), S =\= T.
