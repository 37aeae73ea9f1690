% The inside algorithm for a dense PCFG with g nonterminals and t preterminals, O(n^3 g^2 + n^2 g (g + t)^2).
%
% terminal(I, T) scores preterminal T over the word at position I, counted from 0. binary(A, B, C) scores
% the rule A -> B C, where a child below g is a nonterminal and the child g + T is preterminal T.
% nonterminals gives g, and root(A) scores A as the start symbol. A sentence has at least two words.
% item(I, K, A) is nonterminal A from position I to K, and pair(I, K, B, C) is a B followed by a C.

:- dynamic size/1, nonterminals/1, terminal/2, binary/3, root/1.

% Optional: weighs one everywhere, unless facts are supplied in its place.
root(_).

goal             :- size(N), item(0, N, A), root(A).
item(I, K, A)    :- pair(I, K, B, C), binary(A, B, C).
pair(I, K, B, C) :- item(I, J, B), item(J, K, C).
pair(I, K, B, C) :- word(I, B), J is I + 1, item(J, K, C).
pair(I, K, B, C) :- item(I, J, B), word(J, C), K is J + 1.
pair(I, K, B, C) :- word(I, B), J is I + 1, word(J, C), K is J + 1.
word(I, B)       :- terminal(I, T), nonterminals(G), B is G + T.
