% What several steps of a certificate ask of a rule, which is rule(Head, Body, Weight).

:- module(deduction_rules,
          [ require/2,                  % :Condition, +Format-Arguments
            resolvent/4,                % +Rule, +Position, +Callee, -Rule
            private/2,                  % +Rule, -Count
            private_variables/3,        % +Head, +Atoms, -Variables
            require_private/2,          % +Rule, +Count
            mentions/2,                 % +Variable, +Term
            same_weight/2,              % +Weight, +Weight
            same_rule/2,                % +Rule, +Rule
            rules_of/3,                 % +Rules, +Name/Arity, -Rules
            reachable/3,                % +Rules, +Predicates, -Predicates
            atom_at/3,                  % +Body, +Position, -Atom
            split_at/5,                 % +Position, +List, -Front, -Element, -Back
            reserved/1                  % +Name/Arity
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(programs).

:- meta_predicate require(0, +).

require(Condition, Format-Arguments) :-
    (   call(Condition)
    ->  true
    ;   refuse(Format, Arguments)
    ).

%!  resolvent(+Rule, +Position, +Callee, -Result)
%   Fails if the head of the callee does not unify with the atom. It binds variables of the rule.
resolvent(rule(Head, Body, Weight), Position, Callee, rule(Head, Unfolded, Product)) :-
    split_at(Position, Body, Left, Atom, Right),
    \+ Callee \= rule(Atom, _, _),
    copy_term(Callee, rule(CalleeHead, CalleeBody, CalleeWeight)),
    private(rule(Head, Body, _), Own),
    private(rule(CalleeHead, CalleeBody, _), Theirs),
    unify_with_occurs_check(CalleeHead, Atom),
    require(one_weight(Weight, CalleeWeight, Product), "both clauses have a weight."-[]),
    append([Left, CalleeBody, Right], Unfolded),
    require_private(rule(Head, Unfolded, _), Own + Theirs),
    term_variables(Head-Unfolded, Kept),
    term_variables(Kept-Atom, All),
    require(same_length(All, Kept), "a variable that nothing binds would vanish."-[]).

% The number of variables that one once/1 or \= has to itself, when the equations are solved.
private(Rule, Count) :-
    (   solved(Rule, Head, Atoms)
    ->  private_variables(Head, Atoms, Variables),
        length(Variables, Count)
    ;   Count = 0
    ).

private_variables(Head, Atoms, Private) :-
    term_variables(Atoms, All),
    include(is_private(Head, Atoms), All, Private).

is_private(Head, Atoms, Variable) :-
    include(mentions(Variable), [head(Head)|Atoms], [Only]),
    ( Only = once(_) ; Only = (_ \= _) ).

mentions(Variable, Term) :-
    term_variables(Term, Variables),
    among(Variables, Variable).

require_private(Rule, Expected) :-
    private(Rule, Count),
    require(( Count =:= Expected ; \+ solved(Rule, _, _) ),
            "a variable would be private to a filter on one side only."-[]).

solved(Rule, Head, Atoms) :-
    copy_term(Rule, rule(Head, Body, _)),
    partition(subsumes_term(_ = _), Body, Equations, Atoms),
    maplist(solved_equation, Equations).

solved_equation(A = B) :-
    unify_with_occurs_check(A, B).

one_weight(none, Weight, Weight) :- !.
one_weight(Weight, none, Weight).

same_weight(A, B) :-
    (   number(A), number(B)
    ->  A =:= B
    ;   A == B
    ).

same_rule(rule(Head, Body, Weight), rule(OtherHead, OtherBody, OtherWeight)) :-
    Head-Body =@= OtherHead-OtherBody,
    same_weight(Weight, OtherWeight).

rules_of(Rules, Name/Arity, Own) :-
    functor(Head, Name, Arity),
    findall(rule(Head, Body, Weight), member(rule(Head, Body, Weight), Rules), Own).

reachable(Rules, From, Reached) :-
    findall(Callee,
            ( member(rule(Head, Body, _), Rules),
              predicate(Head, Caller),
              memberchk(Caller, From),
              member(Atom, Body),
              called(Atom, Callee)
            ),
            Both, From),
    sort(Both, Further),
    (   Further == From
    ->  Reached = From
    ;   reachable(Rules, Further, Reached)
    ).

atom_at(Body, Position, Atom) :-
    split_at(Position, Body, _, Atom, _).

split_at(Position, List, Front, Element, Back) :-
    length(List, Length),
    between(1, Length, Position),
    Skipped is Position - 1,
    length(Front, Skipped),
    append(Front, [Element|Back], List).

reserved(Predicate) :- built_in(Predicate).
reserved(Name/0) :- member(Name, [true, !]).
reserved(Name/1) :- member(Name, [\+, not, assert, asserta, assertz, retract, retractall]).
reserved(Name/2) :- member(Name, [',', ;, '|', ->, *->, :-, -->, ::, '[|]', ==, \==, dif]).
