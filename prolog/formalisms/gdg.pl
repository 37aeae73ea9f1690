% The parser for Generative Dependency Grammar (Nasr and Rambow 2004, section 4): CKY, with the right
% side of each rule as a finite-state machine. States, symbols and categories are numbers.
%
% The grammar:
%   start(Category)          a sentence may have this category
%   move(Q, Symbol, R)       a transition
%   final(Q, Category)       a rule for the category may end in state Q
%   fits(Category, Symbol)   a phrase of the category may stand for the symbol
% The sentence, whose positions run from 0 to N:
%   size(N)
%   token(Symbol, I, J)      the word between I and J may stand for the symbol
%   initial(Q, I)            a rule may begin in state Q at I

:- dynamic start/1, move/3, final/2, fits/2, size/1, token/3, initial/2.
:- table constituent/3, empty/1, prefix/3, waiting/4.

goal :- size(N), start(C), constituent(C, 0, N).

constituent(C, I, J) :- prefix(Q, I, J), final(Q, C), I < J.

% A rule without a head may match no words at all. Such a phrase is no part of a tree.
empty(C) :- prefix(Q, 0, 0), final(Q, C).

% The words from I to J lead to state Q.
prefix(Q, I, I) :- initial(Q, I).
prefix(Q, I, K) :- waiting(Q, Symbol, I, J), token(Symbol, J, K).
prefix(Q, I, K) :- waiting(Q, Symbol, I, J), fits(C, Symbol), constituent(C, J, K).
prefix(Q, I, J) :- empty(C), fits(C, Symbol), waiting(Q, Symbol, I, J).

% They do if the symbol comes next.
waiting(R, Symbol, I, J) :- prefix(Q, I, J), move(Q, Symbol, R).
