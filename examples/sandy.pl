% The projective bilexical dependency grammar of Johnson (2007), figure 1.
%
% root(Word): Word may head a sentence.
% left(Head, Dependent), right(Head, Dependent): Head may govern Dependent on that side.
% A last argument, which may be left out, names the relation.

formalism(bilexical).

root(gave).

left(gave, 'Sandy', nsubj).
left(dog,  the,     det).
left(bone, a,       det).

right(gave, dog,  iobj).
right(gave, bone, obj).
