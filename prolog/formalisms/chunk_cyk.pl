% CYK between the heads of chunks (Schneider 2005), in the viterbi semiring.
%
% Chunk K lies between the positions K - 1 and K. span(I, K, Head, Category, Gap) is a phrase from I to K.
% Gap is none, or else a wh-word to the left of the phrase that already has its role inside it.
%
% The sentence gives:
%   size(N)
%   chunk(I, K, Category)
%   arc(Head, Dependent, Relation)       weighed by the probability model; the root is head 0
%   fronted(Verb, Wh, Relation)          the same, as if the wh-word stood in its usual place
% The other inputs are the grammar: see chunk_grammar.pl.

:- op(700, xfx, ::).
:- discontiguous (::)/2.
:- dynamic size/1, chunk/3, arc/3, fronted/3.
:- dynamic right/4, left/4, gap/4, path/1, filler/3, complete/1.

goal :- size(N), span(0, N, H, C, none), complete(C), arc(0, H, root).

span(I, K, K, C, none) :- chunk(I, K, C).
span(I, K, H, C, Gap)  :- span(I, J, H, HC, Gap), span(J, K, D, DC, none), arc(H, D, R), right(R, HC, DC, C).
span(I, K, H, C, Gap)  :- span(I, J, D, DC, none), span(J, K, H, HC, Gap), arc(H, D, R), left(R, DC, HC, C).

% A wh-word pre-parses with each verb. The gap rises through any depth of clauses, until it meets the word.
span(I, K, H, C, W)    :- span(I, K, H, HC, none), fronted(H, W, R), chunk(_, W, WC), gap(R, WC, HC, C).
span(I, K, H, C, W)    :- span(I, J, H, HC, none), span(J, K, D, DC, W), W \= none,
                          arc(H, D, R), path(R), right(R, HC, DC, C).
span(I, K, H, C, none) :- span(J, K, H, HC, W), span(I, J, W, WC, none), filler(WC, HC, C).

% Where no parse spans the sentence, the best sequence of partial ones.
0.000001 :: goal :- size(N), pieces(N).

pieces(0).
pieces(K) :- pieces(J), piece(J, K).

0.1    :: piece(I, K) :- span(I, K, H, C, none), complete(C), arc(0, H, root).
0.0001 :: piece(I, K) :- span(I, K, _, _, none).
