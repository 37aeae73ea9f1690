% Alignments of two whole sequences, with affine gaps (Needleman and Wunsch 1970, Gotoh 1982), O(n m).
%
% replace(I, J) scores element I of the source against element J of the target, both counted from 0.
% A gap of k elements scores gap_open once and gap_extend k - 1 times. An item aligns the first I elements
% of the source with the first J of the target, and is named after its last column.

:- dynamic source_size/1, target_size/1, replace/2, gap_open/0, gap_extend/0.

goal            :- source_size(N), target_size(M), aligned(N, M).

aligned(I, J)   :- paired(I, J).
aligned(I, J)   :- removed(I, J).
aligned(I, J)   :- inserted(I, J).

paired(0, 0).
paired(I1, J1)  :- aligned(I, J), replace(I, J), source(I, I1), target(J, J1).

removed(I1, J)  :- paired(I, J), source(I, I1), gap_open.
removed(I1, J)  :- inserted(I, J), source(I, I1), gap_open.
removed(I1, J)  :- removed(I, J), source(I, I1), gap_extend.

inserted(I, J1) :- paired(I, J), target(J, J1), gap_open.
inserted(I, J1) :- removed(I, J), target(J, J1), gap_open.
inserted(I, J1) :- inserted(I, J), target(J, J1), gap_extend.

source(I, I1)   :- source_size(N), I < N, I1 is I + 1.
target(J, J1)   :- target_size(M), J < M, J1 is J + 1.
