% Finds the items of a program, and every inference that gives one, by tabling.
%
% The order of a body means nothing, so the interpreter chooses: tests first, then the call about which
% most is known. A built-in that lacks a value waits, and is handed to the caller with the answer.
% Only ==, \== and memberchk/2 depend on the order, so a program that has them runs from left to right.

:- module(deduction_inference,
          [ items/5,                    % +Program, +Conditions, +MaxDepth, +Query, -Items
            inferences/2,               % +Item, -Inferences
            held/1,                     % ?SideCondition
            forget/0
          ]).

:- use_module(library(apply)).
:- use_module(library(error), [is_of_type/2]).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(terms), [term_size/2]).
:- use_module(programs).

:- dynamic
    entry/4,                            % Head, Goals, Weight, Instance: leads to a predicate's own clauses
    kind/2,                             % Name/Arity, and one of facts, derived, demanded and side(Module)
    uses/2,                             % Name/Arity, Name/Arity
    strategy/1,
    in_order/0,                         % Some goal depends on what is bound when it runs
    recorded_ground/5,                  % Hash, Head, Waiting, Weight, Instance
    recorded_open/4,                    % Head, Waiting, Weight, Instance
    held/1.

:- table derived/2, condition/2, reaches/2.

%!  items(+Program, +Conditions, +MaxDepth, +Query, -Items)
%   The instances of Query that have a proof, sorted. Conditions is Module:Predicates, the side conditions.
items(Program, Conditions, MaxDepth, Query, Items) :-
    forget,
    nb_setval(deduction_max_depth, MaxDepth),
    compile(Program, Conditions),
    predicate(Query, Predicate),
    (   kind(Predicate, _)
    ->  true
    ;   refuse("~q is not defined.", [Predicate])
    ),
    ( in_order -> Strategies = [ordered] ; Strategies = [plain, open, written] ),
    attempt(Strategies, Query, Found),
    sort(Found, Items).

% Terms may grow without end under one way of calling, and not under another.
attempt([Strategy|Others], Query, Items) :-
    retractall(strategy(_)),
    assertz(strategy(Strategy)),
    catch(findall(Query, answer(Query), Items),
          deduction_limit(Predicate, Limit),
          (   Others == []
          ->  throw(deduction_limit(Predicate, Limit))
          ;   forget_items,
              attempt(Others, Query, Items)
          )).

require_shallow(Atom) :-
    nb_getval(deduction_max_depth, Levels),
    (   term_size(Atom, Cells),
        Cells > 2 * Levels,
        deeper(Atom, Levels)
    ->  predicate(Atom, Predicate),
        nb_setval(deduction_where, Predicate),
        throw(deduction_limit(Predicate, Levels))
    ;   true
    ).

deeper(Term, Levels) :-
    compound(Term),
    (   Levels =:= 0
    ->  true
    ;   Fewer is Levels - 1,
        arg(_, Term, Argument),
        deeper(Argument, Fewer)
    ).

answer(Query) :-
    goal(Query, Query, Goal),
    solve([Goal], Waiting),
    require_ground(Waiting, Query, Query).

require_ground([test(Test, _, Rule)|_], _, Item) :- !,
    refuse_at(rule(Rule), "a variable has no value in ~p, which ~p needs.", [Test, Item]).
require_ground(_, Term, Item) :-
    (   ground(Term)
    ->  true
    ;   predicate(Item, Predicate),
        refuse_at(Predicate, "an item cannot be ground: a variable has no value in a proof of ~p.", [Item])
    ).

% Where is rule(Number) or a predicate. The worker tells it to Python, which knows the files and lines.
refuse_at(Where, Format, Arguments) :-
    nb_setval(deduction_where, Where),
    refuse(Format, Arguments).

