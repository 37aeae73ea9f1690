% Projective trees with a score for every grandchild, O(n^4) (Model 0 of Koo and Collins 2010).
%
% grandchild(G, H, D): G heads H, and H heads D. As with every factor, G is never the root.
% The items are those of split_head, each with the head G of its own head: l(G, I, U) is U with its left
% dependents, from position I, and r(G, U, K) is U with its right dependents, up to K.

:- dynamic size/1, arc/2, grandchild/3.

% Optional: weighs one everywhere, unless facts are supplied in its place.
grandchild(_, _, _).

goal          :- size(N), l(0, 0, U), r(0, U, N), arc(0, U).
l(G, I, U)    :- word(G, U), I is U - 1.
l(G, I, U)    :- l(U, I, V), ml(G, V, U).
r(G, U, U)    :- word(G, U).
r(G, U, K)    :- mr(G, U, V), r(U, V, K).
ml(G, V, U)   :- r(U, V, J), l(G, J, U), link(G, U, V).
mr(G, U, V)   :- r(G, U, J), l(U, J, V), link(G, U, V).
link(0, H, D) :- arc(H, D), H > 0.
link(G, H, D) :- word(G, H), G > 0, arc(H, D), grandchild(G, H, D), outside(G, H, D).
word(G, U)    :- size(N), between(0, N, G), between(1, N, U).

% In a projective tree, no arc passes over the head of its own head.
outside(G, H, D) :- G < H, G < D.
outside(G, H, D) :- G > H, G > D.
