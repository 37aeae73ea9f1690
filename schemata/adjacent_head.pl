% The adjacent-head grammar, which scores neighbouring dependents (Johnson 2007, section 6).
%
% l, r and m are as in split_head. ml(V, U) and mr(U, V) are an m in which V depends on U.
% sibling(H, S, D): S is the dependent of H before D on the same side, going outward; S = H if D is
% the closest.
%
% Derived by Unfold-Fold from split_head_quartic: time O(n^3), space O(n^2).

:- dynamic size/1, arc/2, sibling/3.

% Optional: weighs one everywhere, unless facts are supplied in its place.
sibling(_, _, _).

goal            :- size(N), l(0, U), r(U, N), arc(0, U).
l(I, U)         :- left_half(I, U).
l(I, U)         :- l(I, V), ml(V, U).
r(U, U)         :- right_half(U).
r(U, K)         :- mr(U, V), r(V, K).
m(X, Y)         :- r(X, J), l(J, Y).
ml(V, U)        :- r(V, J), left_half(J, U), arc(U, V), sibling(U, U, V).
ml(V, U)        :- m(V, W), ml(W, U), arc(U, V), sibling(U, W, V).
mr(U, V)        :- right_half(U), l(U, V), arc(U, V), sibling(U, U, V).
mr(U, V)        :- mr(U, W), m(W, V), arc(U, V), sibling(U, W, V).
left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
right_half(U)   :- size(N), between(1, N, U).
