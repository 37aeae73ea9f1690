% The library for goals that run from left to right. Each predicate has the answers that it has in
% SWI-Prolog, in the same order. Those of lists.pl that are not written again here are used as they are.
%
% A call in this file never means a program's own predicate. A name that ends in _ is hidden from programs.

% Lists

append(Lists, All) :- must_be(list, Lists), append_(Lists, All).
append_([], []).
append_([Xs|Lists], All) :- append(Xs, Rest, All), append_(Lists, Rest).

prefix(Part, Whole) :- append(Part, _, Whole).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

select(X, [X|Zs], Y, [Y|Zs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, Xs, Rest) :- ( select(X, Xs, Others) -> Rest = Others ).

nth0(N, Xs, X) :- nth_(0, N, Xs, X, _).
nth1(N, Xs, X) :- nth_(1, N, Xs, X, _).
nth0(N, Xs, X, Rest) :- nth_(0, N, Xs, X, Rest).
nth1(N, Xs, X, Rest) :- nth_(1, N, Xs, X, Rest).

nth_(First, N, Xs, X, Rest) :-
    (   var(N)
    ->  each_(Xs, First, N, X, Rest)
    ;   must_be(nonneg, N), Skipped is N - First, skip_(Skipped, Xs, X, Rest)
    ).
each_([X|Rest], N, N, X, Rest).
each_([Y|Xs], At, N, X, [Y|Rest]) :- Next is At + 1, each_(Xs, Next, N, X, Rest).
skip_(N, [Y|Xs], X, Rest) :-
    (   N =:= 0
    ->  X = Y, Rest = Xs
    ;   N > 0, M is N - 1, Rest = [Y|Others], skip_(M, Xs, X, Others)
    ).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

reverse(Xs, Ys) :- reverse_(Xs, [], Ys, Ys).
reverse_([], Ys, Ys, []).
reverse_([X|Xs], Done, Ys, [_|Left]) :- reverse_(Xs, [X|Done], Ys, Left).

permutation(Xs, Ys) :- same_length(Xs, Ys), permutation_(Xs, Ys).
permutation_([], []).
permutation_(Xs, [Y|Ys]) :- select(Y, Xs, Rest), permutation_(Rest, Ys).

flatten(Nested, Flat) :- flatten_(Nested, Found, []), Flat = Found.
flatten_(X, Flat, Rest) :-
    (   X == [] -> Flat = Rest
    ;   nonvar(X), X = [Y|Ys] -> flatten_(Y, Flat, Middle), flatten_(Ys, Middle, Rest)
    ;   Flat = [X|Rest]
    ).

delete([], _, []).
delete([X|Xs], Y, Kept) :- ( X \= Y -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Y, Rest).

clumped([], []).
clumped([X|Xs], [X-N|Runs]) :- run_(Xs, X, 1, N, Rest), clumped(Rest, Runs).
run_(Xs, X, SoFar, N, Rest) :-
    (   Xs = [Y|Ys], Y == X
    ->  More is SoFar + 1, run_(Ys, X, More, N, Rest)
    ;   N = SoFar, Rest = Xs
    ).

sumlist(Xs, Sum) :- sum_list(Xs, Sum).

max_list(List, Max) :- must_be(list, List), List = [X|Xs], extreme_(Xs, max, X, Max).
min_list(List, Min) :- must_be(list, List), List = [X|Xs], extreme_(Xs, min, X, Min).
extreme_([], _, X, X).
extreme_([X|Xs], Which, SoFar, Result) :-
    ( Which == max -> Next is max(X, SoFar) ; Next is min(X, SoFar) ),
    extreme_(Xs, Which, Next, Result).

max_member(Max, Xs) :- sort(0, @>=, Xs, [Max|_]).
min_member(Min, Xs) :- msort(Xs, [Min|_]).

% Lists as sets

subtract(Xs, Ys, Kept) :- must_be(list, Xs), divide_(Xs, Ys, _, Found), Kept = Found.
intersection(Xs, Ys, Both) :- must_be(list, Xs), divide_(Xs, Ys, Found, _), Both = Found.
union(Xs, Ys, All) :- subtract(Xs, Ys, New), append(New, Ys, All).
subset(Xs, Ys) :- subtract(Xs, Ys, []).
divide_([], _, [], []).
divide_([X|Xs], Ys, In, Out) :-
    (   memberchk(X, Ys)
    ->  In = [X|Ins], divide_(Xs, Ys, Ins, Out)
    ;   Out = [X|Outs], divide_(Xs, Ys, In, Outs)
    ).

is_set(Xs) :- is_list(Xs), sort(Xs, Set), same_length(Xs, Set).

list_to_set(Xs, Set) :-
    length(Xs, N), numlist(0, N, [_|Places]), pairs_keys_values(Pairs, Xs, Places),
    sort(1, @<, Pairs, Firsts), sort(2, @<, Firsts, Ordered), pairs_keys(Ordered, Set).

list_to_ord_set(Xs, Set) :- sort(Xs, Set).
ord_memberchk(X, Set) :- ( member(Y, Set), Y == X -> true ).
ord_add_element(Set, X, Larger) :- sort([X|Set], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_union(Xs, Ys, Set) :- append(Xs, Ys, All), sort(All, Set).
ord_union(Sets, Set) :- append(Sets, All), sort(All, Set).
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).
ord_intersection(Xs, Ys, Both) :- ord_subtract(Xs, Ys, Only), ord_subtract(Xs, Only, Both).
ord_subtract([], _, []).
ord_subtract([X|Xs], Set, Kept) :-
    (   Set = [Y|Ys], Y @=< X
    ->  ( Y == X -> ord_subtract(Xs, Ys, Kept) ; ord_subtract([X|Xs], Ys, Kept) )
    ;   Kept = [X|Rest], ord_subtract(Xs, Set, Rest)
    ).

% Pairs

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).
pairs_keys(Pairs, Ks) :- pairs_keys_values(Pairs, Ks, _).
pairs_values(Pairs, Vs) :- pairs_keys_values(Pairs, _, Vs).