derived(Head, Waiting) :-
    require_shallow(Head),
    entry(Head, Goals, Weight, Instance),
    solve(Goals, Waiting),
    require_shallow(Head),
    (   memberchk(failed(Test, Rule), Waiting)
    ->  refuse_at(rule(Rule), "~p cannot be calculated.", [Test])
    ;   ground(Head)
    ->  term_hash(Head, Hash),
        assertz(recorded_ground(Hash, Head, Waiting, Weight, Instance))
    ;   assertz(recorded_open(Head, Waiting, Weight, Instance))
    ).

condition(Module, Atom) :-
    catch(Module:Atom, error(Formal, Context), fault(Atom, error(Formal, Context))),
    (   ground(Atom)
    ->  assertz(held(Atom))
    ;   refuse("the side condition ~p must give each of its arguments a value.", [Atom])
    ).

fault(_, Error) :- Error = error(resource_error(_), _), !, throw(Error).
fault(Atom, Error) :-
    message_to_string(Error, Text),
    refuse("in the side condition ~p: ~w", [Atom, Text]).

%!  inferences(+Item, -Inferences)
%   Weight-Premises for each ground instance of a clause that proves an item which items/5 came across.
inferences(Item, Inferences) :-
    findall(Instance-Weight, instance_for(Item, Weight, Instance), Found),
    sort(Found, Distinct),              % Several calls may have found the same instance.
    maplist(inference, Distinct, Inferences).

inference(instance(_, _, Premises)-Weight, Weight-Premises).

instance_for(Item, Weight, Instance) :-
    predicate(Item, Predicate),
    kind(Predicate, Kind),
    (   Kind == facts
    ->  entry(Item, _, Weight, Instance)
    ;   Kind = side(_)
    ->  Weight = none,
        Instance = instance(0, [], [])
    ;   (   term_hash(Item, Hash),
            recorded_ground(Hash, Item, Goals, Weight, Instance)
        ;   recorded_open(Item, Goals, Weight, Instance)
        ),
        solve(Goals, Waiting),
        require_ground(Waiting, Instance, Item)
    ).

solve([], []) :- !.
solve(Goals, Waiting) :-
    next(Goals, Rank, Goal, Rest),
    (   Rank == 9
    ->  Waiting = Goals
    ;   run(Goal, More),
        append(More, Rest, Remaining),
        solve(Remaining, Waiting)
    ).

% The leftmost goal of the lowest rank.
next([First|Others], Rank, Goal, Rest) :-
    rank(First, Own),
    (   Own > 0,
        ( Own == 9 ; \+ strategy(ordered) ),
        next(Others, Rank, Goal, Remaining),
        Rank < Own
    ->  Rest = [First|Remaining]
    ;   Rank = Own, Goal = First, Rest = Others
    ).

rank(failed(_, _), 9).
rank(test(Test, Needs, _), Rank) :-
    (   \+ ground(Needs) -> Rank = 9
    ;   Test = between(_, _, Value), var(Value) -> Rank = 5
    ;   Rank = 0
    ).
rank(facts(Atom), Rank) :- by_knowledge(Atom, 1, 2, 6, Rank).
rank(derived(Atom, _), Rank) :-
    (   strategy(written) -> Rank = 8
    ;   by_knowledge(Atom, 3, 4, 7, Rank)
    ).
rank(demanded(_, _), 8).
rank(side(_, _), 8).

by_knowledge(Atom, All, Some, None, Rank) :-
    (   ground(Atom) -> Rank = All
    ;   arg(_, Atom, Argument), nonvar(Argument) -> Rank = Some
    ;   Rank = None
    ).

% A calculation that goes wrong is an error only if the rest of its body holds.
run(test(Test, _, Rule), More) :-
    catch((tested(Test), More = []), error(_, _), More = [failed(Test, Rule)]).
run(facts(Atom), []) :- entry(Atom, _, _, _).
run(derived(Atom, Open), More) :-
    (   ( strategy(written) ; strategy(ordered) ) -> derived(Atom, More)
    ;   derived(Open, More), Open = Atom
    ).
run(demanded(Atom, Open), More) :-
    (   strategy(open) -> derived(Open, More), Open = Atom
    ;   derived(Atom, More)
    ).
