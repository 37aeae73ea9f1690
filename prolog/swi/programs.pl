% Reads programs of the clause language with SWI-Prolog's own reader. Nothing in a file is executed.
%
% A program is program(Inputs, Factors, Rules). The first two are sorted lists of Name/Arity, and a rule
% is rule(Head, Body, Weight), where Body is a list and Weight is a number or `none`.

:- module(deduction_programs,
          [ read_program/2,             % +FileOrFiles, -Program
            read_terms/2,               % +Source, -Terms
            predicate/2,                % +Atom, -Name/Arity
            called/2,                   % +Atom, -Name/Arity
            built_in/1,                 % ?Name/Arity
            among/2,                    % +Variables, +Variable
            refuse/2                    % +Format, +Arguments
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(modules)).

:- multifile prolog:message//1.

prolog:message(deduction(Format, Arguments)) --> [Format-Arguments].

%!  refuse(+Format, +Arguments)
%   Throws an error for people. Variables are written as letters.
refuse(Format, Arguments) :-
    copy_term(Arguments, Shown),
    numbervars(Shown, 0, _),
    throw(deduction(Format, Shown)).

predicate(Atom, Name/Arity) :-
    functor(Atom, Name, Arity).

%!  called(+Atom, -Predicate)
%   The predicate of a body atom, or of the atom inside once/1.
called(once(Atom), Predicate) :- !, predicate(Atom, Predicate).
called(Atom, Predicate) :- predicate(Atom, Predicate).

built_in(Name/2) :- member(Name, [=, \=, is, <, =<, >, >=, =:=, =\=, @<, @=<, @>, @>=, is_of_type]).
built_in(between/3).
built_in(fail/0).
built_in(once/1).

among(Variables, Variable) :-
    member(Other, Variables),
    Other == Variable,
    !.

%!  read_terms(+Source, -Terms)
%   Line-Term for each term of a file, or of text(Text). An op/3 directive holds to the end of it.
read_terms(Source, Terms) :-
    setup_call_cleanup(
        opened(Source, Stream),
        in_temporary_module(Module,
                            op(700, xfx, Module:(::)),
                            deduction_programs:terms(Stream, Module, Terms)),
        close(Stream)).

opened(text(Text), Stream) :- !, open_string(Text, Stream).
opened(File, Stream) :- open(File, read, Stream, [encoding(utf8), bom(true)]).

terms(Stream, Module, Terms) :-
    read_term(Stream, Term, [module(Module), double_quotes(string), term_position(Position)]),
    (   Term == end_of_file,
        at_end_of_stream(Stream)
    ->  Terms = []
    ;   stream_position_data(line_count, Position, Line),
        forall(declared_operator(Term, Priority, Type, Name), op(Priority, Type, Module:Name)),
        Terms = [Line-Term|Rest],
        terms(Stream, Module, Rest)
    ).

declared_operator(Term, Priority, Type, Name) :-
    directive(Term, Directive),
    (   Directive = module(_, Exports)
    ->  member(op(Priority, Type, Names), Exports)
    ;   Directive = op(Priority, Type, Names)
    ),
    listed(Names, Name),
    atom(Name).

directive(Term, Directive) :-
    subsumes_term((:- _), Term),
    Term = (:- Directives),
    listed(Directives, Directive).

%!  listed(+Term, -Element)
%   The elements of a list, or of terms joined by commas.
listed(Term, _) :- var(Term), !, fail.
listed([], _) :- !, fail.
listed([First|Rest], Element) :- !, ( listed(First, Element) ; listed(Rest, Element) ).
listed((First, Rest), Element) :- !, ( listed(First, Element) ; listed(Rest, Element) ).
listed(Element, Element).

%!  read_program(+Files, -Program)
read_program(Files, program(Inputs, Factors, Rules)) :-
    findall(Term, (listed(Files, File), read_terms(File, Terms), member(_-Term, Terms)), All),
    findall(Input, (member(Term, All), declared_input(Term, Input)), Declared),
    sort(Declared, Inputs),
    findall(Rule, (member(Term, All), translated(Term, Rule)), Translated),
    partition(catch_all(Inputs), Translated, CatchAlls, Own),
    with_library(Inputs, Own, Rules),
    findall(Factor,
            ( member(rule(Head, _, _), CatchAlls),
              predicate(Head, Factor),
              \+ memberchk(rule(Head, _, _), Rules)
            ),
            Optional),
    sort(Optional, Factors).

% What a program calls and lacks is a type test, or comes from prolog/library/lists.pl.
with_library(Inputs, Written, Rules) :-
    findall(Predicate, (member(rule(Head, _, _), Written), predicate(Head, Predicate)), Defined, Inputs),
    sort(Defined, Known),
    findall(rule(Head, Body, Weight),
            ( member(rule(Head, Atoms, Weight), Written), maplist(standing_for(Known), Atoms, Body) ),
            Own),
    module_property(deduction_programs, file(Here)),
    absolute_file_name('../library/lists.pl', File, [relative_to(Here)]),
    read_terms(File, Terms),
    findall(Rule, (member(_-Term, Terms), translated(Term, Rule)), Library),
    include(borrowed(Known, Own), Library, Called),
    append(Own, Called, Callers),
    include(borrowed(Known, Callers), Library, Borrowed),
    append(Own, Borrowed, Rules).

borrowed(Known, Callers, rule(Head, _, _)) :-
    predicate(Head, Predicate),
    \+ memberchk(Predicate, Known),
    member(rule(_, Body, _), Callers),
    member(Atom, Body),
    called(Atom, Predicate).

standing_for(Known, Atom, Atom) :- predicate(Atom, Predicate), memberchk(Predicate, Known), !.
standing_for(_, length(List, Length), proper_length(List, Length)) :- !.
standing_for(_, memberchk(Element, List), once(member(Element, List))) :- !.
standing_for(_, is_list(Term), is_of_type(list, Term)) :- !.
standing_for(_, Atom, is_of_type(Type, Term)) :-
    Atom =.. [Type, Term],
    memberchk(Type, [atom, integer, float, number, string, atomic, compound]),
    !.
standing_for(_, Atom, Atom).

declared_input(Term, Name/Arity) :-
    directive(Term, dynamic(Indicators)),
    listed(Indicators, Indicator),
    (   Indicator = Name//Written
    ->  Arity is Written + 2
    ;   Indicator = Name/Arity
    ).

catch_all(Inputs, rule(Head, [], none)) :-
    Head =.. [Name|Arguments],
    Arguments \== [],
    term_variables(Head, Variables),
    Variables == Arguments,
    length(Arguments, Arity),
    memberchk(Name/Arity, Inputs).

%!  translated(+Term, -Rule)
%   One rule for each way through the alternatives of a clause or a grammar rule.
translated(Term, _) :- \+ callable(Term), !, refuse("~p is not a clause.", [Term]).
translated((:- _), _) :- !, fail.
translated((Left :- Body), rule(Head, Atoms, Weight)) :- !,
    weighted(Left, Head, Weight),
    phrase(goals(Body), Atoms).
translated((Left --> Body), rule(Head, Atoms, Weight)) :- !,
    weighted(Left, Nonterminal, Weight),
    extended(Nonterminal, From, To, Head),
    phrase(words(Body, From, To), Atoms).
translated(Left, rule(Head, [], Weight)) :-
    weighted(Left, Head, Weight).

weighted(::(Expression, Head), Head, Weight) :- !, Weight is Expression.
weighted(Head, Head, none).

goals(Goal) --> { \+ callable(Goal), refuse("~p is not a goal.", [Goal]) }.
goals((A, B)) --> !, goals(A), goals(B).
goals(Goal) --> { alternatives(Goal, A, B) }, !, ( goals(A) ; goals(B) ).
goals(true) --> !.
goals(false) --> !, [fail].
goals(A == B) --> !, [A = B].
goals(A \== B) --> !, [A \= B].
goals(dif(A, B)) --> !, [A \= B].
goals(phrase(Nonterminal, Words)) --> !, goals(phrase(Nonterminal, Words, [])).
goals(phrase(Nonterminal, Words, Rest)) --> !, { extended(Nonterminal, Words, Rest, Atom) }, [Atom].
goals(Atom) --> [Atom].

words(Body, _, _) --> { var(Body), refuse("a variable is not a part of a grammar rule.", []) }.
words((A, B), From, To) --> !, words(A, From, Middle), words(B, Middle, To).
words(Body, From, To) --> { alternatives(Body, A, B) }, !, ( words(A, From, To) ; words(B, From, To) ).
words({Goals}, At, At) --> !, goals(Goals).
words(Text, From, To) --> { string(Text) }, !, { string_codes(Text, Codes), append(Codes, To, From) }.
words(Words, From, To) --> { is_list(Words) }, !, { append(Words, To, From) }.
words(Nonterminal, From, To) --> { extended(Nonterminal, From, To, Atom) }, [Atom].

alternatives((A ; B), A, B).
alternatives('|'(A, B), A, B).

extended(Nonterminal, From, To, Atom) :-
    Nonterminal =.. Parts,
    append(Parts, [From, To], Longer),
    Atom =.. Longer.
