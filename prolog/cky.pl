% CKY for any context-free grammar: bottom-up, with no prediction.
%
% The right-hand sides of each nonterminal form a tree of prefixes, which binarises the grammar.
% begin(A, P): P is the empty prefix of A. next(P, X, Q): the prefix P and then the symbol X are the
% prefix Q. rule(A, P): P is a whole right-hand side of A; this fact has the weight of the production.
%
% word(W, I, J) is the word W from position I to J, and constituent(X, I, J) any symbol.

:- dynamic start/1, begin/2, next/3, rule/2, size/1, word/3.

goal                 :- start(S), size(N), constituent(S, 0, N).

constituent(W, I, J) :- word(W, I, J).
constituent(A, I, I) :- empty(A), size(N), between(0, N, I).
constituent(A, I, J) :- prefix(P, I, J), rule(A, P).

prefix(P, I, J)      :- constituent(X, I, J), first(X, P).
prefix(Q, I, K)      :- next(P, X, Q), prefix(P, I, J), constituent(X, J, K).

empty(A)             :- begin(A, P), rule(A, P).
first(X, Q)          :- begin(_, P), next(P, X, Q).
