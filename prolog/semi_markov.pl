% Labelled segmentations under a semi-Markov CRF (Sarawagi and Cohen 2004), O(n w t + n t^2).
%
% segment(I, W, T) scores tag T over the words from I to I + W, counted from 0, so the length w of its
% second axis is the most words in a segment. transition(S, T) scores a segment of T right after one of S.
% prefix(J, T) is the first J words, of which the last segment has tag T, and enter(J, T) is those words
% when the next segment has tag T.

:- dynamic size/1, segment/3, transition/2, first/1, last/1.

% Optional: each weighs one everywhere, unless facts are supplied in its place.
transition(_, _).
first(_).
last(_).

goal         :- size(N), prefix(N, T), last(T).
prefix(J, T) :- segment(0, W, T), J is W + 1, size(N), J =< N, first(T).
prefix(J, T) :- enter(I, T), segment(I, W, T), J is I + W + 1, size(N), J =< N.
enter(I, T)  :- prefix(I, S), transition(S, T).
