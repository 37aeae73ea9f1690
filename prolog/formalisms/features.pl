% Parsing with a feature grammar. A feature structure is a term with an argument for each feature.
%
% constituent(Category, Features, I, K) spans the words from position I to K. Its features may have variables.
% Each production of the grammar is added as a clause. With the features NUM and PER, the production
% S -> NP[NUM=?n] VP[NUM=?n, PER=3] is
%
%     production('S', 0, features, I, K) :-
%         constituent('NP', A, I, J), A = features(N, _),
%         constituent('VP', B, J, K), B = features(N, 3).
%
% A daughter is asked for with its features open, so all the productions that want it share one item. The
% productions that start with a word are clauses of lexical/6, where that word finds them.

:- dynamic size/1, word/3, start/2, production/5, lexical/6.
:- table constituent/4.

% nonvar/1 depends on the order of goals, so these run from left to right, and no feature is passed down.
goal :- size(N), start(Category, Wanted), nonvar(N), constituent(Category, Found, 0, N), Found = Wanted.

constituent(Category, Features, I, K) :- production(Category, _, Features, I, K).
constituent(Category, Features, I, K) :- word(Word, I, J), lexical(Word, Category, _, Features, J, K).

% To say why a sentence has no parse.
anywhere(Category, I, K) :- word(_, I, _), nonvar(I), constituent(Category, _, I, K).
