% The dependent-head grammar, which scores zig-zag grandchildren (Johnson 2007, section 7).
%
% l, r and m are as in split_head. ml(V, U) and mr(U, V) are an m in which V depends on U.
% zigzag(G, H, D): G heads H, and D is the outermost dependent of H on the side that faces G; D = H if
% it has none there.
%
% Derived by Unfold-Fold from split_head_quartic: time O(n^3), space O(n^2).

:- dynamic size/1, arc/2, zigzag/3.

% Optional: weighs one everywhere, unless facts are supplied in its place.
zigzag(_, _, _).

goal            :- size(N), l(0, U), r(U, N), arc(0, U).
l(I, U)         :- left_half(I, U).
l(I, U)         :- l(I, V), ml(V, U).
r(U, U)         :- right_half(U).
r(U, K)         :- mr(U, V), r(V, K).
m(X, Y)         :- r(X, J), l(J, Y).
ml(V, U)        :- right_half(V), l(V, U), arc(U, V), zigzag(U, V, V).
ml(V, U)        :- mr(V, W), m(W, U), arc(U, V), zigzag(U, V, W).
mr(U, V)        :- r(U, J), left_half(J, V), arc(U, V), zigzag(U, V, V).
mr(U, V)        :- m(U, W), ml(W, V), arc(U, V), zigzag(U, V, W).
left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
right_half(U)   :- size(N), between(1, N, U).
