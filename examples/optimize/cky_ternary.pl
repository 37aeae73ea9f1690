% CKY with unary, binary and ternary rules.
% Time degree 8; the best known is 6.

:- dynamic size/1, lexical/2, word/3, unary/2, binary/3, ternary/4.

goal       :- size(N), p(s, 0, N).
p(X, I, K) :- lexical(X, W), word(W, I, K).
p(X, I, K) :- unary(X, Y), p(Y, I, K).
p(X, I, K) :- binary(X, Y, Z), p(Y, I, J), p(Z, J, K).
p(X, I, L) :- ternary(X, A, B, C), p(A, I, J), p(B, J, K), p(C, K, L).
