% The cubic split-head grammar (Johnson 2007, section 5).
%
% Word U lies between positions U - 1 and U. l(I, U) is U with its left dependents, from position I;
% r(U, K) is U with its right dependents, up to K. m(X, Y) is the right half of X next to the left
% half of Y.
%
% Derived by Unfold-Fold from split_head_quartic: time O(n^3), space O(n^2).

:- dynamic size/1, arc/2.

goal            :- size(N), l(0, U), r(U, N), arc(0, U).
l(I, U)         :- left_half(I, U).
l(I, U)         :- l(I, V), m(V, U), arc(U, V).
r(U, U)         :- right_half(U).
r(U, K)         :- m(U, V), r(V, K), arc(U, V).
m(X, Y)         :- r(X, J), l(J, Y).
left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
right_half(U)   :- size(N), between(1, N, U).
