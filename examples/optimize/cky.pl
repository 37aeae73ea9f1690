% CKY with symbols as variables.
% Time degree 6; the best known is 5.

:- dynamic size/1, lexical/2, word/3, binary/3.

goal       :- size(N), p(s, 0, N).
p(X, I, K) :- lexical(X, W), word(W, I, K).
p(X, I, K) :- binary(X, Y, Z), p(Y, I, J), p(Z, J, K).
