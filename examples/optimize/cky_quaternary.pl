% CKY with rules of four symbols.
% Time degree 10; the best known is 7.

:- dynamic size/1, lexical/2, word/3, quaternary/5.

goal       :- size(N), p(s, 0, N).
p(X, I, K) :- lexical(X, W), word(W, I, K).
p(X, I, M) :- quaternary(X, A, B, C, D), p(A, I, J), p(B, J, K), p(C, K, L), p(D, L, M).
