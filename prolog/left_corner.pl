% Left-corner parsing: a rule is begun when its first symbol has been found, and the filter allows it.
%
% The filter is wanted(A, I): the words up to I predict A, or something of which A is a left corner, and
% A may start with the next word. That last test is a table. Nonterminals that start with the same words
% share a set S, first_words(A, S), and ahead(S, I) says that the word after position I is in S.
% The other inputs are those of cky.pl.

:- dynamic start/1, begin/2, next/3, rule/2, size/1, word/3, first_words/2, ahead/2.

goal                 :- start(S), size(N), constituent(S, 0, N).

constituent(W, I, J) :- word(W, I, J).
constituent(A, I, I) :- once(wanted(A, I)), empty(A).
constituent(A, I, J) :- prefix(P, I, J), rule(A, P).

prefix(P, I, J)      :- constituent(X, I, J), corner(A, X, P), once(wanted(A, I)).
prefix(Q, I, K)      :- prefix(P, I, J), next(P, X, Q), constituent(X, J, K).

wanted(S, 0)         :- start(S).
wanted(A, J)         :- prefix(P, _, J), awaits(P, A, S), ahead(S, J).
wanted(B, I)         :- wanted(A, I), begin(A, P), awaits(P, B, S), ahead(S, I).

awaits(P, A, S)      :- next(P, A, _), first_words(A, S).
corner(A, X, Q)      :- begin(A, P), next(P, X, Q).
empty(A)             :- begin(A, P), rule(A, P).
