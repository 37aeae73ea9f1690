% The RNN transducer (Graves 2012), O(n m) for n frames and m labels in the target.
%
% joint(T, U, L) scores label L at frame T after U labels of the target. Label 0 is the blank, which moves
% on to the next frame. target(U, L): L is label U of the target, counted from 0. node(T, U) is a path
% that has reached frame T with U labels.

:- dynamic size/1, target_size/1, joint/3, target/2.

goal        :- size(N), target_size(M), T is N - 1, node(T, M), joint(T, M, 0).
node(0, 0).
node(T1, U) :- node(T, U), T1 is T + 1, joint(T, U, 0).
node(T, U1) :- node(T, U), U1 is U + 1, target(U, L), joint(T, U, L).
