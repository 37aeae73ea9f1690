% Earley's algorithm: a nonterminal is begun only where the words so far predict it.
%
% The inputs are those of cky.pl. prefix(P, I, J) is a dotted rule. A prediction is used through once/1,
% so the number of ways in which it was made is no part of a tree's weight.

:- dynamic start/1, begin/2, next/3, rule/2, size/1, word/3.

goal                 :- start(S), size(N), constituent(S, 0, N).

constituent(W, I, J) :- word(W, I, J).
constituent(A, I, J) :- prefix(P, I, J), rule(A, P).

prefix(P, I, I)      :- once(wanted(A, I)), begin(A, P).
prefix(Q, I, K)      :- next(P, X, Q), prefix(P, I, J), constituent(X, J, K).

wanted(S, 0)         :- start(S).
wanted(A, J)         :- prefix(P, _, J), awaits(P, A).

awaits(P, A)         :- next(P, A, _), begin(A, _).
