% The parser for pseudo-projective dependency grammars (Kahane, Nasr and Rambow 1998, section 5).
%
% It builds the projective tree of linear governors. An item carries Open, the multiset of lifting
% conditions of the dependents that its words lack, and Lifted, the multiset of the kinds of its own linear
% dependents that have no syntactic governor yet. States, categories, patterns, conditions and kinds are
% numbers. A multiset is a sorted list of Member-Count.
%
% The grammar, with one finite-state machine for the order and dependency rules of each category:
%   start(Category)
%   head(Q, Category, R)            the transition for the head itself
%   local(Q, Pattern, Label, R)     for a dependent that is both linear and syntactic
%   lifted(Q, Pattern, Kind, R)     for one that is only linear
%   gap(Q, Condition, R)            for one that is only syntactic, and so has no width
%   final(Q, Category)
%   fits(Category, Pattern)
%   climbs(Condition, Category, Next)    the lifting path may go on through a word of the category
%   lands(Condition, Category, Kind)     it may end at one, which has a lifted dependent of this kind
% The sentence, whose positions run from 0 to N:
%   size(N)
%   word(Category, I, J)
%   initial(Q, I)                   a machine may begin in state Q at I
%   supply(Member, Count)           so many words could answer to a condition or a kind
%   liftable(I, Before, After)      so many words on each side of I could answer to any

:- dynamic start/1, head/3, local/4, lifted/4, gap/3, final/2, fits/2, climbs/3, lands/3.
:- dynamic size/1, word/3, initial/2, supply/2, liftable/3.
:- table tree/4, linking/5, dependent/4, prefix/5, reached/5, waiting/6.

goal :- size(N), start(C), tree(C, [], 0, N).

% Once every lifted dependent has its governor, the other conditions move up.
tree(C, Open, I, J) :- linking(C, Below, [], I, J), climb(Below, C, Open).

linking(C, Open, Lifted, I, J) :- prefix(Q, Open, Lifted, I, J), final(Q, C).
linking(C, Open, Lifted, I, J) :-
    linking(C, Open0, Lifted0, I, J), lands(Condition, C, Kind),
    take(Kind, Lifted0, Lifted), take(Condition, Open0, Open).

dependent(Pattern, Open, I, J) :- tree(D, Open, I, J), fits(D, Pattern).

% The words from I to J lead to state Q.
prefix(Q, Open, Lifted, I, J) :- reached(Q, Open, Lifted, I, J), fillable(Open, Lifted, I, J).

reached(Q, [], [], I, I) :- initial(Q, I).
reached(R, Open, Lifted, I, K) :- prefix(Q, Open, Lifted, I, J), head(Q, C, R), word(C, J, K).
reached(R, Open, Lifted, I, J) :-
    prefix(Q, Open0, Lifted, I, J), gap(Q, Condition, R), supply(Condition, _),
    sum([Condition-1], Open0, Open).
reached(R, Open, Lifted, I, K) :-
    waiting(R, Pattern, Open0, Lifted, I, J), dependent(Pattern, Open1, J, K), sum(Open0, Open1, Open).

% They do if a dependent of the pattern comes next.
waiting(R, Pattern, Open, Lifted, I, J) :- prefix(Q, Open, Lifted, I, J), local(Q, Pattern, _Label, R).
waiting(R, Pattern, Open, Lifted, I, J) :-
    prefix(Q, Open, Lifted0, I, J), lifted(Q, Pattern, Kind, R), supply(Kind, _),
    sum([Kind-1], Lifted0, Lifted).

% Each gap needs a word of its own: one that is lifted to this head, or one outside the span.
fillable([], _, _, _).
fillable([X|Xs], Lifted, I, J) :-
    total([X|Xs], Gaps), total(Lifted, Inside), liftable(I, Before, _), liftable(J, _, After),
    Gaps =< Before + Inside + After.

climb([], _, []).
climb([X-M|Xs], C, Open) :- climbs(X, C, Y), climb(Xs, C, Ys), sum([Y-M], Ys, Open).

% No count exceeds the supply, so a sentence has polynomially many multisets.
sum([], Ys, Ys).
sum([X|Xs], [], [X|Xs]).
sum([X-M|Xs], [Y-N|Ys], [X-M|Zs]) :- X < Y, sum(Xs, [Y-N|Ys], Zs).
sum([X-M|Xs], [Y-N|Ys], [Y-N|Zs]) :- X > Y, sum([X-M|Xs], Ys, Zs).
sum([X-M|Xs], [X-N|Ys], [X-K|Zs]) :- K is M + N, supply(X, Most), K =< Most, sum(Xs, Ys, Zs).

total([], 0).
total([_-M|Xs], K) :- total(Xs, N), K is M + N.

take(X, [X-1|Xs], Xs).
take(X, [X-M|Xs], [X-N|Xs]) :- M > 1, N is M - 1.
take(X, [Y-M|Xs], [Y-M|Ys]) :- Y < X, take(X, Xs, Ys).
