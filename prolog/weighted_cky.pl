% CKY for a dense grammar in Chomsky normal form, O(n^3 g^2 + n^2 g^3) with g nonterminals.
%
% Nonterminals are numbers, and 0 is the start symbol. terminal(I, A) scores A over the word at position
% I, counted from 0, and binary(A, B, C) scores the rule A -> B C. span(I, K, A) scores A from position
% I to K, whatever its rule. pair(I, K, B, C) is a B followed by a C.

:- dynamic size/1, terminal/2, binary/3, span/3.

% Optional: weighs one everywhere, unless facts are supplied in its place.
span(_, _, _).

goal             :- size(N), item(0, N, 0).
item(I, K, A)    :- terminal(I, A), K is I + 1, span(I, K, A).
item(I, K, A)    :- pair(I, K, B, C), binary(A, B, C), span(I, K, A).
pair(I, K, B, C) :- item(I, J, B), item(J, K, C).
