% A CKY parser for combinatory categorial grammar, with application, composition and type-raising.
% A category carries its meaning, and the categories of "and" and of a raised subject have variables.
%
%     deduction run examples/logic/ccg.pl --semiring count --goal 'parse([kim, likes, sandy], Meaning)'
%
%     ?- parse([kim, likes, sandy], Meaning).
%     ?- parse([kim, likes, and, lee, might, like, sandy], Meaning).
%     ?- parse([likes, kim], Meaning).

:- op(400, yfx, \).
:- table span/4.

parse(Words, Meaning) :- length(Words, N), span(Words, 0, N, s:Meaning).

span(Ws, I, J, C) :- J =:= I + 1, nth0(I, Ws, W), ( word(W, C) ; word(W, Plain), raise(Plain, C) ).
span(Ws, I, K, C) :-
    First is I + 1, Last is K - 1, between(First, Last, J),
    span(Ws, I, J, Left), span(Ws, J, K, Right), combine(Left, Right, C).

combine(X/Y, Y, X).                                                         % forward application
combine(Y, X\Y, X).                                                         % backward application
combine(X/Y, Y/Z, X/Z).                                                     % forward composition
combine(conj, (s:Q)/(np:X), ((s:and(P, Q))/(np:X))\((s:P)/(np:X))).         % coordination

raise(np:X, (s:P)/((s:P)\(np:X))).

word(Name, np:Name) :- member(Name, [kim, lee, sandy]).
word(Verb, (s:like(X, Y))\(np:X)/(np:Y)) :- member(Verb, [likes, like]).
word(might, (s:might(P))\(np:X)/((s:P)\(np:X))).
word(and, conj).
