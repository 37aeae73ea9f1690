% dependent_head, which also scores the zig-zag grandchild together with the sibling that it faces.
%
% gl(W, U) and gr(U, W) are an m between a word U and its zig-zag grandchild W.
% zigzag(G, H, D) is as in dependent_head.
% uncle(H, S, C): C is the outermost dependent, on the side that faces H, of a dependent of H, and S is
% the dependent of H before that one on the same side; S = H if there is none.
%
% Derived by Unfold-Fold from split_head_quartic: time O(n^3), space O(n^2).

:- dynamic size/1, arc/2, zigzag/3, uncle/3.

% Optional: weighs one everywhere, unless facts are supplied in its place.
zigzag(_, _, _).
uncle(_, _, _).

goal            :- size(N), l(0, U), r(U, N), arc(0, U).
l(I, U)         :- left_half(I, U).
l(I, U)         :- l(I, V), ml(V, U).
r(U, U)         :- right_half(U).
r(U, K)         :- mr(U, V), r(V, K).
m(X, Y)         :- r(X, J), l(J, Y).
gr(X, Y)        :- right_half(X), l(X, Y), uncle(X, X, Y).
gr(X, Y)        :- mr(X, V), m(V, Y), uncle(X, V, Y).
gl(X, Y)        :- r(X, J), left_half(J, Y), uncle(Y, Y, X).
gl(X, Y)        :- m(X, V), ml(V, Y), uncle(Y, V, X).
ml(V, U)        :- right_half(V), l(V, U), arc(U, V), zigzag(U, V, V).
ml(V, U)        :- mr(V, W), gl(W, U), arc(U, V), zigzag(U, V, W).
mr(U, V)        :- r(U, J), left_half(J, V), arc(U, V), zigzag(U, V, V).
mr(U, V)        :- gr(U, W), ml(W, V), arc(U, V), zigzag(U, V, W).
left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
right_half(U)   :- size(N), between(1, N, U).
