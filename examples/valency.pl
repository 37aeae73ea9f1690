% Valency by split head automata. A state is the list of the dependents that a word still needs on one
% side, nearest first, so "gave" takes exactly two objects. A bilexical grammar would allow any number.

formalism(head_automata).

% entry(Word, Category, FirstLeftState, FirstRightState)
entry(slept, verb, [nsubj-noun], [may(obl-prep)]).
entry(gave,  verb, [nsubj-noun], [iobj-noun, obj-noun, may(obl-prep)]).
entry(saw,   verb, [nsubj-noun], [obj-noun, may(obl-prep)]).
entry('Sandy', noun, [], []).
entry(Noun,  noun, [may(amod-adj), det-det], [may(nmod-prep)]) :- noun(Noun).
entry(with,  prep, [], [pobj-noun]).
entry(old,   adj,  [], []).
entry(the,   det,  [], []).
entry(a,     det,  [], []).

noun(dog). noun(bone). noun(telescope).

root(verb).

% left(State, Category, NextState, Label), and the same on the right.
left(State, Category, Next, Label)  :- takes(State, Category, Next, Label).
right(State, Category, Next, Label) :- takes(State, Category, Next, Label).

% A slot is filled once. One marked `may` is filled any number of times, or passed.
takes([Label-Category|Rest], Category, Rest, Label).
takes([may(Label-Category)|Rest], Category, [may(Label-Category)|Rest], Label).
takes([may(_)|Rest], Category, Next, Label) :- takes(Rest, Category, Next, Label).

final([]).
final([may(_)|Rest]) :- final(Rest).
