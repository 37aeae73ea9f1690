% Split head automata (Eisner and Satta 1999) by the split-head encoding, O(n^4).
%
% Each word U takes a sense S, which is all that its two automata share: it stands for Eisner and Satta's
% flip state. Each automaton reads the dependents on its side, going outward. left(U, P, V, T, Q) is a
% move of U's left automaton from state P to Q, which reads word V in sense T.
%
% x, l and r are those of split_head_quartic, each with a sense. lq and rq are halves still in state Q.

:- dynamic size/1, root/2, left_start/3, left/5, left_final/2, right_start/3, right/5, right_final/2.

% Always holds. It tells the analysis that the senses and the states do not grow with the sentence.
:- dynamic symbol/1.
symbol(_).

goal              :- size(N), x(U, S, 0, N), root(U, S), symbol(S).
x(U, S, I, K)     :- l(U, S, I, J), r(U, S, J, K).

l(U, S, I, J)     :- lq(U, S, Q, I, J), left_final(U, Q), symbol(Q).
lq(U, S, Q, I, J) :- left_half(U, I, J), left_start(U, S, Q).
lq(U, S, Q, I, K) :- x(V, T, I, J), lq(U, S, P, J, K), left(U, P, V, T, Q).

r(U, S, I, J)     :- rq(U, S, Q, I, J), right_final(U, Q), symbol(Q).
rq(U, S, Q, I, J) :- right_half(U, I, J), right_start(U, S, Q).
rq(U, S, Q, I, K) :- rq(U, S, P, I, J), x(V, T, J, K), right(U, P, V, T, Q).

left_half(U, I, U)  :- size(N), between(1, N, U), I is U - 1.
right_half(U, U, U) :- size(N), between(1, N, U).
