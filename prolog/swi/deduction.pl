% Deduction in plain SWI-Prolog: values in a semiring, and the checking of certificates.
%
%     $ swipl prolog/swi/deduction.pl
%     ?- value('schemata/split_head.pl', [size(2), arc(0, 1), 0.5 :: arc(1, 2)], real, goal, Value).
%     Value = 0.5.

:- module(deduction,
          [ value/4,                    % +Files, +Semiring, ?Goal, -Value
            value/5,                    % +Files, +Facts, +Semiring, ?Goal, -Value
            op(700, xfx, ::)
          ]).

:- reexport(checker, [check_certificate/1, check_certificate/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(inference).
:- use_module(programs).
:- use_module(semirings).
:- use_module(values).

:- meta_predicate with_flags(+, 0).
:- multifile prolog:message//1.

prolog:message(deduction_limit(Predicate, Levels)) -->
    ['~q keeps growing: a term is more than ~D levels deep. '-[Predicate, Levels]],
    ['Bound the rule or, if the program is finite, raise max_depth (--max-depth).'].
prolog:message(deduction_limit(max_answers_for_subgoal)) -->
    !,
    ['the items keep growing. Bound the rule or, if the program is finite, raise max_items (--max-items).'].
prolog:message(deduction_limit(_)) -->
    ['the items keep growing: a term may have at most 100,000 parts.'].

%!  value(+Files, +Semiring, ?Goal, -Value) is nondet.
%!  value(+Files, +Facts, +Semiring, ?Goal, -Value) is nondet.
%   Each instance of Goal whose value is not zero, in the program of a file or a list of files.
%   Facts is a list of Fact or Weight :: Fact, which are added to it.
value(Files, Semiring, Goal, Value) :-
    value(Files, [], Semiring, Goal, Value).

value(Files, Facts, Semiring, Goal, Value) :-
    read_program(Files, program(Inputs, Optional, Own)),
    maplist(fact_rule, Facts, Given),
    append(Own, Given, Rules),
    exclude(supplied(Given), Optional, Factors),
    Program = program(Inputs, Factors, Rules),
    call_cleanup(answers(Program, user:[], limits(2_000_000, 500), Semiring, Goal, Answers), forget),
    member(Goal-Value, Answers).

fact_rule(Weight :: Fact, rule(Fact, [], Number)) :- !, Number is Weight.
fact_rule(Fact, rule(Fact, [], none)).

supplied(Rules, Predicate) :-
    member(rule(Head, _, _), Rules),
    predicate(Head, Predicate).

%!  answers(+Program, +Conditions, +Limits, +Semiring, +Query, -Answers)
%   Item-Value for each instance of Query. The items stay until forget/0.
:- public answers/6.
answers(Program, Conditions, limits(MaxItems, MaxDepth), Semiring, Query, Answers) :-
    (   ( Semiring == boolean ; atom(Semiring), semiring(Semiring, _, _, _) )
    ->  true
    ;   refuse("~p is none of boolean, count, real, viterbi, log, max_plus and min_plus.", [Semiring])
    ),
    with_flags([ occurs_check = true,
                 max_table_subgoal_size = 100_000,   max_table_subgoal_size_action = error,
                 max_table_answer_size = 100_000,    max_table_answer_size_action = error,
                 max_answers_for_subgoal = MaxItems, max_answers_for_subgoal_action = error
               ],
               catch(items(Program, Conditions, MaxDepth, Query, Items),
                     error(resource_error(tripwire(Wire, _)), _),
                     throw(deduction_limit(Wire)))),
    (   Semiring == boolean
    ->  findall(Item-true, member(Item, Items), Answers)
    ;   with_flags([float_overflow = infinity, float_zero_div = infinity], values(Semiring, Items, All)),
        semiring(Semiring, Zero, _, _),
        findall(Item-Value, (member(Item-Value, All), Value =\= Zero), Answers)
    ).

with_flags([], Goal) :- once(Goal).
with_flags([Flag = Value|Flags], Goal) :-
    (   current_prolog_flag(Flag, Old)
    ->  true
    ;   Old = infinite
    ),
    setup_call_cleanup(set_prolog_flag(Flag, Value), with_flags(Flags, Goal), set_prolog_flag(Flag, Old)).
