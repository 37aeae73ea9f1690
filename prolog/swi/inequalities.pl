% Linear inequalities over the integers, by Fourier-Motzkin elimination.
%
% A form is a list of Key-Coefficient, sorted by key, in which the key `one` has the constant. The other keys
% are numbers, so it comes last. A system is a list of forms that must each be at least 0.

:- module(deduction_inequalities,
          [ combination/2,              % +ListOfFactorTimesForm, -Form
            simplified/2,               % +System, -System
            substituted/3,              % ?Key, +System, -System
            feasible/1,                 % +System
            implies/2                   % +System, +Form
          ]).

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).

combination(Parts, Form) :-
    findall(Key-Product, ( member(Factor*Part, Parts), member(Key-C, Part), Product is Factor * C ), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Key-Sum, ( member(Key-Cs, Groups), sum_list(Cs, Sum), Sum =\= 0 ), Form).

%!  simplified(+System, -Tightest)
%   The same integer points, with only the tightest of parallel forms. Fails on a negative constant.
simplified(System, Tightest) :-
    maplist(divided, System, Pairs),
    msort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    \+ ( memberchk([]-[Least|_], Groups), Least < 0 ),
    findall(Form,
            ( member(Terms-[Constant|_], Groups),
              Terms \== [],
              ( Constant =:= 0 -> Form = Terms ; append(Terms, [one-Constant], Form) )
            ),
            Tightest).

divided(Form, Terms-Constant) :-
    ( selectchk(one-Whole, Form, Rest) -> true ; Whole = 0, Rest = Form ),
    foldl(divisor, Rest, 0, Divisor),
    (   Divisor > 1
    ->  findall(Key-Quotient, ( member(Key-C, Rest), Quotient is C // Divisor ), Terms),
        Constant is Whole div Divisor
    ;   Terms-Constant = Rest-Whole
    ).

divisor(_-Coefficient, Before, After) :-
    After is gcd(Before, Coefficient).

%!  substituted(?Key, +System, -Rest)
%   An equation of the system gives the key as an integer, and that is put in its place.
substituted(Key, System, Rest) :-
    member(Equation, System),
    member(Key-1, Equation),
    Key \== one,
    combination([-1*Equation], Opposite),
    memberchk(Opposite, System),
    !,
    maplist(cancelled(Key, Opposite), System, Rest).

cancelled(Key, Opposite, Form, Without) :-
    (   memberchk(Key-Coefficient, Form)
    ->  combination([1*Form, Coefficient*Opposite], Without)
    ;   Without = Form
    ).

%!  feasible(+System)
%   Fails only if there is no integer point.
feasible(System) :-
    simplified(System, Tightest),
    (   Tightest == []
    ->  true
    ;   substituted(_, Tightest, Rest)
    ->  feasible(Rest)
    ;   findall(Key, ( member(Form, Tightest), member(Key-_, Form), Key \== one ), All),
        sort(All, Keys),
        aggregate_all(min(Growth, Key), ( member(Key, Keys), growth(Tightest, Key, Growth) ), min(_, Best)),
        partition(sign_of(Best), Tightest, Upper, Others, Lower),
        findall(Sum,
                ( member(Low, Lower), memberchk(Best-A, Low),
                  member(High, Upper), memberchk(Best-B, High),
                  combination([-(B)*Low, A*High], Sum)
                ),
                Rest, Others),
        feasible(Rest)
    ).

growth(System, Key, Growth) :-
    partition(sign_of(Key), System, Upper, _, Lower),
    length(Upper, Above),
    length(Lower, Below),
    Growth is Above * Below.

sign_of(Key, Form, Order) :-
    (   memberchk(Key-Coefficient, Form)
    ->  compare(Order, Coefficient, 0)
    ;   Order = (=)
    ).

implies(System, Form) :-
    memberchk(Form, System),
    !.
implies(System, Form) :-
    combination([-1*Form, -1*[one-1]], Negation),
    \+ feasible([Negation|System]).
