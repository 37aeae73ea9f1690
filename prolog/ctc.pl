% Connectionist temporal classification (Graves et al. 2006), O(n m) for n frames and m labels in the target.
%
% emission(T, L) scores label L at frame T, and label 0 is the blank. target(U, L): L is label U of the
% target. Both are counted from 0. An item is the first T frames, which spell the first U labels of the
% target; blank(T, U) ends in a blank, or is empty, and label(T, U) ends in a label.

:- dynamic size/1, target_size/1, emission/2, target/2.

goal          :- size(N), target_size(M), blank(N, M).
goal          :- size(N), target_size(M), label(N, M).

blank(0, 0).
blank(T1, U)  :- blank(T, U), T1 is T + 1, emission(T, 0).
blank(T1, U)  :- label(T, U), T1 is T + 1, emission(T, 0).

label(T1, U1) :- blank(T, U), T1 is T + 1, U1 is U + 1, emit(T, U).
label(T1, U1) :- label(T, U), T1 is T + 1, U1 is U + 1, emit(T, U), changes(U).
label(T1, U1) :- label(T, U1), T1 is T + 1, U is U1 - 1, emit(T, U).

emit(T, U)    :- target(U, L), emission(T, L).

% Two equal labels need a blank between them.
changes(U1)   :- target(U, K), U1 is U + 1, target(U1, L), K =\= L.
