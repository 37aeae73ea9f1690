% The library for goals that run from left to right. Each predicate has the answers that it has in
% SWI-Prolog, in the same order. Those of lists.pl that are not written again here are used as they are.
%
% A call in this file never means a program's own predicate. A name that ends in _ is hidden from programs.

% Numbers

divmod(A, B, Quotient, Rest) :- Quotient is A div B, Rest is A mod B.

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
ord_empty([]).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).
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

map_list_to_pairs(G, Values, Pairs) :- maplist(G, Values, Keys), pairs_keys_values(Pairs, Keys, Values).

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

% Association lists: AVL trees t(Key, Value, Balance, Left, Right), where < and > point to the taller side.

empty_assoc(t).

get_assoc(Key, Tree, Value) :-
    must_be_assoc_(Tree), Tree = t(K, V, _, Left, Right), compare(Order, Key, K),
    ( Order == (=) -> Value = V ; Order == (<) -> get_assoc(Key, Left, Value) ; get_assoc(Key, Right, Value) ).
must_be_assoc_(Tree) :- ( nonvar(Tree), ( Tree = t ; Tree = t(_, _, _, _, _) ) -> true ; expected_('an assoc', Tree) ).

put_assoc(Key, Old, Value, New) :- must_be_assoc_(Old), put_(Old, Key, Value, New, _).
put_(t, Key, Value, t(Key, Value, -, t, t), taller).
put_(t(K, V, Balance, L, R), Key, Value, New, Growth) :-
    compare(Side, Key, K),
    (   Side == (=)
    ->  New = t(K, Value, Balance, L, R), Growth = same
    ;   ( Side == (<) -> put_(L, Key, Value, Left, Below), Right = R ; put_(R, Key, Value, Right, Below), Left = L ),
        (   Below == same -> New = t(K, V, Balance, Left, Right), Growth = same
        ;   Balance == (-) -> New = t(K, V, Side, Left, Right), Growth = taller
        ;   Balance \== Side -> New = t(K, V, -, Left, Right), Growth = same
        ;   rotated_(t(K, V, Side, Left, Right), New), Growth = same
        )
    ).
rotated_(t(K, V, <, t(K1, V1, <, A, B), C), t(K1, V1, -, A, t(K, V, -, B, C))).
rotated_(t(K, V, >, A, t(K1, V1, >, B, C)), t(K1, V1, -, t(K, V, -, A, B), C)).
rotated_(t(K, V, <, t(K1, V1, >, A, t(K2, V2, Was, B, C)), D), t(K2, V2, -, t(K1, V1, L, A, B), t(K, V, R, C, D))) :-
    balances_(Was, L, R).
rotated_(t(K, V, >, A, t(K1, V1, <, t(K2, V2, Was, B, C), D)), t(K2, V2, -, t(K, V, L, A, B), t(K1, V1, R, C, D))) :-
    balances_(Was, L, R).
balances_(-, -, -).
balances_(<, -, >).
balances_(>, <, -).

list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted), sort(1, @<, Sorted, Distinct),
    ( same_length(Sorted, Distinct) -> true ; expected_('pairs with distinct keys', Pairs) ),
    length(Sorted, N), balanced_(N, Sorted, [], Built, _), Tree = Built.
balanced_(N, Pairs, Rest, Tree, Height) :-
    (   N =:= 0
    ->  Tree = t, Rest = Pairs, Height = 0
    ;   Before is N // 2, After is N - 1 - Before,
        balanced_(Before, Pairs, [K-V|Later], Left, Taller), balanced_(After, Later, Rest, Right, Shorter),
        ( Taller > Shorter -> Balance = (<) ; Balance = (-) ),
        Tree = t(K, V, Balance, Left, Right), Height is Taller + 1
    ).

assoc_to_list(Tree, Pairs) :- must_be_assoc_(Tree), in_order_(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).
in_order_(t, Rest, Rest).
in_order_(t(K, V, _, Left, Right), Pairs, Rest) :- in_order_(Left, Pairs, [K-V|Later]), in_order_(Right, Later, Rest).
