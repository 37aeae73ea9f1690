% The list predicates that a program may call without defining them.
%
% Each has the proofs that it has in SWI-Prolog's library(lists). None calls another, so a program's own
% definition of one does not change the rest.

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

last([X], X).
last([_|Xs], X) :- last(Xs, X).

nth0(0, [X|_], X).
nth0(N, [_|Xs], X) :- nth0(M, Xs, X), N is M + 1.

nth1(1, [X|_], X).
nth1(N, [_|Xs], X) :- nth1(M, Xs, X), N is M + 1.

proper_length([], 0).
proper_length([_|Xs], N) :- proper_length(Xs, M), N is M + 1.

sum_list(Xs, Sum) :- sum_onto(Xs, 0, Sum).

sum_onto([], Sum, Sum).
sum_onto([X|Xs], SoFar, Sum) :- Next is SoFar + X, sum_onto(Xs, Next, Sum).

max_list([X], X).
max_list([X|Xs], Max) :- max_list(Xs, Rest), Max is max(X, Rest).

min_list([X], X).
min_list([X|Xs], Min) :- min_list(Xs, Rest), Min is min(X, Rest).

numlist(High, High, [High]).
numlist(Low, High, [Low|Rest]) :- Low < High, Next is Low + 1, numlist(Next, High, Rest).

reverse(Xs, Ys) :- reverse_onto(Xs, [], Ys).

reverse_onto([], Ys, Ys).
reverse_onto([X|Xs], Done, Ys) :- reverse_onto(Xs, [X|Done], Ys).

permutation([], []).
permutation(Xs, [Y|Ys]) :- permutation_pick(Xs, Y, Rest), permutation(Rest, Ys).

permutation_pick([X|Xs], X, Xs).
permutation_pick([X|Xs], Y, [X|Ys]) :- permutation_pick(Xs, Y, Ys).
