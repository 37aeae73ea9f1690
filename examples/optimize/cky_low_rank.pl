% CKY with a rule tensor of low rank, which R indexes.
% Time degree 6; the best known is 4.

:- dynamic size/1, lexical/2, word/3, parent/2, left/2, right/2.

goal            :- size(N), p(s, 0, N).
p(X, I, K)      :- lexical(X, W), word(W, I, K).
p(X, I, K)      :- binary(X, Y, Z), p(Y, I, J), p(Z, J, K).
binary(X, Y, Z) :- parent(X, R), left(R, Y), right(R, Z).
