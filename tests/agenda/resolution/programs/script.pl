% A script with directives that print, unit tests, and text as lists.
% ?- first_parent(X).
% ?- eldest_child(P, C).
% ?- root_above_fifty(N).
% ?- too_early(X, Y).
% ?- too_early(tom, liz).
% ?- total(V).
% ?- doubled(X).
% ?- test(X).
:- dynamic([parent/2], [incremental(false)]).
:- table sum//1.

parent(tom, bob). parent(tom, liz). parent(bob, ann).
person(tom). person(bob). person(ann).
test(outside).

first_parent(X) :- once(parent(X, _)).
eldest_child(P, C) :- person(P), once(parent(P, C)).
too_early(X, Y) :- X \= Y, parent(X, Y).

natural(0).
natural(N) :- natural(M), N is M + 1.
root_above_fifty(N) :- once((natural(N), N * N > 50)).

:- set_prolog_flag(double_quotes, codes).
sum(V) --> sum(A), "+", digit(B), { V is A + B }.
sum(V) --> digit(V).
digit(V) --> [C], { code_type(C, digit(V)) }.
total(V) :- phrase(sum(V), "1+2+4").

:- set_prolog_flag(double_quotes, chars).
doubled(X) :- append(_, [X, X|_], "balloon").

main :- call_time(first_parent(X), _), format(user_error, '~w~n', [X]).
:- main.
?- parent(tom, _).

:- begin_tests(family).
test(inside) :- parent(tom, _), !.
:- end_tests(family).
