% Agreement in number, with a lexicon of stems. inflected/3 is a side condition, from morphology.pl:
%
%     deduction run agreement.pl --side-conditions morphology.pl --goal 'phrase(s, [the, ponies, watch])'

:- dynamic inflected/3.

% Exactly one of the noun and the verb is marked: "ponies watch", "pony watches".
s --> [the], noun(marked), verb(bare).
s --> [the], noun(bare), verb(marked).

noun(Form) --> [Word], { noun_stem(Stem), inflected(Word, Stem, Form) }.
verb(Form) --> [Word], { verb_stem(Stem), inflected(Word, Stem, Form) }.

noun_stem(pony).
noun_stem(mouse).
verb_stem(watch).
verb_stem(try).
