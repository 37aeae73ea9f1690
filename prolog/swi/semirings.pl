% The semirings whose elements are numbers. They expect floats to overflow to infinity.

:- module(deduction_semirings,
          [ semiring/4,                 % ?Name, ?Zero, ?One, ?Infinity
            selects/1,                  % ?Name
            element/3,                  % +Name, +Weight, -Element
            add/4, multiply/4, excess/4, star/3, close_to/3
          ]).

semiring(count,    0,       1,   1.0Inf).
semiring(real,     0.0,     1.0, 1.0Inf).
semiring(viterbi,  0.0,     1.0, 1.0Inf).
semiring(log,      -1.0Inf, 0.0, 1.0Inf).
semiring(max_plus, -1.0Inf, 0.0, 1.0Inf).
semiring(min_plus, 1.0Inf,  0.0, -1.0Inf).

% A sum is one of its terms.
selects(viterbi).
selects(max_plus).
selects(min_plus).

element(count, _, 1) :- !.
element(Name, none, One) :- !, semiring(Name, _, One, _).
element(_, Weight, Element) :- Element is float(Weight).

add(Name, A, B, C) :-
    semiring(Name, Zero, _, Infinity),
    (   A == Zero -> C = B
    ;   B == Zero -> C = A
    ;   ( A == Infinity ; B == Infinity ) -> C = Infinity
    ;   sum(Name, A, B, C)
    ).

sum(count,    A, B, C) :- C is A + B.
sum(real,     A, B, C) :- C is A + B.
sum(viterbi,  A, B, C) :- C is max(A, B).
sum(log,      A, B, C) :- C is max(A, B) + log(1 + exp(-abs(A - B))).
sum(max_plus, A, B, C) :- C is max(A, B).
sum(min_plus, A, B, C) :- C is min(A, B).

multiply(Name, A, B, C) :-
    semiring(Name, Zero, One, Infinity),
    (   ( A =:= Zero ; B =:= Zero ) -> C = Zero
    ;   ( A == Infinity ; B == Infinity ) -> C = Infinity
    ;   One =:= 0 -> C is A + B
    ;   Product is A * B,
        ( Product == -1.0Inf -> C = Infinity ; C = Product )
    ).

%!  excess(+Name, +A, +B, -C)
%   C added to B gives A. It is zero where that is only rounding.
excess(Name, A, B, C) :-
    semiring(Name, Zero, _, Infinity),
    (   A == B -> C = Zero
    ;   ( B == Zero ; A == Infinity ) -> C = A
    ;   B == Infinity -> C = Zero
    ;   Name == real -> ( abs(A - B) =< 1.0e-15 * abs(A) -> C = Zero ; C is A - B )
    ;   A - B =< 1.0e-15 * max(1, abs(A)) -> C = Zero
    ;   C is A + log(1 - exp(B - A))
    ).

%!  star(+Name, +A, -Sum)
%   1 + A + A^2 + ... A loop that weighs one but for rounding diverges.
star(real, A, Sum) :- ( abs(A) < 1 - 1.0e-13 -> Sum is 1 / (1 - A) ; Sum = 1.0Inf ).
star(log,  A, Sum) :- ( A < -1.0e-13 -> Sum is -log(1 - exp(A)) ; Sum = 1.0Inf ).

close_to(_, A, B) :- A =:= B, !.
close_to(Name, A, B) :-
    abs(A) < 1.0Inf,
    abs(B) < 1.0Inf,
    semiring(Name, _, One, _),
    abs(A - B) =< 1.0e-12 * max(abs(A), 1 - One).
