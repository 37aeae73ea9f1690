% The steps of a certificate and their side conditions, numbered as in docs/reference/certificates.md.
%
% A state is state(fixed(Goals, Inputs, Factors, Attached, Assumed), Clauses, Definitions).
% A clause or a definition is Measure-Rule. No two of them share a variable, and they are copied before
% anything is unified with them.

:- module(deduction_steps,
          [ start/4,                    % +Program, +Goals, +Assumed, -State
            step/3,                     % +Step, +State, -State
            program_of/2,               % +State, -Program
            same_program/2              % +Program, +Program
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(induction).
:- use_module(programs).
:- use_module(rules).
:- use_module(slash).

start(Program, Goals, Assumed, State) :-
    require(Goals \== [], "a certificate needs a goal."-[]),
    restarted(state(fixed(Goals, _, _, [], Assumed), _, _), Program, State).

% The measures and the definitions start again from a program.
restarted(state(fixed(Goals, _, _, Attached, Assumed), _, _), program(Inputs, Factors, Rules), State) :-
    forall(member(Goal, Goals), require(\+ memberchk(Goal, Inputs), "the goal ~q is an input."-[Goal])),
    findall(1-Rule, member(Rule, Rules), Clauses),
    map_list_to_pairs(head_predicate, Clauses, Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Only, (member(Predicate-[Only], Groups), \+ memberchk(Predicate, Inputs)), Definitions),
    settled(state(fixed(Goals, Inputs, Factors, Attached, Assumed), Clauses, Definitions), State).

program_of(state(fixed(_, Inputs, Factors, _, _), Clauses, _), program(Inputs, Factors, Rules)) :-
    pairs_values(Clauses, Rules).

%!  step(+Step, +Before, -After)
step(Step, Before, After) :-
    applied(Step, Before, Changed),
    settled(Changed, After).

% What must hold after every step.
settled(state(Fixed, Clauses, Definitions), state(Fixed, Clauses, Kept)) :-
    known(state(Fixed, Clauses, _), Known),
    Fixed = fixed(Goals, _, _, _, _),
    forall(( member(Needed, Goals) ; member(Clause, Clauses), calls(Clause, Needed) ),
           require(available(Known, Needed), "~q is needed and has no clause."-[Needed])),
    include(intact(Known), Definitions, Kept).

intact(Known, Definition) :-
    forall(( head_predicate(Definition, Used) ; calls(Definition, Used) ), available(Known, Used)).

applied(define(Rule), State, state(Fixed, Clauses, [Definition|Definitions])) :-
    State = state(Fixed, Before, Definitions),
    Rule = rule(Head, Body, _),
    predicate(Head, Predicate),
    require_new(Predicate, State),                                                            % 1
    require(\+ calls(0-Rule, Predicate), "the definition of ~q calls itself."-[Predicate]),
    require_covered(Head, Body),                                                              % 2
    (   append(Front, Back, Before),
        \+ ( member(Later, Back), head_predicate(Later, Callee), calls(0-Rule, Callee) ),
        (   Front == []
        ->  append(Before, [0-Rule], Clauses)
        ;   append(Front, [0-Rule|Back], Clauses)
        )
    ->  copy_term(0-Rule, Definition)
    ).

applied(unfold(Number, Position), State, After) :-
    State = state(fixed(_, Inputs, _, _, _), Clauses, _),
    clause_at(State, Number, Measure-rule(Head, Body, Weight)),
    require(atom_at(Body, Position, Atom), "there is no atom ~d."-[Position]),
    predicate(Atom, Predicate),
    (   Predicate == (=)/2                                                                    % 1
    ->  Callees = [0-rule(X = X, [], none)]
    ;   require(\+ ( built_in(Predicate) ; memberchk(Predicate, Inputs) ),
                "~q is built in, or an input."-[Predicate]),
        Callees = Clauses
    ),
    findall(Sum-Result,
            ( member(Extra-Callee, Callees),
              resolvent(rule(Head, Body, Weight), Position, Callee, Result),                  % 2, 3, 4
              Sum is Measure + Extra
            ),
            Results),
    replaced(State, Number, Results, After).

applied(fold(Number, Positions, Predicate), State, After) :-
    State = state(_, Clauses, Definitions),
    clause_at(State, Number, Measure-rule(Head, Body, Weight)),
    require(( member(Definition, Definitions), head_predicate(Definition, Predicate) ),
            "~q has no definition."-[Predicate]),
    copy_term(Definition, Cost-rule(Folded, Pattern, OwnWeight)),
    require(( is_set(Positions), maplist(atom_at(Body), Positions, Atoms) ),                  % 1
            "the numbers of the atoms must be distinct and in the body."-[]),
    require(subsumes_term(Pattern, Atoms), "the atoms are no instance of the body of ~q."-[Predicate]),
    require_covered(Folded, Pattern),                                                         % 2
    term_variables(Folded, Shown),
    term_variables(Pattern, All),
    exclude(among(Shown), All, Locals),
    private(rule(Folded, Pattern, _), Theirs),
    Pattern = Atoms,
    folded_body(Body, Positions, Folded, NewBody),
    term_variables(Head-NewBody, Visible),
    require(( term_variables(Locals, Distinct), Distinct == Locals ),                         % 3
            "the local variables of ~q must stand for distinct variables."-[Predicate]),
    require(\+ ( member(Local, Locals), among(Visible, Local) ),
            "the fold hides a variable that the clause uses elsewhere."-[]),
    (   OwnWeight == none                                                                     % 4
    ->  NewWeight = Weight
    ;   require(same_weight(OwnWeight, Weight), "the weight is not that of ~q."-[Predicate]),
        NewWeight = none
    ),
    Left is Measure - Cost,                                                                   % 5
    require(Left >= 0, "the measure of the clause would be negative."-[]),
    findall(Free, member(0-Free, Clauses), FreeRules),
    reachable(FreeRules, [Predicate], Reached),
    predicate(Head, Own),
    require(( Left > 0 ; \+ memberchk(Own, Reached) ), "~q would be defined by itself."-[Own]),
    private(rule(Head, NewBody, _), Kept),                                                    % 6
    require_private(rule(Head, Body, _), Kept + Theirs),
    replaced(State, Number, [Left-rule(Head, NewBody, NewWeight)], After).

applied(reshape(Pairs), State, state(Fixed, Clauses, Definitions)) :-
    State = state(Fixed, OldClauses, OldDefinitions),
    Fixed = fixed(Goals, Inputs, _, _, _),
    pairs_keys_values(Pairs, OldForms, NewForms),
    maplist(predicate, OldForms, Olds),
    maplist(predicate, NewForms, News),
    require(( Pairs \== [], is_set(Olds), is_set(News) ), "each predicate needs one form."-[]),
    known(State, Known),
    forall(member(Old, Olds),                                                                 % 1
           require(( memberchk(Old, Known),
                     \+ memberchk(Old, Inputs),
                     \+ memberchk(Old, Goals),
                     \+ ( member(Clause, OldClauses), filters(Clause, Old) )
                   ),
                   "the form of ~q cannot change."-[Old])),
    forall(( member(New, News), \+ memberchk(New, Olds) ), require_new(New, State)),          % 2
    forall(member(From-To, Pairs),                                                            % 3
           require(same_variables(From, To), "~p must have each variable of ~p once."-[To, From])),
    findall(Reshaped,                                                                         % 4
            ( member(Clause, OldClauses),
              assumed(Pairs, Clause),
              require(rewritten(Pairs, Clause, Reshaped), "a head need not have the form claimed."-[])
            ),
            Clauses),
    findall(Reshaped,
            ( member(Definition, OldDefinitions),
              \+ ( member(Old, Olds), filters(Definition, Old) ),
              assumed(Pairs, Definition),
              rewritten(Pairs, Definition, Reshaped)
            ),
            Definitions).

applied(prune, state(Fixed, Before, Definitions), state(Fixed, Clauses, Definitions)) :-
    Fixed = fixed(Goals, _, _, _, _),
    pairs_values(Before, Rules),
    reachable(Rules, Goals, Needed),
    partition(defines(Needed), Before, Clauses, Removed),
    require(Removed \== [], "the goals need every clause."-[]).                               % 1

applied(attach(Number, Rule), State, After) :-
    State = state(fixed(Goals, Inputs, Factors, Attached, Assumed), _, _),
    clause_at(State, Number, _-Old),
    Rule = rule(Head, Body, Weight),
    require(( append(Rest, [Atom], Body), same_rule(Old, rule(Head, Rest, Weight)) ),         % 1
            "the rule must be the clause with one more atom."-[]),
    predicate(Atom, Factor),
    (   memberchk(Factor, Attached)                                                           % 2
    ->  true
    ;   require_new(Factor, State)
    ),
    require_covered(Atom, Rest),                                                              % 3
    private(Old, Private),
    require_private(Rule, Private),
    maplist(ord_union([Factor]), [Inputs, Factors, Attached], [Inputs1, Factors1, Attached1]),
    replaced(State, Number, [1-Rule], state(_, Clauses, _)),
    pairs_values(Clauses, Rules),
    restarted(state(fixed(Goals, _, _, Attached1, Assumed), _, _), program(Inputs1, Factors1, Rules), After).

applied(slash(Spine, End, Carried, Bases, Chains), State, After) :-
    program_of(State, program(Inputs, Factors, Before)),
    slashed(slash(Spine, End, Carried, Bases, Chains), Inputs, Before, New, Rules),
    require(is_set(New), "the new predicates need names of their own."-[]),
    forall(member(Predicate, New), require_new(Predicate, State)),
    restarted(State, program(Inputs, Factors, Rules), After).

applied(induct(New, Shared, Meanings, Invariants, Equations), State, After) :-
    restarted(State, New, After),
    State = state(fixed(Goals, _, _, _, Assumed), _, _),
    program_of(State, Old),
    inducted(Old, Goals, Assumed, induct(New, Shared, Meanings, Invariants, Equations)).

applied(backwards(New, Steps), State, After) :-
    restarted(State, New, After),
    require(\+ memberchk(attach(_, _), Steps), "a factor cannot be attached backwards."-[]),
    foldl(step, Steps, After, End),
    program_of(End, Reached),
    program_of(State, Present),
    require(same_program(Reached, Present), "the steps do not give the present program."-[]).

same_program(program(Inputs, Factors, Rules), program(Inputs, Factors, Others)) :-
    maplist(same_rule, Rules, Others).

folded_body(Body, [], Folded, NewBody) :- !,
    append(Body, [Folded], NewBody).
folded_body(Body, Positions, Folded, NewBody) :-
    min_list(Positions, First),
    without(Body, 1, Positions, Remaining),
    nth1(First, NewBody, Folded, Remaining).

without([], _, _, []).
without([Atom|Atoms], Position, Positions, Remaining) :-
    (   memberchk(Position, Positions)
    ->  Remaining = Rest
    ;   Remaining = [Atom|Rest]
    ),
    Next is Position + 1,
    without(Atoms, Next, Positions, Rest).

same_variables(Old, New) :-
    term_variables(Old, Variables),
    New =.. [_|Arguments],
    same_length(Arguments, Variables),
    maplist(among(Arguments), Variables).

% The induction hypothesis: every body atom has its old form. It binds variables of the clause, so it is
% called only where backtracking undoes that.
assumed(Pairs, _-rule(_, Body, _)) :-
    maplist(assumed_of(Pairs), Body).

assumed_of(Pairs, Atom) :-
    (   form_of(Pairs, Atom, Old-_)
    ->  unify_with_occurs_check(Old, Atom)
    ;   true
    ).

rewritten(Pairs, Measure-rule(Head, Body, Weight), Measure-rule(NewHead, NewBody, Weight)) :-
    maplist(rewritten_atom(Pairs), [Head|Body], [NewHead|NewBody]).

rewritten_atom(Pairs, Atom, Rewritten) :-
    (   form_of(Pairs, Atom, Old-New)
    ->  subsumes_term(Old, Atom),
        Old = Atom,
        Rewritten = New
    ;   Rewritten = Atom
    ).

form_of(Pairs, Atom, Copy) :-
    predicate(Atom, Predicate),
    member(Old-New, Pairs),
    predicate(Old, Predicate),
    copy_term(Old-New, Copy).

clause_at(state(_, Clauses, _), Number, Copy) :-
    require(split_at(Number, Clauses, _, Clause, _), "there is no clause ~d."-[Number]),
    copy_term(Clause, Copy).

replaced(state(Fixed, Before, Definitions), Number, New, state(Fixed, After, Definitions)) :-
    split_at(Number, Before, Front, _, Back),
    append([Front, New, Back], After).

head_predicate(_-rule(Head, _, _), Predicate) :-
    predicate(Head, Predicate).

defines(Predicates, Clause) :-
    head_predicate(Clause, Predicate),
    memberchk(Predicate, Predicates).

calls(_-rule(_, Body, _), Predicate) :-
    member(Atom, Body),
    called(Atom, Predicate).

filters(_-rule(_, Body, _), Predicate) :-
    member(once(Atom), Body),
    predicate(Atom, Predicate).

known(state(fixed(_, Inputs, _, _, _), Clauses, _), Known) :-
    maplist(head_predicate, Clauses, Defined),
    append(Inputs, Defined, Both),
    sort(Both, Known).

available(Known, Predicate) :-
    (   memberchk(Predicate, Known)
    ->  true
    ;   built_in(Predicate)
    ).

require_new(Predicate, State) :-
    known(State, Known),
    require(\+ ( memberchk(Predicate, Known) ; reserved(Predicate) ), "~q is not a new name."-[Predicate]).

require_covered(Atom, Body) :-
    term_variables(Atom, Variables),
    term_variables(Body, Bound),
    require(maplist(among(Bound), Variables), "a variable of ~p is not in the body."-[Atom]).
