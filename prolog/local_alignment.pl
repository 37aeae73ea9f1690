% Alignments of a part of one sequence with a part of another, with affine gaps (Smith and Waterman 1981),
% O(n m). The inputs are those of global_alignment.
%
% An alignment is empty, and scores 0, or else starts and ends with a pair of elements. An item ends after
% I elements of the source and J of the target, and is named after its last column.

:- dynamic source_size/1, target_size/1, replace/2, gap_open/0, gap_extend/0.

goal.
goal            :- paired(_, _).

aligned(I, J)   :- paired(I, J).
aligned(I, J)   :- removed(I, J).
aligned(I, J)   :- inserted(I, J).

paired(I1, J1)  :- replace(I, J), source(I, I1), target(J, J1).
paired(I1, J1)  :- aligned(I, J), replace(I, J), source(I, I1), target(J, J1).

removed(I1, J)  :- paired(I, J), source(I, I1), gap_open.
removed(I1, J)  :- inserted(I, J), source(I, I1), gap_open.
removed(I1, J)  :- removed(I, J), source(I, I1), gap_extend.

inserted(I, J1) :- paired(I, J), target(J, J1), gap_open.
inserted(I, J1) :- removed(I, J), target(J, J1), gap_open.
inserted(I, J1) :- inserted(I, J), target(J, J1), gap_extend.

source(I, I1)   :- source_size(N), I < N, I1 is I + 1.
target(J, J1)   :- target_size(M), J < M, J1 is J + 1.