run(side(Module, Atom), []) :- condition(Module, Atom).

tested(between(Low, High, Value)) :- !,
    ( var(Value) ; integer(Value) ),
    between(Low, High, Value).
tested(is_of_type(string, Term)) :- !, string(Term).
tested(Test) :- call(Test).

compile(program(Inputs, Factors, Written), Module:Conditions) :-
    (   member(rule(_, Atoms, _), Written), member(Atom, Atoms), sees_bindings(Atom),
        predicate(Atom, Name/Arity), functor(Own, Name, Arity), \+ memberchk(rule(Own, _, _), Written),
        \+ memberchk(Name/Arity, Inputs)
    ->  assertz(in_order)
    ;   true
    ),
    findall(Number-Rule, ( nth1(Number, Written, Each), simplified(Factors, Each, Rule) ), Numbered),
    pairs_values(Numbered, Rules),
    forall(member(Predicate, Conditions), assertz(kind(Predicate, side(Module)))),
    forall(( member(Predicate, Inputs) ; member(rule(Head, _, _), Written), predicate(Head, Predicate) ),
           declare(Predicate)),
    exclude(is_fact, Rules, Proper),
    forall(member(Rule, Proper), note_calls(Rule)),
    mark_demanded(Proper),
    maplist(store, Numbered).

sees_bindings(_ == _).
sees_bindings(_ \== _).
sees_bindings(memberchk(_, _)).

% Without its equations, and without the factors that are not supplied. Fails if the body cannot hold.
simplified(Factors, Rule, rule(Head, Body, Weight)) :-
    copy_term(Rule, rule(Head, Atoms, Weight)),
    foldl(simplified_atom(Factors), Atoms, Body, []).

simplified_atom(_, dif(A, B), [A \= B|Rest], Rest) :- !.
simplified_atom(_, A = B, Rest, Rest) :- \+ in_order, !, unify_with_occurs_check(A, B).
simplified_atom(Factors, Atom, Rest, Rest) :- called(Atom, Factor), memberchk(Factor, Factors), !.
simplified_atom(_, Atom, [Atom|Rest], Rest) :- Atom \== fail.

is_fact(rule(Head, [], _)) :- ground(Head).

% The clauses of a predicate are kept in a predicate of their own, so that every argument is indexed.
declare(Predicate) :- kind(Predicate, _), !.
declare(Name/Arity) :-
    assertz(kind(Name/Arity, facts)),
    functor(Head, Name, Arity),
    stored(Head, Goals, Weight, Instance, Stored),
    retractall(Stored),
    assertz((entry(Head, Goals, Weight, Instance) :- Stored)).

stored(Head, Goals, Weight, Instance, deduction_store:Stored) :-
    Head =.. [Name|Arguments],
    atom_concat('clause of ', Name, Own),
    append(Arguments, [Goals, Weight, Instance], All),
    Stored =.. [Own|All].

note_calls(rule(Head, Body, _)) :-
    predicate(Head, Predicate),
    set_kind(Predicate, derived),
    forall(( member(Atom, Body), called(Atom, Callee), \+ built_in(Callee), \+ uses(Predicate, Callee),
             ( kind(Callee, _) ; \+ sees_bindings(Atom) ) ),
           (   kind(Callee, _)
           ->  assertz(uses(Predicate, Callee))
           ;   refuse("~q is not defined.", [Callee])
           )).

set_kind(Predicate, Kind) :-
    retractall(kind(Predicate, _)),
    assertz(kind(Predicate, Kind)).

reaches(From, From).
reaches(From, To) :- reaches(From, Between), uses(Between, To).

% A predicate is `demanded` if its items are ground only when the caller gives some arguments.
mark_demanded(Rules) :-
    findall(Predicate,
            ( member(rule(Head, Body, _), Rules),
              predicate(Head, Predicate),
              kind(Predicate, derived),
              \+ ( bind_all(Body), ground(Head-Body) ),
              set_kind(Predicate, demanded)
            ),
            Marked),
    (   Marked == []
    ->  true
    ;   mark_demanded(Rules)
    ).

