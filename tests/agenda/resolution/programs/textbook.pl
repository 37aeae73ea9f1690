% ?- primes(40, Ps).
% ?- gcd(1071, 462, G).
% ?- collatz(27, N).
% ?- sorted([3, 1, 2, 1], S).
% ?- encode([a, a, b, c, c, c], E).
% ?- derive(x * x + sin(x), D).
% ?- rename(f(a, g(a, b)), T).
% ?- squares(L, S).
% ?- hanoi(3, Ms).
% ?- queens(5, Qs).
% ?- root(50, R).
% ?- greeting(G).
% ?- call_graph(F, G).
% ?- search([a], d, P).
% ?- safe_div(1, 0, X).
% ?- quiet(1).
% ?- '[]'(X).
:- use_module(library(lists)).
:- initialization(true).
main :- primes(10, Ps), forall(member(P, Ps), format("~w~n", [P])), X is random(6), print(X), halt(0).

primes(N, Ps) :- numlist(2, N, Ns), sieve(Ns, Ps).
sieve([], []).
sieve([P|Ns], [P|Ps]) :- exclude(divides(P), Ns, Rest), sieve(Rest, Ps).
divides(P, N) :- N mod P =:= 0.

gcd(A, B, G) :- ( B =:= 0 -> G = A ; R is A mod B, gcd(B, R, G) ).
collatz(N, S) :- ( N =:= 1 -> S = 0 ; ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), collatz(M, T), succ(T, S) ).

sorted(L, S) :- foldl(insert, L, [], S).
insert(X, [], [X]).
insert(X, [Y|Ys], Zs) :- compare(O, X, Y), ( O = (>) -> Zs = [Y|T], insert(X, Ys, T) ; Zs = [X, Y|Ys] ).

encode([], []).
encode([X|Xs], Out) :- encode(Xs, E), ( E = [N-X|T] -> plus(N, 1, M), Out = [M-X|T] ; Out = [1-X|E] ).

derive(E, D) :-
    (   E == x -> D = 1
    ;   atomic(E) -> D = 0
    ;   E = A + B -> D = DA + DB, derive(A, DA), derive(B, DB)
    ;   E = A * B -> D = DA * B + A * DB, derive(A, DA), derive(B, DB)
    ;   functor(E, sin, 1), arg(1, E, A), derive(A, DA), D = cos(A) * DA
    ).

rename(T, U) :- ( T == a -> U = z ; T =.. [F|As], maplist(rename, As, Bs), U =.. [F|Bs] ).
squares(L, S) :- numlist(1, 5, Ns), maplist([X, Y]>>(Y is X * X), Ns, L), foldl([X, A, B]>>(B is A + X), L, 0, S).

hanoi(N, Ms) :- phrase(move(N, l, r, m), Ms).
move(N, A, B, C) --> ( { N =:= 0 } -> [] ; { M is N - 1 }, move(M, A, C, B), [A-B], move(M, C, B, A) ).

queens(N, Qs) :- numlist(1, N, Ns), permutation(Ns, Qs), \+ attack(Qs).
attack(Qs) :- nth1(I, Qs, A), nth1(J, Qs, B), I < J, abs(A - B) =:= J - I.

root(N, R) :- once(( between(1, inf, R), R * R >= N )).
greeting(G) :- atomic_list_concat(Ws, ' ', 'hello big world'), maplist(upcase_atom, Ws, Us), atomic_list_concat(Us, '-', G).

% A program may have its own predicate with the name of a construct.
calls(main, f). calls(f, g).
forall(x, y, z).
call_graph(F, G) :- Goal = calls(F), call(Goal, G), forall(_, _, z).

next(a, b). next(a, c). next(b, d). next(c, d). next(d, a).
search(Path, Goal, Found) :- breadth([Path], Goal, Found).
breadth([[N|P]|Rest], Goal, Found) :-
    (   N == Goal
    ->  reverse([N|P], Found)
    ;   findall([M, N|P], ( next(N, M), \+ memberchk(M, P) ), New), append(Rest, New, Queue), breadth(Queue, Goal, Found)
    ).

safe_div(A, B, X) :- B =\= 0, X is A / B ; B =:= 0, X = undefined.
quiet(N) :- ( N > 5 -> writeln(big) ; true ).
'[]'(X) :- member(X, [[], '[]']), X \= [].
