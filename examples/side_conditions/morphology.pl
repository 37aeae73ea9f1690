% The English -s, in full Prolog: with cuts, negation and operations on atoms. See agreement.pl.

inflected(Stem, Stem, bare).
inflected(Word, Stem, marked) :- with_s(Stem, Marked), Word = Marked.

with_s(mouse, mice) :- !.
with_s(Stem, Word) :-
    atom_concat(Front, y, Stem),
    \+ ends_in(Front, [a, e, o, u]),
    !,
    atom_concat(Front, ies, Word).
with_s(Stem, Word) :-
    (   ends_in(Stem, [s, x, z, ch, sh])
    ->  atom_concat(Stem, es, Word)
    ;   atom_concat(Stem, s, Word)
    ).

ends_in(Atom, Endings) :-
    member(Ending, Endings),
    sub_atom(Atom, _, _, 0, Ending).
