% ?- degree(X, N).
% ?- payroll(D, S).
% ?- best(D, M).
% ?- poorest(W).
% ?- routes(X, N).
% ?- reached(X, N).
% ?- two_hops(X, N).
% ?- total_weight(W).
% ?- listed(L).
% ?- staff(D, Names).
% ?- everyone(Names).
% ?- by_age(A, Names).
% ?- mean(D, M).
% ?- summary(S).
% ?- rank(P, R).
% ?- nested(L).
% ?- tail(L).
% ?- shapes(L).
% ?- distinct_pay(N).
% ?- grouped(D, S).
% ?- long(N, S).
% ?- none(X).
% ?- idle(D).
% ?- ordered(L).
:- table reach/2.
:- dynamic nothing/1.
e(a, b). e(a, c). e(b, d). e(c, d). e(d, f). e(a, b).
n(a). n(b). n(c). n(d). n(f).
works(ann, lab, 30, 41). works(bob, lab, 30, 29). works(cy, shop, 20, 41). works(di, shop, 25, 35).
dept(lab). dept(shop). dept(attic).
weight(0.1). weight(0.2). weight(0.3).

degree(X, N) :- n(X), aggregate_all(count, e(X, _), N).
payroll(D, S) :- dept(D), aggregate_all(sum(12 * P), works(_, D, P, _), S).
best(D, M) :- dept(D), aggregate_all(max(P), works(_, D, P, _), M).
poorest(W) :- aggregate_all(min(P, Who), works(Who, _, P, _), W).
path(X, Y) :- e(X, Y).
path(X, Z) :- e(X, Y), path(Y, Z).
reach(X, Y) :- e(X, Y).
reach(X, Z) :- reach(X, Y), e(Y, Z).
routes(X, N) :- n(X), aggregate_all(count, path(X, _), N).
reached(X, N) :- n(X), aggregate_all(count, reach(X, _), N).
hop(X, Z) :- e(X, Y), e(Y, Z).
hop(X, X) :- n(X), \+ e(X, _).
two_hops(X, N) :- n(X), aggregate_all(count, ( hop(X, Y), hop(Y, _) ; hop(_, X) ), N).
total_weight(W) :- aggregate_all(sum(X), weight(X), W).
listed(L) :- findall(X, member(X, [c, a, a]), L).
listed(L) :- findall(Y, path(a, Y), L).
staff(D, Names) :- setof(Name, P^A^works(Name, D, P, A), Names).
everyone(Names) :- setof(A-Name, D^P^works(Name, D, P, A), Names).
by_age(A, Names) :- bagof(Name, works(Name, _, _, A), Names).
mean(D, M) :- dept(D), findall(P, works(_, D, P, _), Ps), Ps \== [], sum_list(Ps, S), length(Ps, N), M is S / N.
summary(S) :- aggregate_all(r(count, max(A), bag(P), set(P)), works(_, _, P, A), S).
rank(P, R) :- works(P, _, Pay, _), aggregate_all(count, ( works(_, _, Other, _), Other > Pay ), Above), R is Above + 1.
nested(L) :- findall(D-Ns, ( dept(D), findall(N, works(N, D, _, _), Ns) ), L).
tail(L) :- findall(D, dept(D), L, [end|_]).
shapes(L) :- findall(f(X, Y, X), member(Y, [1, _]), L).
distinct_pay(N) :- aggregate_all(count, P, works(_, _, P, _), N).
grouped(D, S) :- aggregate(sum(P), N^A^works(N, D, P, A), S).
long(N, S) :- findall(X, between(1, 1200, X), L), length(L, N), add_up(L, S).
add_up([], 0).
add_up([X|Xs], S) :- add_up(Xs, T), S is T + X.
none(X) :- setof(Y, nothing(Y), X).
idle(D) :- dept(D), aggregate_all(count, works(_, D, _, _), 0).
ordered(L) :- findall(Y, reach(a, Y), Found), msort(Found, L).
