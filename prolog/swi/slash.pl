% The step `slash` of a certificate, with its side conditions numbered as in docs/reference/certificates.md.

:- module(deduction_slash,
          [ slashed/5                   % +Step, +Inputs, +Rules, -NewPredicates, -Rules
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(pairs)).
:- use_module(programs).
:- use_module(rules).

slashed(Step, Inputs, Before, New, After) :-
    Step = slash(Spine, _, Carried, Bases, Chains),
    pairs_keys(Spine, Numbers),
    require(( Spine \== [], is_set(Numbers), maplist(marked(Before), Spine, Marked) ),        % 1
            "it marks one atom, which is not built in, in each of some clauses."-[]),
    findall(rule(Head, [Below], none), member(marked(Head, _, Below, _, _), Marked), Links),
    findall(Top, ( member(rule(Head, _, _), Links), predicate(Head, Top) ), Heads),
    sort(Heads, Tops),
    require(\+ ( member(Top, Tops), memberchk(Top, Inputs) ), "a clause of an input cannot be marked."-[]),
    findall(Top-Low, ( member(Top, Tops), reachable(Links, [Top], Lows), member(Low, Lows) ), Pairs),
    findall(Top-Low, member(chain(Top, Low, _), Chains), Named),
    pairs_keys(Bases, Based),
    require(( msort(Named, Pairs), msort(Based, Tops) ), "each base and each chain needs one name."-[]),  % 2
    reachable(Links, Tops, Predicates),
    require(carries(Carried, Predicates, Marked, Width), "the carried arguments are wrong."-[]),          % 3
    findall(Name/Arity,
            (   member(_/Arity-Name, Bases)
            ;   member(chain(_/Upper, _/Lower, Name), Chains),
                Arity is Upper + Lower - 2 * Width
            ),
            New),
    findall(Rule, ( nth1(Number, Before, Rule), \+ memberchk(Number, Numbers) ), Unmarked),
    findall(Rule, slash_rule(Step, Marked, Unmarked, Rule), After).

marked(Rules, Number-Position, marked(Head, Left, Below, Right, Weight)) :-
    split_at(Number, Rules, _, Rule, _),
    copy_term(Rule, rule(Head, Body, Weight)),
    split_at(Position, Body, Left, Below, Right),
    predicate(Below, Predicate),
    \+ built_in(Predicate).

carries(Carried, Predicates, Marked, Width) :-
    pairs_keys(Carried, Listed),
    msort(Listed, Predicates),
    Carried = [_-First|_],
    length(First, Width),
    forall(member(_/Arity-Places, Carried),
           ( length(Places, Width), is_set(Places), maplist(between(1, Arity), Places) )),
    forall(member(marked(Head, Left, Below, Right, _), Marked),
           ( parts(Carried, Head, Above, _),
             parts(Carried, Below, Under, _),
             Above == Under,
             forall(member(Term, Above),
                    ( var(Term), occurrences_of_var(Term, Head-Left-Below-Right, 2) ))
           )).

slash_rule(slash(_, _, _, Bases, _), _, Unmarked, rule(Based, Body, Weight)) :-
    member(rule(Head, Body, Weight), Unmarked),
    based(Bases, Head, Based).
slash_rule(Step, _, Unmarked, rule(Upper, [Base, Slash], none)) :-
    Step = slash(_, _, Carried, Bases, Chains),
    member(chain(Top, Low, _), Chains),
    \+ ( memberchk(Low-_, Bases), rules_of(Unmarked, Low, []) ),
    general(Top, Upper),
    general(Low, Lower),
    parts(Carried, Upper, Same, _),
    parts(Carried, Lower, Same, _),
    based(Bases, Lower, Base),
    slash(Step, Upper, Lower, Slash).
slash_rule(Step, Marked, _, Rule) :-
    Step = slash(_, End, _, _, Chains),
    member(chain(Top, Low, _), Chains),
    (   Top == Low,
        general(Top, Atom),
        slash(Step, Atom, Atom, Empty),
        Rule = rule(Empty, [], none)
    ;   member(Clause, Marked),
        link(End, Step, Top, Low, Clause, Rule)
    ).

% A chain from Top down to Low grows by one marked clause, at its bottom or at its top.
link(top, Step, Top, Low, marked(Head, Left, Below, Right, Weight), rule(Longer, Body, Weight)) :-
    predicate(Below, Low),
    general(Top, Upper),
    slash(Step, Upper, Head, Shorter),
    slash(Step, Upper, Below, Longer),
    append([Left, Right, [Shorter]], Body).
link(bottom, Step, Top, Low, marked(Head, Left, Below, Right, Weight), rule(Longer, Body, Weight)) :-
    predicate(Head, Top),
    general(Low, Lower),
    (   slash(Step, Below, Lower, Shorter)
    ->  append([Left, [Shorter], Right], Body)
    ;   Lower = Below,
        append(Left, Right, Body)
    ),
    slash(Step, Head, Lower, Longer).

slash(slash(_, _, Carried, _, Chains), Upper, Lower, Slash) :-
    predicate(Upper, Top),
    predicate(Lower, Low),
    memberchk(chain(Top, Low, Name), Chains),
    parts(Carried, Upper, _, Last),
    parts(Carried, Lower, _, First),
    append(First, Last, Arguments),
    Slash =.. [Name|Arguments].

% The carried arguments of an atom, and the others.
parts(Carried, Atom, Same, Others) :-
    predicate(Atom, Name/Arity),
    memberchk(Name/Arity-Places, Carried),
    findall(Place, ( between(1, Arity, Place), \+ memberchk(Place, Places) ), Rest),
    maplist(argument_of(Atom), Places, Same),
    maplist(argument_of(Atom), Rest, Others).

argument_of(Atom, Place, Argument) :-
    arg(Place, Atom, Argument).

based(Bases, Atom, Based) :-
    predicate(Atom, Predicate),
    (   memberchk(Predicate-Name, Bases)
    ->  Atom =.. [_|Arguments],
        Based =.. [Name|Arguments]
    ;   Based = Atom
    ).

general(Name/Arity, Atom) :-
    functor(Atom, Name, Arity).
