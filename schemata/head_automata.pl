% Split head automata in cubic time (Eisner and Satta 1999), by the steps that give split_head.
%
% The inputs are those of head_automata_quartic. ml and mr are an arc together with the two halves
% between its ends: U, in sense S, has read V in sense T and has come to state Q.
%
% Derived by Unfold-Fold from head_automata_quartic: time O(n^3), space O(n^2).

:- dynamic size/1, root/2, left_start/3, left/5, left_final/2, right_start/3, right/5, right_final/2, symbol/1.

% Optional: weighs one everywhere, unless facts are supplied in its place.
symbol(_).

goal              :- size(N), l(S, 0, U), r(S, U, N), root(U, S), symbol(S).
l(S, I, U)        :- lq(S, Q, I, U), left_final(U, Q), symbol(Q).
lq(S, Q, I, U)    :- left_half(I, U), left_start(U, S, Q).
lq(S, Q, I, U)    :- l(T, I, V), ml(T, S, Q, V, U).
r(S, U, J)        :- rq(S, Q, U, J), right_final(U, Q), symbol(Q).
ml(T, S, Q, V, U) :- r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q).
rq(S, Q, U, U)    :- right_half(U), right_start(U, S, Q).
rq(S, Q, U, K)    :- mr(S, Q, T, U, V), r(T, V, K).
mr(S, Q, T, U, V) :- rq(S, P, U, J), l(T, J, V), right(U, P, V, T, Q).
left_half(I, U)   :- size(N), between(1, N, U), I is U - 1.
right_half(U)     :- size(N), between(1, N, U).
