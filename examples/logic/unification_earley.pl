% Earley's algorithm as deduction (Pereira and Warren 1983), over a grammar whose categories are terms.
% Items keep variables: the number of "the fish" stays open until a verb decides it.
%
%     deduction run examples/logic/unification_earley.pl --goal 'parse([the, fish, see, kim], Meaning)'
%
%     ?- parse([the, fish, see, kim], Meaning).
%     ?- parse([kim, sees, a, heron, today], Meaning).
%     ?- parse([a, heron, see, kim], Meaning).

:- table item/5, wanted/3.

parse(Words, Meaning) :- length(Words, N), item(Words, s(Meaning), [], 0, N).

% item(Words, Category, Missing, I, J): the words from I to J are a Category, but for the Missing ones.
item(Ws, A, Body, I, I) :- wanted(Ws, Name, I), rule(A, Body), functor(A, Name, _).              % predict
item(Ws, A, Rest, I, K) :- seeks(Ws, A, B, Rest, I, J), nth0(J, Ws, W), word(W, B), K is J + 1.  % scan
item(Ws, A, Rest, I, K) :- seeks(Ws, A, B, Rest, I, J), item(Ws, C, [], J, K), B = C.            % complete

seeks(Ws, A, B, Rest, I, J) :- item(Ws, A, Missing, I, J), Missing = [B|Rest].

% Only the name of a category is predicted, so that left recursion cannot predict ever larger terms.
wanted(_, s, 0).
wanted(Ws, Name, J) :- seeks(Ws, _, B, _, _, J), functor(B, Name, _).

rule(s(S), [np(Number, (X^P)^S), vp(Number, X^P)]).
rule(np(Number, Q), [det(Number, Noun^Q), n(Number, Noun)]).
rule(vp(Number, X^S), [tv(Number, X^Y^P), np(_, (Y^P)^S)]).
rule(vp(Number, X^S), [vp(Number, X^P), adv(P^S)]).

word(kim, np(singular, (kim^P)^P)).
word(the, det(_, (X^P)^(X^Q)^the(X, P, Q))).
word(a, det(singular, (X^P)^(X^Q)^some(X, P, Q))).
word(fish, n(_, X^fish(X))).
word(heron, n(singular, X^heron(X))).
word(sees, tv(singular, X^Y^see(X, Y))).
word(see, tv(plural, X^Y^see(X, Y))).
word(today, adv(P^today(P))).
