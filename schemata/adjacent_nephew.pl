% adjacent_head, which also scores a dependent's child together with the neighbouring sibling.
%
% sl(V, W) and sr(W, V) are an m between neighbouring dependents, of which V is the outer.
% sibling(H, S, D) is as in adjacent_head.
% nephew(S, D, C): S is the dependent before D on the same side of their head, and C is the outermost
% dependent of D on the side that faces S; C = D if it has none there.
%
% Derived by Unfold-Fold from split_head_quartic: time O(n^3), space O(n^2).

:- dynamic size/1, arc/2, sibling/3, nephew/3.

% Optional: weighs one everywhere, unless facts are supplied in its place.
sibling(_, _, _).
nephew(_, _, _).

goal            :- size(N), l(0, U), r(U, N), arc(0, U).
l(I, U)         :- left_half(I, U).
l(I, U)         :- l(I, V), ml(V, U).
r(U, U)         :- right_half(U).
r(U, K)         :- mr(U, V), r(V, K).
m(X, Y)         :- r(X, J), l(J, Y).
sr(X, Y)        :- r(X, J), left_half(J, Y), nephew(X, Y, Y).
sr(X, Y)        :- m(X, V), ml(V, Y), nephew(X, Y, V).
sl(X, Y)        :- right_half(X), l(X, Y), nephew(Y, X, X).
sl(X, Y)        :- mr(X, V), m(V, Y), nephew(Y, X, V).
ml(V, U)        :- r(V, J), left_half(J, U), arc(U, V), sibling(U, U, V).
ml(V, U)        :- sl(V, W), ml(W, U), arc(U, V), sibling(U, W, V).
mr(U, V)        :- right_half(U), l(U, V), arc(U, V), sibling(U, U, V).
mr(U, V)        :- mr(U, W), sr(W, V), arc(U, V), sibling(U, W, V).
left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
right_half(U)   :- size(N), between(1, N, U).
