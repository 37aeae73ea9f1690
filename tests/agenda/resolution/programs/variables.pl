% ?- meaning(M).
% ?- s(M, [every, dog, runs], []).
% ?- s(_, [A, B], []).
% ?- as([A, B, C], []).
% ?- append(X, [c|T], [a, b, c, d]).
% ?- app([a, b], Y, Z).
% ?- type([], lam(f, lam(x, app(var(f), app(var(f), var(x))))), T).
% ?- likes(X, Y).
% ?- likes(X, X).
% ?- zebra(Owner).
% ?- solve(app(X, Y, [1, 2])).
% ?- flat(t(t(l(1), l(2)), l(3)), L).
% ?- tokens(T, `ab 12 c`, []).
% ?- peek(X, [a, b], Rest).
% ?- many(word, L, [a, b], []).
% ?- shape(L).
:- table as/2.
meaning(X^runs(X)).
s(S) --> np(VP^S), vp(VP).
np((john^S)^S) --> [john].
np(NP) --> det(N^NP), n(N).
det((X^P)^(X^Q)^all(X, P, Q)) --> [every].
n(X^dog(X)) --> [dog].
vp(X^runs(X)) --> [runs].

as --> as, [a].
as --> as, [b].
as --> [].

append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
app(X, Y, Z) :- append(X, Y, Z).

type(G, var(X), T) :- memberchk(X-U, G), T = U.
type(G, lam(X, B), (A -> T)) :- type([X-A|G], B, T).
type(G, app(F, X), T) :- type(G, F, (A -> T)), type(G, X, A).

likes(_, pizza). likes(X, X). likes(ann, _). likes(Y, Y).

right(A, B, [B, A|_]).
right(A, B, [_|T]) :- right(A, B, T).
zebra(Owner) :-
    length(Hs, 3), member(h(red, english, _), Hs), right(h(_, _, dog), h(red, _, _), Hs),
    Hs = [h(blue, japanese, _)|_], member(h(_, spanish, dog), Hs), member(h(_, english, snail), Hs),
    member(h(_, Owner, zebra), Hs).

rule(app([], L, L), []).
rule(app([H|T], L, [H|R]), [app(T, L, R)]).
solve(G) :- rule(G, Body), maplist(solve, Body).

flat(T, L) :- leaves(T, L-[]).
leaves(l(X), [X|T]-T).
leaves(t(A, B), H-T) :- leaves(A, H-M), leaves(B, M-T).

tokens(Ts) --> ( " " -> tokens(Ts) ; [C] -> letters(Cs), { atom_codes(T, [C|Cs]), Ts = [T|More] }, tokens(More) ; { Ts = [] } ).
letters([C|Cs]) --> \+ " ", [C], letters(Cs).
letters([]) --> \+ ( [C], { C \== 32 } ).
peek(X), [X] --> [X].
word(W) --> [W].
many(_, []) --> [].
many(G, [X|Xs]) --> call(G, X), many(G, Xs).
shape(L) :- length(L, 2), phrase(([a], ( [b] ; [_] )), L).
