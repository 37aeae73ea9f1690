% The value of an item: the sum over its inferences of the product of their parts.
%
% Items are visited depth first. Those that are used in their own proofs are solved together, a strongly
% connected component at a time (Tarjan 1972).

:- module(deduction_values,
          [ values/3                    % +Semiring, +Items, -Answers
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(inference).
:- use_module(semirings).

%!  values(+Semiring, +Items, -Answers)
%   Item-Value for each of the items that items/5 has found.
values(Semiring, Items, Answers) :-
    setup_call_cleanup(
        ( trie_new(Open), trie_new(Values) ),
        findall(Item-Value,
                ( member(Item, Items),
                  visit(chart(Semiring, Open, Values), Item, path(0, [], inf), _),
                  trie_lookup(Values, Item, Value)
                ),
                Answers),
        ( trie_destroy(Open), trie_destroy(Values) )).

% path(Depth, Stack, Low): the items that are not solved yet, and the lowest of them that was reached again.
visit(chart(_, _, Values), Item, Path, Path) :-
    trie_lookup(Values, Item, _),
    !.
visit(chart(_, Open, _), Item, path(Depth, Stack, Low), path(Depth, Stack, Lower)) :-
    trie_lookup(Open, Item, Number),
    !,
    lower(Low, Number, Lower).
visit(Chart, Item, path(Depth, Stack, Low), Path) :-
    Chart = chart(_, Open, _),
    trie_insert(Open, Item, Depth),
    inferences(Item, Inferences),
    Deeper is Depth + 1,
    foldl(visit_premises(Chart), Inferences, path(Deeper, [Item-Inferences|Stack], inf), Below),
    Below = path(Height, Pending, Reached),
    (   Reached == inf
    ->  update(Chart, Item-Inferences),
        Path = path(Depth, Stack, Low)
    ;   Reached =:= Depth
    ->  Size is Height - Depth,
        length(Component, Size),
        append(Component, _, Pending),
        solve(Chart, Component),
        Path = path(Depth, Stack, Low)
    ;   lower(Low, Reached, Lower),
        Path = path(Height, Pending, Lower)
    ).

visit_premises(Chart, _-Premises, Before, After) :-
    foldl(visit(Chart), Premises, Before, After).

lower(inf, Number, Number) :- !.
lower(A, B, C) :- C is min(A, B).

update(Chart, Item-Inferences) :-
    total(Chart, Inferences, Value),
    set(Chart, Value, Item-_).

set(chart(_, _, Values), Value, Item-_) :- trie_update(Values, Item, Value).

value(chart(_, _, Values), Item, Value) :- trie_lookup(Values, Item, Value).

total(Chart, Inferences, Total) :-
    Chart = chart(Semiring, _, _),
    semiring(Semiring, Zero, _, _),
    maplist(product(Chart), Inferences, Products),
    foldl(add(Semiring), Products, Zero, Total).

product(Chart, Weight-Premises, Product) :-
    Chart = chart(Semiring, _, _),
    element(Semiring, Weight, Element),
    maplist(value(Chart), Premises, Factors),
    foldl(multiply(Semiring), Factors, Element, Product).

solve(Chart, Component) :-
    Chart = chart(count, _, _),
    !,
    maplist(set(Chart, 1.0Inf), Component).
solve(Chart, Component) :-
    Chart = chart(Semiring, _, _),
    semiring(Semiring, Zero, _, _),
    maplist(set(Chart, Zero), Component),
    (   selects(Semiring)
    ->  length(Component, Rounds),
        relax(Chart, Component, Rounds)
    ;   between(1, 300, _),
        include(moves(Chart), Component, [])
    ->  true
    ;   newton(Chart, Component, 200)
    ).

moves(Chart, Item-Inferences) :-
    total(Chart, Inferences, New),
    value(Chart, Item, Old),
    New =\= Old,
    set(Chart, New, Item-_).

% Bellman-Ford. A best proof repeats no item, so what improves after a round for each has no best proof.
relax(Chart, Component, Rounds) :-
    Chart = chart(Semiring, _, _),
    semiring(Semiring, _, _, Infinity),
    include(improves(Chart), Component, Improved),
    (   Improved == []
    ->  true
    ;   ( Rounds =< 0 -> maplist(set(Chart, Infinity), Improved) ; true ),
        Fewer is Rounds - 1,
        relax(Chart, Component, Fewer)
    ).

improves(Chart, Item-Inferences) :-
    Chart = chart(Semiring, _, _),
    total(Chart, Inferences, Total),
    value(Chart, Item, Old),
    add(Semiring, Old, Total, New),
    \+ close_to(Semiring, New, Old),
    set(Chart, New, Item-_).

% Where iteration is slow or diverges: solve the equations made linear at the current values, and repeat.
newton(Chart, Component, Steps) :-
    Chart = chart(Semiring, _, _),
    keysort(Component, Sorted),
    maplist(linear_equation(Chart), Sorted, Equations),
    eliminate(Equations, Semiring, Solution),
    include(advanced(Chart), Solution, Moved),
    (   ( Moved == [] ; Steps =:= 0 )
    ->  true
    ;   Fewer is Steps - 1,
        newton(Chart, Component, Fewer)
    ).

advanced(Chart, Item-Step) :-
    Chart = chart(Semiring, _, _),
    value(Chart, Item, Old),
    add(Semiring, Old, Step, New),
    set(Chart, New, Item-_),
    \+ close_to(Semiring, New, Old).

% Item-row(Constant, Terms), where Terms has Premise-Slope, sorted. Those outside the component do not move.
linear_equation(Chart, Item-Inferences, Item-row(Residual, Terms)) :-
    Chart = chart(Semiring, _, _),
    total(Chart, Inferences, Total),
    value(Chart, Item, Value),
    excess(Semiring, Total, Value, Residual),
    findall(Premise-Slope,
            ( member(Weight-Premises, Inferences),
              select(Premise, Premises, Others),
              product(Chart, Weight-Others, Slope)
            ),
            Slopes),
    collected(Semiring, Slopes, Terms).

collected(Semiring, Pairs, Terms) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(summed(Semiring), Groups, Terms).

summed(Semiring, Key-[First|Rest], Key-Sum) :-
    foldl(add(Semiring), Rest, First, Sum).

% Gaussian elimination, with star in the place of division.
eliminate([], _, []).
eliminate([Item-row(Constant, Terms)|Equations], Semiring, [Item-Value|Solution]) :-
    (   selectchk(Item-Loop, Terms, Others)
    ->  star(Semiring, Loop, Star),
        scaled(Semiring, Star, row(Constant, Others), Row)
    ;   Row = row(Constant, Terms)
    ),
    maplist(substituted(Semiring, Item, Row), Equations, Reduced),
    eliminate(Reduced, Semiring, Solution),
    Row = row(Start, Uses),
    foldl(add_known(Semiring, Solution), Uses, Start, Value).

substituted(Semiring, Item, Row, Own-row(Constant, Terms), Own-row(Sum, Merged)) :-
    selectchk(Item-Slope, Terms, Others),
    !,
    scaled(Semiring, Slope, Row, row(More, MoreTerms)),
    add(Semiring, Constant, More, Sum),
    append(Others, MoreTerms, Both),
    collected(Semiring, Both, Merged).
substituted(_, _, _, Equation, Equation).

scaled(Semiring, Factor, row(Constant, Terms), row(Product, Scaled)) :-
    pairs_keys_values(Terms, Items, Slopes),
    maplist(multiply(Semiring, Factor), [Constant|Slopes], [Product|Products]),
    pairs_keys_values(Scaled, Items, Products).

add_known(Semiring, Solution, Item-Slope, Before, After) :-
    (   memberchk(Item-Value, Solution)
    ->  multiply(Semiring, Slope, Value, Product),
        add(Semiring, Before, Product, After)
    ;   After = Before
    ).
