% ?- path(a, Y, D).
% ?- path(X, Y, D).
% ?- connection('Amsterdam', Y, N).
% ?- widest(a, Y, W).
% ?- label(X, L).
% ?- route(a, Y, P).
% ?- near(Y).
% ?- farthest(D).
% ?- knapsack(4, 10, V).
% ?- edit([k, i, t, t, e, n], [s, i, t, t, i, n, g], D).
% ?- span(Low, High).
% ?- via_helper(Y, D).
% ?- fib(60, F).
:- table path(_, _, min), connection(_, _, min), widest(_, _, max), label(_, min).
:- table route(_, _, lattice(shorter/3)), knapsack(_, _, max), edit(_, _, min), span(min, max).
:- table distance(_, min), fib/2 as shared.
edge(a, b, 7). edge(a, c, 2). edge(c, b, 3). edge(b, a, 1). edge(b, d, 4.5). edge(d, c, 1). edge(x, y, 1).

path(X, Y, C) :- edge(X, Y, C).
path(X, Y, C) :- path(X, Z, A), edge(Z, Y, B), C is A + B.

connection(X, Y, 1) :- link(X, Y).
connection(X, Y, N) :- connection(X, Z, A), connection(Z, Y, B), N is A + B.
link('Amsterdam', 'Schiphol'). link('Schiphol', 'Leiden'). link('Leiden', 'Amsterdam').

widest(X, Y, W) :- edge(X, Y, W).
widest(X, Y, W) :- edge(X, Z, A), widest(Z, Y, B), W is min(A, B).

label(X, X) :- edge(X, _, _) ; edge(_, X, _).
label(X, L) :- ( edge(X, Y, _) ; edge(Y, X, _) ), label(Y, L).

shorter(P, Q, R) :- length(P, M), length(Q, N), ( M < N -> R = P ; R = Q ).
route(X, Y, [X, Y]) :- edge(X, Y, _).
route(X, Y, P) :- route(X, Z, Q), edge(Z, Y, _), append(Q, [Y], P).

near(Y) :- path(a, Y, D), D < 6.
farthest(M) :- aggregate_all(max(D), path(a, _, D), M).

item(1, 5, 10). item(2, 4, 40). item(3, 6, 30). item(4, 3, 50).
knapsack(0, _, 0).
knapsack(I, W, V) :- I > 0, J is I - 1, knapsack(J, W, V).
knapsack(I, W, V) :- item(I, Size, Worth), Size =< W, succ(J, I), Left is W - Size, knapsack(J, Left, U), V is U + Worth.

edit([], L, D) :- length(L, D).
edit(L, [], D) :- length(L, D).
edit([A|As], [B|Bs], D) :- edit(As, Bs, E), ( A == B -> D = E ; D is E + 1 ).
edit([_|As], Bs, D) :- edit(As, Bs, E), D is E + 1.
edit(As, [_|Bs], D) :- edit(As, Bs, E), D is E + 1.

span(W, W) :- edge(_, _, W).

distance(a, 0).
distance(Y, D) :- via_helper(Y, D).
via_helper(Y, D) :- distance(X, E), edge(X, Y, W), D is E + W.

fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y ).
