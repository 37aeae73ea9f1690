% Dependency parsing in cubic time where each word has several rules to choose from. A rule is a pair of
% finite-state machines, which read the word's left and right dependents from the word outward.
%
%   size(N)                   the words are 1 to N, and word H lies between the positions H - 1 and H
%   rule(H, T, Left, Right)   word H may have rule T, whose machines start in these states
%   kind(T, Kind)             what a word with rule T is to the machine of its governor
%   move(Q, Kind, R)          a transition
%   stop(Q, T)                a machine of rule T may stop in state Q
%   root(Kind)                a phrase of this kind may be the sentence
%   piece(Kind)               it may be one of several, which `pieces` puts side by side

:- dynamic size/1, rule/4, kind/2, move/3, stop/2, root/1, piece/1.
:- table subtree/3, left_half/3, right_half/3, left/3, right/3, seeks_left/4, seeks_right/4, covered/1.

goal :- size(N), root(Kind), subtree(Kind, 0, N).

subtree(Kind, I, K) :- left_half(H, T, I), right_half(H, T, K), kind(T, Kind).

left_half(H, T, I)  :- left(H, Q, I), stop(Q, T).
right_half(H, T, K) :- right(H, Q, K), stop(Q, T).

% A machine of word H has read as far as a position. Only the left one counts the weight of the rule.
left(H, Q, I)  :- rule(H, _, Q, _), I is H - 1.
left(H, R, I)  :- seeks_left(H, R, Kind, J), subtree(Kind, I, J).
right(H, Q, H) :- once(rule(H, _, _, Q)).
right(H, R, K) :- seeks_right(H, R, Kind, J), subtree(Kind, J, K).

% It reaches state R if it reads a dependent of this kind, and one does border on the position.
seeks_left(H, R, Kind, J)  :- left(H, Q, J), move(Q, Kind, R), once(subtree(Kind, _, J)).
seeks_right(H, R, Kind, J) :- right(H, Q, J), move(Q, Kind, R), once(subtree(Kind, J, _)).

pieces :- size(N), covered(N).

covered(0).
covered(K) :- covered(I), subtree(Kind, I, K), piece(Kind).
