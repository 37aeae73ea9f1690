% Runs a program as plain Prolog, for the constructs that inference.pl does not know. The caller has made
% sure that no rule can reach a side effect.

:- module(deduction_plain,
          [ plain_answers/6             % +Rules, +Inputs, +Tables, +Limits, +Query, -Answers
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(modules)).
:- use_module(deduction, []).

plain_answers(Rules, Inputs, Tables, limits(MaxItems, _), Query, Answers) :-
    call_cleanup(
        in_temporary_module(Module,
                            deduction_plain:define(Module, Rules, Inputs, Tables),
                            deduction_plain:answers(Module, MaxItems, Query, Answers)),
        abolish_all_tables).

% Tables with modes can only be declared in a text that is being loaded.
define(Module, Rules, Inputs, Tables) :-
    with_output_to(string(Text),
                   ( forall(member(Input, Inputs), say((:- dynamic(Input)))),
                     forall(member(Table, Tables), say((:- table(Table)))),
                     forall(nth1(Number, Rules, Rule), ( clause_for(Rules, Number, Rule, Clause), say(Clause) ))
                   )),
    setup_call_cleanup(
        ( open_string(Text, Stream), style_check(-discontiguous), style_check(-singleton) ),
        load_files(Module:Module, [stream(Stream), silent(true)]),
        close(Stream)).

say(Term) :- write_term(Term, [quoted(true), ignore_ops(true), fullstop(true), nl(true)]).

clause_for(Rules, Number, rule(Head, Atoms, _), Clause) :-
    (   ( predicate_property(system:Head, system) ; Head = (_ => _) ; Head = (?- _) ; Head = _:_ )
    ->  nb_setval(deduction_where, rule(Number)),
        functor(Head, Name, Arity),
        throw(deduction("SWI-Prolog lets no file define ~q.", [Name/Arity]))
    ;   memberchk(Head, [term_expansion(_, _), goal_expansion(_, _), term_expansion(_, _, _, _),
                         goal_expansion(_, _, _, _), end_of_file])
    ->  nb_setval(deduction_where, rule(Number)),
        throw(deduction("this predicate would change how SWI-Prolog reads the others.", []))
    ;   Atoms == []
    ->  Clause = Head
    ;   foldl(conjoined(Rules), Atoms, true, Body),
        Clause = (Head :- catch(Body, error(Formal, Context), deduction_plain:fault(Number, Formal, Context)))
    ).

conjoined(Rules, Atom, Before, (Before, Goal)) :- written(Rules, Atom, Goal).

% The goals that loading has renamed. A filter holds for every answer of its atom.
written(Rules, proper_length(List, Length), length(List, Length)) :-
    \+ memberchk(rule(proper_length(_, _), _, _), Rules),
    !.
written(Rules, once(Atom), Atom) :- ( Atom \= member(_, _) ; \+ \+ memberchk(rule(Atom, _, _), Rules) ), !.
written(_, Atom, Atom).

:- public fault/3.
fault(Number, Formal, Context) :-
    (   nb_getval(deduction_where, nowhere)
    ->  nb_setval(deduction_where, rule(Number))
    ;   true
    ),
    throw(error(Formal, Context)).

answers(Module, MaxItems, Query, Answers) :-
    deduction:with_flags(
        [ max_table_subgoal_size = 100_000,   max_table_subgoal_size_action = error,
          max_table_answer_size = 100_000,    max_table_answer_size_action = error,
          max_answers_for_subgoal = MaxItems, max_answers_for_subgoal_action = error
        ],
        findall(Query, Module:Query, Answers)).
