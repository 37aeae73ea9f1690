% Projective dependency trees by the split-head encoding, O(n^4) (Johnson 2007, section 4).
%
% Word U lies between positions U - 1 and U. x(U, I, K) is U with all its dependents, from I to K;
% l/3 and r/3 are its left and right halves. The bare right half has no width, so the sentence is
% not doubled.

:- dynamic size/1, arc/2.

goal       :- size(N), x(U, 0, N), arc(0, U).
x(U, I, K) :- l(U, I, J), r(U, J, K).
l(U, I, J) :- left_half(U, I, J).
l(U, I, K) :- x(V, I, J), l(U, J, K), arc(U, V).
r(U, I, J) :- right_half(U, I, J).
r(U, I, K) :- r(U, I, J), x(V, J, K), arc(U, V).

left_half(U, I, U)  :- size(N), between(1, N, U), I is U - 1.
right_half(U, U, U) :- size(N), between(1, N, U).
