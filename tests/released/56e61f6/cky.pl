% Derived by Unfold-Fold from cky: time O(n^5), space O(n^4).

:- dynamic size/1, lexical/2, word/3, binary/3.

goal                 :- size(N), p(s, 0, N).
p(X, I, K)           :- lexical(X, W), word(W, I, K).
p(X, I, K)           :- binary_p(X, Z, I, J), p(Z, J, K).
binary_p(X, Z, I, J) :- binary(X, Y, Z), p(Y, I, J).
