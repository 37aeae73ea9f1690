% The step `induct` of a certificate, with its side conditions numbered as in docs/reference/certificates.md.
%
% The context is sides(Old, New, Same, Meanings, Invariants): both programs, the predicates that they share,
% and Predicate-Rules for each predicate that has an equation. A branch is branch(Rule, Steps, Recursive).
% Recursive is `guarded` if the clause reads an input, and else `true` once it has called its own predicate.
% No program can call ::/2, which marks a new predicate or a weight in a body.

:- module(deduction_induction,
          [ inducted/4                  % +Program, +Goals, +Assumed, +Step
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(instances).
:- use_module(programs).
:- use_module(rules).

inducted(Old, Goals, Assumed, induct(New, Shared, Meant, Claimed, Equations)) :-
    New = program(Inputs, _, Rules),
    append(Shared, Inputs, Same),
    reachable(Rules, Goals, Needed),
    forall(( member(Predicate, Needed), memberchk(Predicate, Same) ),                         % 1
           require(unchanged(Predicate, Old, New, Same), "~q is not the same in both programs."-[Predicate])),
    findall(Predicate, member(equation(Predicate, _, _), Equations), Proved),
    forall(member(Predicate, Proved),                                                         % 2
           require(( \+ memberchk(Predicate, Same), rules_of(Rules, Predicate, [_|_]) ),
                   "only a new predicate has an equation."-[])),
    forall(member(Goal, Goals),
           require(( memberchk(Goal, Same) ; memberchk(Goal, Proved) ), "~q needs an equation."-[Goal])),
    forall(member(Meaning, Meant),
           require(is_meaning(Meaning, Old, Goals, Proved), "a meaning is not allowed."-[])),
    maplist(meanings(Goals, Meant), Proved, Meanings),
    findall(Invariant, assumption(Old, Assumed, Invariant), Assumptions),
    append(Assumptions, Claimed, Invariants),
    Sides = sides(Old, New, Same, Meanings, Invariants),
    forall(member(Invariant, Claimed),                                                        % 3
           require(is_invariant(Old, Assumptions, Invariant), "an invariant is not allowed."-[])),
    forall(member(Invariant, Claimed),
           require(holds(Sides, Invariant), "an invariant need not hold of every item."-[])),
    forall(member(Equation, Equations), checked(Sides, Equation)).

unchanged(Predicate, Old, program(Inputs, Factors, Rules), Same) :-
    Old = program(OldInputs, OldFactors, OldRules),
    (   defined(Old, Predicate)
    ->  alike(Predicate, OldInputs, Inputs),
        alike(Predicate, OldFactors, Factors)
    ;   true
    ),
    rules_of(OldRules, Predicate, Ours),
    rules_of(Rules, Predicate, Theirs),
    foldl(taken_from, Ours, Theirs, []),
    forall(( member(rule(_, Body, _), Theirs), member(Atom, Body), called(Atom, Callee) ),
           ( built_in(Callee) ; memberchk(Callee, Same) )).

taken_from(Rule, Rules, Rest) :-
    select(Other, Rules, Rest),
    same_rule(Rule, Other),
    !.

alike(Element, First, Second) :-
    ( memberchk(Element, First) -> memberchk(Element, Second) ; \+ memberchk(Element, Second) ).

defined(program(Inputs, _, Rules), Predicate) :-
    once(( memberchk(Predicate, Inputs) ; rules_of(Rules, Predicate, [_|_]) )).

is_meaning(rule(Head, Body, _), Old, Goals, Proved) :-
    predicate(Head, Predicate),
    memberchk(Predicate, Proved),
    \+ memberchk(Predicate, Goals),
    forall(( member(Atom, Body), called(Atom, Callee) ), ( built_in(Callee) ; defined(Old, Callee) )).

meanings(Goals, Meant, Name/Arity, Name/Arity-Rules) :-
    (   memberchk(Name/Arity, Goals)
    ->  functor(Goal, Name, Arity),
        Rules = [rule(Goal, [Goal], none)]
    ;   rules_of(Meant, Name/Arity, Rules)
    ).

assumption(program(Inputs, Factors, Rules), Assumed, rule(Head, Tests, none)) :-
    member(Name/Arity-Number, Assumed),
    memberchk(Name/Arity, Inputs),
    \+ memberchk(Name/Arity, Factors),
    rules_of(Rules, Name/Arity, []),
    functor(Head, Name, Arity),
    arg(Number, Head, Value),
    (   Name/Arity == size/1
    ->  Tests = [is_of_type(integer, Value), Value >= 0]
    ;   Tests = [is_of_type(integer, Value)]
    ).

is_invariant(program(Inputs, _, Rules), Assumptions, rule(Head, Tests, _)) :-
    predicate(Head, Predicate),
    \+ memberchk(Predicate, [size/1|Inputs]),
    rules_of(Rules, Predicate, [_|_]),
    partition(subsumes_term(size(_)), Tests, Sizes, Others),
    ( Sizes == [] ; memberchk(rule(size(_), _, _), Assumptions) ),
    forall(( member(Test, Others), predicate(Test, Own) ), built_in(Own)),
    term_variables(Head-Sizes, Allowed),
    term_variables(Others, Variables),
    maplist(among(Allowed), Variables).

holds(Sides, Invariant) :-
    Sides = sides(program(_, _, Rules), _, _, _, Invariants),
    forall(( member(Rule, Rules),
             copy_term(Invariant, rule(Head, Tests, _)),
             sized(Sides, Rule, rule(Own, Body, _)),
             unify_with_occurs_check(Head, Own),
             instances(rule(Head, Body, none), Invariants, Before)
           ),
           ( append(Body, Tests, Tested),
             instances(rule(Head, Tested, none), Invariants, After),
             same_instances(Before, After)
           )).

checked(Sides, equation(Predicate, NewMoves, OldMoves)) :-
    Sides = sides(_, program(_, _, Rules), _, Meanings, _),
    rules_of(Rules, Predicate, Own),
    maplist(over_old(Sides), Own, Over),
    memberchk(Predicate-Meant, Meanings),
    maplist(marked, Meant, Marked),
    maplist(root(Sides), Over, NewRoots),
    maplist(root(Sides), Marked, OldRoots),
    require(( moved(NewMoves, Sides, Predicate, NewRoots, Kept),                              % 4
              forall(member(leaf(Move, _, _), Kept), Move == keep),
              moved(OldMoves, Sides, Predicate, OldRoots, Matched)
            ),
            "the moves of ~q do not fit its clauses."-[Predicate]),
    require(( maplist(partner(Kept), Matched, Numbers), is_set(Numbers), same_length(Numbers, Kept) ),  % 5
            "the two sides of ~q do not have the same clauses."-[Predicate]).

root(Sides, Rule, branch(Sized, 0, Recursive)) :-
    Sides = sides(_, program(Inputs, _, _), _, _, _),
    Rule = rule(_, Body, _),
    (   member(Atom, Body), predicate(Atom, Input), Input \== size/1, memberchk(Input, Inputs)
    ->  Recursive = guarded
    ;   Recursive = false
    ),
    sized(Sides, Rule, Sized).

partner(Kept, leaf(Move, branch(_, OldSteps, _), Ours), Number) :-
    subsumes_term(match(_, _), Move),
    Move = match(Number, Order),
    integer(Number),
    split_at(Number, Kept, _, leaf(_, branch(_, NewSteps, Recursive), Theirs), _),
    ordered(Ours, Order, Ordered),
    same_instances(Ordered, Theirs),
    require(( Recursive \== true ; OldSteps > NewSteps ), "a predicate could be defined by itself."-[]).  % 6

% Each move takes the first branch that is pending, and puts its results first.
moved([], _, _, [], []).
moved([Move|Moves], Sides, Owner, [Branch|Pending], Leaves) :-
    nonvar(Move),
    Sides = sides(_, _, _, _, Invariants),
    Branch = branch(Rule, _, _),
    (   Move = unfold(Position)
    ->  integer(Position),
        unfolded(Sides, Owner, Branch, Position, Results),
        Leaves = Rest
    ;   Move = split(Names, Test)
    ->  copy_term(Names-Test, Copy),
        split(Branch, Copy, Results),
        Leaves = Rest
    ;   Move == dead
    ->  \+ instances(Rule, Invariants, _),
        Results = [],
        Leaves = Rest
    ;   instances(Rule, Invariants, Instances),
        Results = [],
        Leaves = [leaf(Move, Branch, Instances)|Rest]
    ),
    !,
    append(Results, Pending, Next),
    moved(Moves, Sides, Owner, Next, Rest).

unfolded(Sides, Owner, branch(Rule, Steps, Recursive), Position, Results) :-
    Sides = sides(program(Inputs, _, OldRules), program(_, _, NewRules), _, Meanings, _),
    Rule = rule(_, Body, _),
    atom_at(Body, Position, Atom),
    (   Atom = ::(new, Inner)
    ->  predicate(Inner, Predicate),
        Taken = Steps,
        (   memberchk(Predicate-Meant, Meanings)
        ->  maplist(marked, Meant, Callees),
            ( Recursive == false, calls(NewRules, Predicate, Owner) -> Calls = true ; Calls = Recursive )
        ;   rules_of(NewRules, Predicate, Own),
            maplist(over_old(Sides), Own, Callees),
            Calls = Recursive
        )
    ;   predicate(Atom, Predicate),
        \+ memberchk(Predicate, Inputs),
        rules_of(OldRules, Predicate, Own),
        Own \== [],
        maplist(weighed, Own, Callees),
        Taken is Steps + 1,
        Calls = Recursive
    ),
    findall(branch(Result, Taken, Calls),
            ( member(Callee, Callees), resolvent(Rule, Position, Callee, Result) ),
            Results).

calls(Rules, Caller, Callee) :-
    reachable(Rules, [Caller], Reached),
    memberchk(Callee, Reached).

split(branch(Rule, Steps, Recursive), Names-Test, Results) :-
    term_variables(Names-Test, Distinct),
    Distinct == Names,
    term_variables(Rule, Names),
    compound(Test),
    Test =.. [Name, A, B],
    member(Pair, [(=)-(\=), (<)-(>=), (=<)-(>), (=:=)-(=\=), (@<)-(@>=), (@=<)-(@>)]),
    ( Pair = Name-Other ; Pair = Other-Name ),
    !,
    Opposite =.. [Other, A, B],
    Rule = rule(Head, Body, Weight),
    private(Rule, Count),
    findall(branch(rule(Head, Tested, Weight), Steps, Recursive),
            ( member(Case, [Test, Opposite]),
              append(Body, [Case], Tested),
              require_private(rule(Head, Tested, Weight), Count)
            ),
            Results).

sized(sides(_, _, _, _, Invariants), rule(Head, Body, Weight), rule(Head, Sized, Weight)) :-
    (   memberchk(rule(size(_), _, _), Invariants)
    ->  append(Body, [size(_)], Sized)
    ;   Sized = Body
    ).

% A new rule, in which the new predicates are marked. A filter gets the old name at once.
over_old(Sides, rule(Head, Body, Weight), Marked) :-
    predicate(Head, Caller),
    maplist(atom_over_old(Sides, Caller), Body, Atoms),
    marked(rule(Head, Atoms, Weight), Marked).

atom_over_old(sides(_, program(_, _, Rules), Same, Meanings, _), Caller, Atom, Result) :-
    called(Atom, Predicate),
    (   ( built_in(Predicate) ; memberchk(Predicate, Same) )
    ->  Result = Atom
    ;   Atom = once(Inner)
    ->  require(( memberchk(Predicate-[Meaning], Meanings),
                  \+ calls(Rules, Predicate, Caller),
                  renaming(Meaning),
                  copy_term(Meaning, rule(Inner, [Renamed], _))
                ),
                "a filter calls ~q, so it must be shared, or only be renamed."-[Predicate]),
        Result = once(Renamed)
    ;   Result = ::(new, Atom)
    ).

renaming(rule(Head, [Meant], none)) :-
    predicate(Meant, Predicate),
    \+ built_in(Predicate),
    Head =.. [_|Ours],
    Meant =.. [_|Theirs],
    term_variables(Head, Variables),
    Variables == Ours,
    same_length(Ours, Theirs),
    maplist(among(Theirs), Ours).

marked(Rule, rule(::(new, Head), Body, none)) :-
    weighed(Rule, rule(Head, Body, none)).

weighed(rule(Head, Body, none), rule(Head, Body, none)) :- !.
weighed(rule(Head, Body, Weight), rule(Head, Weighed, none)) :-
    (   abs(Weight) < inf,
        Weight =:= truncate(Weight)
    ->  Value is truncate(Weight)
    ;   Value = Weight
    ),
    append(Body, [::(weight, Value)], Weighed).