transpose_pairs(Pairs, Sorted) :-
    pairs_keys_values(Pairs, Ks, Vs), pairs_keys_values(Turned, Vs, Ks), keysort(Turned, Sorted).

group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :- group_(Pairs, K, Vs, Rest), group_pairs_by_key(Rest, Groups).
group_(Pairs, K, Values, Rest) :-
    (   Pairs = [L-V|More], L == K
    ->  Values = [V|Vs], group_(More, K, Vs, Rest)
    ;   Values = [], Rest = Pairs
    ).

% Goals as arguments

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).

foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).
foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], V0, V) :- call(G, A, B, C, V0, V1), foldl(G, As, Bs, Cs, V1, V).

include(G, Xs, In) :- partition(G, Xs, In, _).
exclude(G, Xs, Out) :- partition(G, Xs, _, Out).
partition(_, [], [], []).
partition(G, [X|Xs], In, Out) :-
    (   call(G, X)
    ->  In = [X|Ins], partition(G, Xs, Ins, Out)
    ;   Out = [X|Outs], partition(G, Xs, In, Outs)
    ).

convlist(_, [], []).
convlist(G, [X|Xs], Found) :- ( call(G, X, Y) -> Found = [Y|Ys] ; Found = Ys ), convlist(G, Xs, Ys).

% A merge sort, which keeps the first of two elements that compare as equal.
predsort(G, Xs, Sorted) :-
    length(Xs, N),
    (   N < 2
    ->  Sorted = Xs
    ;   Half is N // 2, length(Front, Half), append(Front, Back, Xs),
        predsort(G, Front, Left), predsort(G, Back, Right), merge_(Left, Right, G, Merged), Sorted = Merged
    ).
merge_(Left, Right, G, Merged) :-
    (   Left = [X|Xs], Right = [Y|Ys]
    ->  ( call(G, Order, X, Y) -> true ),
        (   Order = (<), Merged = [X|Rest], merge_(Xs, Right, G, Rest)
        ;   Order = (=), Merged = [X|Rest], merge_(Xs, Ys, G, Rest)
        ;   Order = (>), Merged = [Y|Rest], merge_(Left, Ys, G, Rest)
        )
    ;   append(Left, Right, Merged)
    ).
