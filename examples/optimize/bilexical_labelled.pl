% Lexicalised CKY: p(X, H, I, K) is a phrase X with head H (Eisner and Satta 1999).
% Time degree 8; the best known is 7.

:- dynamic size/1, root/1, tag/3, left/5, right/5.

goal          :- size(N), p(s, H, 0, N), root(H).
p(X, K, I, K) :- tag(X, I, K).
p(X, H, I, K) :- left(X, Y, Z, D, H), p(Y, D, I, J), p(Z, H, J, K).
p(X, H, I, K) :- right(X, Y, Z, H, D), p(Y, H, I, J), p(Z, D, J, K).
