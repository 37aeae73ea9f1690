% ?- dominates(D, N).
% ?- idom(N, D).
% ?- live(V, N).
% ?- dead_store(N, V).
% ?- component(N, Name).
% ?- level(N, L).
% ?- nullable(A).
% ?- first_set(A, Ts).
% ?- lcs([a, b, c, b, d], [b, d, c, b], N).
% ?- change(11, N).
% ?- controls(X, Y).
% ?- eval(let(x, 2 + 3, if(x > 4, x * x, 0)), [], V).
% ?- colouring(Cs).
% ?- plan(s(0, 0), 2, Moves).
% ?- top_two(L).
% ?- histogram(H).
% ?- only_flier(X).
:- use_module(library(aggregate)).
:- table (avoids/2, live/2, reach/2) as incremental.
:- table level(_, min), nullable/1, first/2, lcs(+, +, max), change(_, min).
:- discontiguous flow/2.
:- dynamic([ostrich/1, exit/1]).

flow(1, 2). flow(2, 3). flow(2, 4). flow(3, 5). flow(4, 5). flow(5, 2). flow(5, 6).
node(N) :- between(1, 6, N).
avoids(D, 1) :- node(D), D =\= 1.
avoids(D, M) :- avoids(D, N), flow(N, M), M \== D.
dominates(D, N) :- node(D), node(N), tnot(avoids(D, N)).
idom(N, D) :- dominates(D, N), D \= N, \+ ( dominates(E, N), E \= N, E \= D, dominates(D, E) ).

def(1, x). def(3, y). def(4, x). def(5, z). use(2, x). use(6, y).
live(V, N) :- use(N, V).
live(V, N) :- flow(N, M), live(V, M), not(def(N, V)).
dead_store(N, V) :- def(N, V), forall(flow(N, M), \+ live(V, M)), \+ exit(N).

reach(N, N) :- node(N).
reach(N, M) :- flow(N, K), reach(K, M).
component(N, Name) :- node(N), aggregate_all(min(M), ( reach(N, M), reach(M, N) ), Low), format(atom(Name), 'c~w', [Low]).
level(1, 0).
level(M, L) :- level(N, K), flow(N, M), succ(K, L).

production(e, [t, e1]). production(e1, ["+", t, e1]). production(e1, []). production(t, ["n"]). production(t, ["(", e, ")"]).
nullable(A) :- production(A, Body), maplist(nullable, Body).
first(T, T) :- string(T).
first(A, T) :- production(A, Body), append(Before, [B|_], Body), maplist(nullable, Before), first(B, T).
first_set(A, Ts) :- member(A, [e, e1, t]), setof(T, first(A, T), Ts).

lcs([], _, 0).
lcs(_, [], 0).
lcs([X|Xs], [X|Ys], N) :- lcs(Xs, Ys, M), N is M + 1.
lcs([_|Xs], Ys, N) :- lcs(Xs, Ys, N).
lcs(Xs, [_|Ys], N) :- lcs(Xs, Ys, N).
change(0, 0).
change(A, N) :- member(C, [1, 4, 5]), C =< A, B is A - C, change(B, M), N is M + 1.

owns(a, b, 0.3). owns(a, b, 0.25). owns(b, c, 0.5).
controls(X, Y) :- bagof(S, owns(X, Y, S), Ss), sumlist(Ss, Total), Total > 0.5.

eval(N, _, N) :- number(N).
eval(X, Env, V) :- atom(X), memberchk(X = V, Env).
eval(E, Env, V) :- E =.. [Op, A, B], memberchk(Op, [+, *, >]), eval(A, Env, X), eval(B, Env, Y), G =.. [Op, X, Y],
    ( Op == (>) -> ( G -> V = true ; V = false ) ; V is G ).
eval(let(X, A, B), Env, V) :- eval(A, Env, W), eval(B, [X = W|Env], V).
eval(if(C, A, B), Env, V) :- eval(C, Env, T), ( T == true -> eval(A, Env, V) | eval(B, Env, V) ).

colouring([A, B, C]) :- maplist(dif(A), [B, C]), dif(B, C), maplist([X]>>member(X, [r, g, b]), [A, B, C]).

pour(s(_, B), fill, s(3, B)).
pour(s(A, B), over, s(C, D)) :- M is min(A, 4 - B), C is A - M, D is B + M.
moves(s(G, _), G, []).
moves(S, G, [M|Ms]) :- pour(S, M, T), moves(T, G, Ms).
plan(S, G, Moves) :- ( length(Moves, _), moves(S, G, Moves) -> true ).

top_two([A, B]) :- findall(N-X, ( node(X), aggregate_all(count, flow(X, _), N) ), Ps), sort(1, @>=, Ps, [A, B|_]).
histogram(H) :- findall(V, def(_, V), Vs), msort(Vs, Sorted), clumped(Sorted, H).

bird(tweety). bird(pingu). penguin(pingu).
only_flier(X) :- bird(X), \+ penguin(X), \+ ostrich(X), \+ ( bird(Y), Y \== X, \+ penguin(Y) ).