bind_all(Body) :-
    (   member(Atom, Body),
        \+ ground(Atom),
        gives_values(Atom)
    ->  numbervars(Atom, 0, _),
        bind_all(Body)
    ;   true
    ).

gives_values(_ is Expression) :- !, ground(Expression).
gives_values(between(Low, High, _)) :- !, ground(Low-High).
gives_values(Atom) :- called(Atom, Predicate), kind(Predicate, Kind), memberchk(Kind, [facts, derived]).

store(Number-Rule) :-
    Rule = rule(Head, Body, Weight),
    body_goals(Body, [], Number-Rule, Goals, Counted),
    term_variables(Counted, Variables),
    include(is_premise, Body, Premises),
    stored(Head, Goals, Weight, instance(Number, Variables, Premises), Stored),
    assertz(Stored).

is_premise(Atom) :-
    predicate(Atom, Predicate),
    kind(Predicate, _).

% A variable that only one once/1 or \= has is its own: it tells no two proofs apart, and needs no value.
body_goals([], _, _, [], []).
body_goals([Atom|After], Before, Number-Rule, [Goal|Goals], [Counted|More]) :-
    Rule = rule(Head, _, _),
    term_variables(Head-Before-After, Elsewhere),
    term_variables(Atom, Variables),
    include(among(Elsewhere), Variables, Shared),
    (   Atom = once(Inner)      -> goal(Inner, Rule, Goal), Counted = Shared
    ;   Atom = (_ \= _)         -> Goal = test(Atom, Shared, Number), Counted = Shared
    ;   Atom = (_ is Needs)     -> Goal = test(Atom, Needs, Number), Counted = Atom
    ;   Atom = between(L, H, _) -> Goal = test(Atom, L-H, Number), Counted = Atom
    ;   is_premise(Atom)        -> goal(Atom, Rule, Goal), Counted = Atom
    ;   ( Atom = (_ = _) ; sees_bindings(Atom) ) -> Goal = test(Atom, [], Number), Counted = Shared
    ;   Goal = test(Atom, Atom, Number), Counted = Atom
    ),
    body_goals(After, [Atom|Before], Number-Rule, Goals, More).

goal(Atom, Caller, Goal) :-
    predicate(Atom, Predicate),
    kind(Predicate, Kind),
    (   Kind == facts -> Goal = facts(Atom)
    ;   Kind = side(Module) -> Goal = side(Module, Atom)
    ;   opened(Atom, Caller, Kind, Open),
        Goal =.. [Kind, Atom, Open]
    ).

% A recursive call without the arguments that it builds or calculates, which could grow for ever.
opened(Atom, Caller, Kind, Open) :-
    (   Caller \== Atom,
        Caller = rule(Head, Body, _),
        predicate(Atom, Callee),
        predicate(Head, Own),
        reaches(Callee, Reached),
        Reached == Own
    ->  Atom =.. [Name|Arguments],
        maplist(open_argument(Kind, Body), Arguments, Opened),
        Open =.. [Name|Opened]
    ;   Open = Atom
    ).

open_argument(_, _, Argument, _) :- compound(Argument), \+ ground(Argument), !.
open_argument(derived, Body, Argument, _) :- member(Result is _, Body), Result == Argument, !.
open_argument(_, _, Argument, Argument).

%!  forget
%   Frees the program and its items.
forget :-
    forget_items,
    forall(retract((entry(_, _, _, _) :- Stored)), retractall(Stored)),
    retractall(in_order),
    retractall(kind(_, _)),
    retractall(uses(_, _)).

forget_items :-
    abolish_module_tables(deduction_inference),
    retractall(recorded_ground(_, _, _, _, _)),
    retractall(recorded_open(_, _, _, _)),
    retractall(held(_)).
