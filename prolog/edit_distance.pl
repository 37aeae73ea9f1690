% Alignments of two strings, O(n m). In min_plus the goal is their edit distance.
%
% Characters are counted from 0. replace(I, J) weighs turning character I of the source into character J
% of the target, which usually costs nothing if they are the same; remove(I) and insert(J) weigh the other
% two edits. edits(I, J) turns the first I characters of the source into the first J of the target.

:- dynamic source_size/1, target_size/1, replace/2, remove/1, insert/1.

goal          :- source_size(N), target_size(M), edits(N, M).
edits(0, 0).
edits(I1, J1) :- edits(I, J), replace(I, J), I1 is I + 1, J1 is J + 1.
edits(I1, J)  :- edits(I, J), remove(I), I1 is I + 1.
edits(I, J1)  :- edits(I, J), insert(J), J1 is J + 1.
