% Projective dependency trees by the naive encoding, O(n^5) (Johnson 2007, section 3).
%
% x(U, I, K) is word U with some of its dependents, from position I to K. Left and right dependents
% attach in any order, so a tree can have several derivations.

:- dynamic size/1, arc/2.

goal       :- size(N), x(U, 0, N), arc(0, U).
x(U, I, U) :- size(N), between(1, N, U), I is U - 1.
x(U, I, K) :- x(V, I, J), x(U, J, K), arc(U, V).
x(U, I, K) :- x(U, I, J), x(V, J, K), arc(U, V).
