% ?- sink(X).
% ?- unreachable(X, Y).
% ?- unreachable(d, Y).
% ?- early(X).
% ?- early(d).
% ?- all_small(X).
% ?- kind(X, K).
% ?- cheap(a, Y).
% ?- childless(X).
% ?- only_twice(X).
% ?- route(a, d, R).
% ?- disjoint([a, b], [c]).
% ?- disjoint([a, b], [b]).
% ?- untouched(X).
% ?- soft(X, Y).
% ?- winner(X).
% ?- differ(X, Y).
% ?- same(X, Y).
% ?- lookup(K, V).
:- table reach/2, cheap/2.
node(a). node(b). node(c). node(d). node(e).
edge(a, b, 1). edge(b, c, 5). edge(c, a, 2). edge(c, d, 1). edge(a, d, 9).
limit(a, 6). limit(b, 0). limit(c, 3). limit(d, 3).

reach(X, Y) :- edge(X, Y, _).
reach(X, Z) :- reach(X, Y), edge(Y, Z, _).
sink(X) :- node(X), \+ edge(X, _, _).
unreachable(X, Y) :- node(X), node(Y), X \== Y, not(reach(X, Y)).
early(X) :- \+ edge(X, _, _), node(X).
all_small(X) :- node(X), forall(edge(X, _, W), W < 6).
kind(X, K) :- node(X), ( sink(X) -> K = sink ; reach(X, X), X \= b -> K = cyclic ; K = other ).
cheap(X, X) :- node(X).
cheap(X, Z) :- cheap(X, Y), edge(Y, Z, W), \+ ( limit(X, L), W > L ).
childless(X) :- node(X), \+ ( edge(X, Y, _), ( Y = d ; \+ sink(Y) ) ).
only_twice(X) :- node(X), \+ \+ edge(X, _, _), \+ edge(Y, X, 5), node(Y).

route(From, To, Route) :- walk(From, To, [From], Back), reverse(Back, Route).
walk(To, To, Seen, Seen).
walk(At, To, Seen, Route) :- edge(At, Next, _), \+ member(Next, Seen), walk(Next, To, [Next|Seen], Route).
disjoint(Xs, Ys) :- \+ ( member(X, Xs), member(X, Ys) ).
untouched(X) :- \+ \+ X = bound.
soft(X, Y) :- node(X), ( edge(X, Y, _) *-> true ; Y = none ).
winner(X) :- ( edge(X, _, W), W > 1 -> true ; X = nobody ).
differ(X, Y) :- apart(X, Y), member(X, [1, 2]), member(Y, [1, 2, _]), nonvar(Y).
apart(X, Y) :- dif(X, Y).
same(X, Y) :- member(X-Y, [a-a, a-_, Z-Z, _-_]), X == Y.
lookup(K, V) :- member(K, [a, b, c]), memberchk(K-V, [a-1, b-2, a-3]).
