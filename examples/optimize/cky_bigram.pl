% A grammar intersected with a bigram model: p(X, I, A, D, K) starts with word A and ends with word D.
% Time degree 10; the best known is 8.

:- dynamic size/1, lexical/2, word/3, binary/3, bigram/2.

goal             :- size(N), p(s, 0, _, _, N).
p(X, I, W, W, K) :- lexical(X, W), word(W, I, K).
p(X, I, A, D, K) :- binary(X, Y, Z), p(Y, I, A, B, J), bigram(B, C), p(Z, J, C, D, K).
