% The inside algorithm for a dense PCFG with g nonterminals and t preterminals,
% O(n^3 g^2 + n^2 g^3 + n g t (g + t)).
%
% terminal(I, T) scores preterminal T over the word at position I, counted from 0. binary(A, B, C) scores
% the rule A -> B C, where a child below g is a nonterminal and the child g + T is preterminal T.
% nonterminals gives g, and root(A) scores A as the start symbol. A sentence has at least two words.
% item(I, K, A) is nonterminal A from position I to K, and pair(I, K, B, C) is a B followed by a C.
% A preterminal spans one word, so its rules are applied once for each word and not for each span:
% before(I, A, C) is an A that starts with word I and still needs a C, and after(J, A, B) one that ends with J.

:- dynamic size/1, nonterminals/1, terminal/2, binary/3, root/1.

% Optional: weighs one everywhere, unless facts are supplied in its place.
root(_).

goal             :- size(N), item(0, N, A), root(A).
item(I, K, A)    :- pair(I, K, B, C), binary(A, B, C).
item(I, K, A)    :- before(I, A, C), J is I + 1, item(J, K, C).
item(I, K, A)    :- item(I, J, B), after(J, A, B), K is J + 1.
item(I, K, A)    :- before(I, A, C), J is I + 1, terminal(J, T), nonterminals(G), C is G + T, K is J + 1.
pair(I, K, B, C) :- item(I, J, B), item(J, K, C).
before(I, A, C)  :- terminal(I, T), nonterminals(G), B is G + T, binary(A, B, C).
after(J, A, B)   :- terminal(J, T), nonterminals(G), C is G + T, binary(A, B, C), B < G.
