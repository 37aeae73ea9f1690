% Binary trees with a label on every span and no grammar (Stern, Andreas and Klein 2017), O(n^3 + n^2 l).
%
% span(I, K, L) scores label L, one of l, over the words from position I to K: n words lie between the
% positions 0 and n. item(I, K) is a tree over those words, and split(I, K) is its two subtrees.

:- dynamic size/1, span/3.

goal        :- size(N), item(0, N).
item(I, K)  :- span(I, K, _), K is I + 1.
item(I, K)  :- split(I, K), span(I, K, _).
split(I, K) :- item(I, J), item(J, K).
