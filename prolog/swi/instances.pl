% The ground instances of a rule, and when two rules have the same (docs/reference/certificates.md).
%
% They are instances(Size-Head, Atoms, Hidden, Integers, Private, System). Atoms is a list of Number-Atom.
% The key of an integer variable in System is its position in Integers.

:- module(deduction_instances,
          [ instances/3,                % +Rule, +Invariants, -Instances
            ordered/3,                  % +Instances, +Numbers, -Instances
            same_instances/2            % +Instances, +Instances
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(inequalities).
:- use_module(programs).
:- use_module(rules).

%!  instances(+Rule, +Invariants, -Instances)
%   Fails if the rule has none. An invariant of size/1 stands for the assumption that it has one fact.
instances(Rule, Invariants, instances(Size-Head, Atoms, Hidden, Integers, Private, System)) :-
    copy_term(Rule, rule(Head, Body, _)),
    partition(subsumes_term(_ = _), Body, Equations, Others),
    maplist(unified, Equations),
    private_variables(Head, Others, Private),
    foldl(implied(Invariants), Others, [], Known),
    (   memberchk(rule(size(_), _, _), Invariants)
    ->  append(Others, Known, Both),
        include(subsumes_term(size(_)), Both, Sizes),
        maplist(unify_with_occurs_check(size(Size)), Sizes)
    ;   Size = 0,
        Sizes = []
    ),
    \+ ( member(Choice, Known), exhausted(Choice, Others) ),
    numbered(Body, 1, Sizes, [], Written),
    exclude(chosen_among(Known), Written, Numbered),
    used(Numbered, Size-Head, Used, Unused),
    pairs_values(Used, Tests),
    append(Tests, Known, All),
    integers(All, [], Integers),
    findall(Form, ( member(Test, All), consequences(Test, Integers, Forms), member(Form, Forms) ), Stated),
    simplified(Stated, Whole),
    feasible(Whole),
    \+ ( member(Test, Tests), decided(Test, Integers, Whole, false) ),
    exclude(absorbed(Integers, Whole), Used, Left),
    maplist(parity(Integers), Left, Atoms),
    term_variables(Size-Head-Atoms-Unused, Visible),
    term_variables(Head-Body, Counted),
    exclude(among(Visible), Counted, Unseen),
    require(maplist(among(Integers), Unseen), "a variable of ~p has no value."-[Head]),
    eliminated(Unseen, Integers, Whole, Hidden, System).

unified(A = B) :-
    unify_with_occurs_check(A, B).

implied(Invariants, Atom, Before, After) :-
    include(covers(Atom), Invariants, Covering),
    foldl(instantiated(Atom), Covering, Before, After).

covers(Atom, rule(Head, _, _)) :-
    subsumes_term(Head, Atom).

instantiated(Atom, Invariant, Before, After) :-
    copy_term(Invariant, rule(Atom, Tests, _)),
    append(Before, Tests, After).

% An invariant may list the tags that an argument takes.
listed(is_of_type(Type, Term), Term, Values) :-
    ground(Type),
    Type = oneof(Values),
    is_list(Values).

exhausted(Choice, Atoms) :-
    listed(Choice, Term, Values),
    forall(member(Value, Values), ( Term \= Value ; among(Atoms, Term \= Value) )).

chosen_among(Known, _-Atom) :-
    listed(Atom, Term, Values),
    (   among(Values, Term)
    ;   member(Choice, Known), listed(Choice, Other, Fewer), Other == Term, subset(Fewer, Values)
    ),
    !.

% Equations, the size and a repeated built-in are left out.
numbered([], _, _, _, []).
numbered([Atom|Atoms], Number, Sizes, Seen, Numbered) :-
    predicate(Atom, Predicate),
    (   ( Predicate == (=)/2 ; among(Sizes, Atom) ; built_in(Predicate), among(Seen, Atom) )
    ->  Numbered = Rest
    ;   Numbered = [Number-Atom|Rest]
    ),
    Next is Number + 1,
    numbered(Atoms, Next, Sizes, [Atom|Seen], Rest).

% A calculation whose result occurs nowhere else holds in exactly one way.
used(Atoms, Head, Used, [Result|Unused]) :-
    select(_-(Result is Expression), Atoms, Others),
    var(Result),
    \+ mentions(Result, Expression-Head-Others),
    !,
    used(Others, Head, Used, Unused).
used(Atoms, _, Atoms, []).

integers(Atoms, Before, After) :-
    member(Atom, Atoms),
    gives_integer(Atom, Before, Variable),
    var(Variable),
    \+ among(Before, Variable),
    !,
    integers(Atoms, [Variable|Before], After).
integers(_, Integers, Integers).

gives_integer(is_of_type(Type, Term), _, Term) :- Type == integer.
gives_integer(between(_, _, Term), _, Term).
gives_integer(Term is Expression, Integers, Term) :- integral(Integers, Expression).

integral(Integers, Term) :-
    (   var(Term)
    ->  among(Integers, Term)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Operands),
        length(Operands, Arity),
        memberchk(Arity-Names, [1-[+, -, abs], 2-[+, -, *, //, div, mod, rem, min, max]]),
        memberchk(Name, Names),
        maplist(integral(Integers), Operands)
    ;   integer(Term)
    ).

plain(Term) :- var(Term), !.
plain(Term) :- integer(Term).

difference(Integers, Left-Right, Form) :-
    integral(Integers, Left - Right),
    linear(Left - Right, Integers, Form).

linear(Term, Integers, Form) :- var(Term), !, key(Integers, Term, Key), Form = [Key-1].
linear(Term, _, Form) :- ground(Term), !, value(Term, Value), combination([Value*[one-1]], Form).
linear(+A, Integers, Form) :- linear(A, Integers, Form).
linear(-A, Integers, Form) :- linear(0 - A, Integers, Form).
linear(A + B, Integers, Form) :- linear(A - -(B), Integers, Form).
linear(A - B, Integers, Form) :-
    linear(A, Integers, F),
    linear(B, Integers, G),
    combination([1*F, -1*G], Form).
linear(A * B, Integers, Form) :-
    ( ground(A) -> value(A, Factor), Operand = B ; ground(B), value(B, Factor), Operand = A ),
    linear(Operand, Integers, F),
    combination([Factor*F], Form).

value(Expression, Value) :-
    catch(Value is Expression, error(evaluation_error(_), _), fail).

key(Terms, Term, Key) :-
    nth1(Key, Terms, Other),
    Other == Term,
    !.

% A test as forms, if it says no more than they do.
constraints(fail, _, [[one-(-1)]]) :- !.
constraints(is_of_type(Type, Term), _, Forms) :- !,
    Type == integer,
    ( plain(Term) -> Forms = [] ; Forms = [[one-(-1)]] ).
constraints(Test, Integers, Forms) :-
    at_least(Test, Differences),
    maplist(difference(Integers), Differences, Forms),
    !.

at_least(between(Low, High, Value), [Value-Low, High-Value]) :- maplist(plain, [Low, High, Value]).
at_least(A is B, [A-B, B-A]) :- plain(A).
at_least(A =:= B, [A-B, B-A]).
at_least(A >= B, [A-B]).
at_least(A =< B, [B-A]).
at_least(A > B, [A-(B + 1)]).
at_least(A < B, [B-(A + 1)]).

consequences(Test, Integers, Forms) :-
    constraints(Test, Integers, Forms),
    !.
consequences(Result is Remainder, Integers, Forms) :-
    var(Result),
    subsumes_term(_ mod _, Remainder),
    Remainder = _ mod Divisor,
    integer(Divisor),
    Divisor > 0,
    integral(Integers, Remainder),
    maplist(difference(Integers), [Result-0, Divisor-(Result + 1)], Forms).

absorbed(Integers, _, _-Atom) :- constraints(Atom, Integers, _), !.
absorbed(Integers, System, _-Atom) :- decided(Atom, Integers, System, true).

% One way to write that an integer is even, or odd.
parity(Integers, Number-Atom, Number-(Remainder is Value mod 2)) :-
    ( Test = Atom ; mirrored(Atom, Test) ),
    member(Rest-Other, [0-1, 1-0]),
    member(Form-Remainder, [(Value mod 2 =:= Rest)-Rest, (Value mod 2 =\= Rest)-Other]),
    subsumes_term(Form, Test),
    Form = Test,
    integral(Integers, Value),
    !.
parity(_, Atom, Atom).

% Whether two things that must differ always do, or never do.
decided(A \= B, _, _, Outcome) :- A == B, !, Outcome = false.
decided(A \= B, _, _, Outcome) :- \+ unify_with_occurs_check(A, B), !, Outcome = true.
decided(Test, Integers, System, Outcome) :-
    ( Test = (A \= B), plain(A), plain(B) ; Test = (A =\= B) ),
    maplist(difference(Integers), [A-(B + 1), B-(A + 1), A-B, B-A], [Above, Below, AtLeast, AtMost]),
    (   Outcome == true
    ->  once(( implies(System, Above) ; implies(System, Below) ))
    ;   implies(System, AtLeast),
        implies(System, AtMost)
    ).

eliminated(Unseen, Integers, Before, Hidden, After) :-
    select(Variable, Unseen, Others),
    key(Integers, Variable, Key),
    substituted(Key, Before, Substituted),
    !,
    simplified(Substituted, Rest),
    eliminated(Others, Integers, Rest, Hidden, After).
eliminated(Hidden, _, System, Hidden, System).

%!  ordered(+Instances, +Numbers, -Instances)
%   The atoms in this order. A negative number turns a test round.
ordered(instances(Head, Atoms, Hidden, Integers, Private, System), Numbers,
        instances(Head, Ordered, Hidden, Integers, Private, System)) :-
    is_list(Numbers),
    maplist(integer, Numbers),
    maplist(chosen(Atoms), Numbers, Ordered),
    pairs_keys(Ordered, Listed),
    pairs_keys(Atoms, Keys),
    msort(Listed, Keys).

chosen(Atoms, Number, Key-Atom) :-
    Key is abs(Number),
    memberchk(Key-Written, Atoms),
    (   Number < 0,
        mirrored(Written, Turned)
    ->  Atom = Turned
    ;   Atom = Written
    ).

mirrored(Result is Expression, Result is Turned) :- !,
    compound(Expression),
    Expression =.. [Operator, A, B],
    memberchk(Operator, [+, *]),
    Turned =.. [Operator, B, A].
mirrored(Test, Turned) :-
    Test =.. [Name, A, B],
    member(Pair, [(<)-(>), (=<)-(>=), (@<)-(@>), (@=<)-(@>=), (\=)-(\=), (=:=)-(=:=), (=\=)-(=\=)]),
    ( Pair = Name-Other ; Pair = Other-Name ),
    Turned =.. [Other, B, A].

%!  same_instances(+Instances, +Instances)
same_instances(instances(HeadA, NumberedA, HiddenA, IntegersA, PrivateA, SystemA),
               instances(HeadB, NumberedB, HiddenB, IntegersB, PrivateB, SystemB)) :-
    pairs_values(NumberedA, AtomsA),
    pairs_values(NumberedB, AtomsB),
    phrase(leaves(HeadA-AtomsA-HiddenA, HeadB-AtomsB-HiddenB), Leaves),
    list_to_set(Leaves, Distinct),
    partition(first_integral(IntegersA), Distinct, Numbers, Others),
    pairs_keys_values(Numbers, NumbersA, NumbersB),
    maplist(integral(IntegersB), NumbersB),
    pairs_keys_values(Others, OthersA, OthersB),
    OthersA =@= OthersB,
    \+ ( member(Other, OthersB), integral(IntegersB, Other) ),
    forall(member(A-B, Others), ( among(PrivateA, A) -> among(PrivateB, B) ; \+ among(PrivateB, B) )),
    by_place(NumbersA, IntegersA, SystemA, Left),
    by_place(NumbersB, IntegersB, SystemB, Right),
    maplist(implies(Left), Right),
    maplist(implies(Right), Left).

leaves(A, B) -->
    (   { \+ compound(A), \+ compound(B) }
    ->  [A-B]
    ;   { compound(A), compound(B), A =.. [Name|As], B =.. [Name|Bs] },
        foldl(leaves, As, Bs)
    ).

first_integral(Integers, Term-_) :-
    integral(Integers, Term).

% The system over the positions in Terms, with the equations between positions that hold the same term.
by_place(Terms, Integers, System, Placed) :-
    findall(Form,
            (   member(Old, System),
                require(maplist(placed(Integers, Terms), Old, Parts), "an integer has no place."-[]),
                combination(Parts, Form)
            ;   nth1(Place, Terms, Term),
                linear(Term, Terms, First),
                member(Sign, [1, -1]),
                combination([Sign*[Place-1], -(Sign)*First], Form)
            ),
            Forms),
    simplified(Forms, Placed).

placed(_, _, one-C, C*[one-1]) :- !.
placed(Integers, Terms, Key-C, C*[Place-1]) :-
    nth1(Key, Integers, Variable),
    key(Terms, Variable, Place).
