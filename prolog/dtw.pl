% Dynamic time warping (Sakoe and Chiba 1978), O(n m).
%
% similarity(I, J) scores frame I of the source against frame J of the target, both counted from 0. With
% minus the distance as that score, the best proof scores minus the warping distance, and the sum over
% proofs is minus soft-DTW (Cuturi and Blondel 2017). warp(I, J) is a path from (0, 0) to (I, J).

:- dynamic source_size/1, target_size/1, similarity/2.

goal         :- source_size(N), target_size(M), I is N - 1, J is M - 1, warp(I, J).
warp(0, 0)   :- similarity(0, 0).
warp(I1, J1) :- warp(I, J), I1 is I + 1, J1 is J + 1, similarity(I1, J1).
warp(I1, J)  :- warp(I, J), I1 is I + 1, similarity(I1, J).
warp(I, J1)  :- warp(I, J), J1 is J + 1, similarity(I, J1).
