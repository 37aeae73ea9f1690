% CKY that builds its trees, which the goal does not need.
% Time degree 8; the best known is 5.

:- dynamic size/1, lexical/2, word/3, binary/3.

goal                   :- size(N), p(s, _, 0, N).
p(X, leaf(W), I, K)    :- lexical(X, W), word(W, I, K), I < K.
p(X, node(A, B), I, K) :- binary(X, Y, Z), p(Y, A, I, J), p(Z, B, J, K).
