% What a bicycle is made of, what it costs, and how soon it can be built.
%
%     deduction run examples/logic/bill_of_materials.pl --goal 'order(bicycle, Part, Number)'
%
%     ?- order(bicycle, Part, Number).
%     ?- cost(Assembly, Cents).
%     ?- ready(bicycle, Days).
%     ?- in_stock(Assembly).

% contains(Assembly, Part, Quantity)
contains(bicycle, wheel, 2).  contains(bicycle, frame, 1).  contains(bicycle, bolt, 6).
contains(wheel, rim, 1).      contains(wheel, spoke, 32).   contains(wheel, hub, 1).
contains(hub, bearing, 2).    contains(hub, bolt, 2).

% bought(Part, Cents, Days to deliver)
bought(frame, 14000, 10).  bought(rim, 2500, 4).  bought(spoke, 30, 0).
bought(bearing, 450, 12).  bought(bolt, 15, 0).

% There is a proof for each way in which a part goes into an assembly. It is not tabled, so all are summed.
needs(Part, Part, 1) :- bought(Part, _, _).
needs(Assembly, Part, N) :- contains(Assembly, Inner, Q), needs(Inner, Part, M), N is Q * M.

order(Assembly, Part, Number) :-
    bought(Part, _, _),
    aggregate_all(sum(N), needs(Assembly, Part, N), Number),
    Number > 0.

assembly(A) :- setof(X, P^Q^contains(X, P, Q), All), member(A, All).

cost(A, Cents) :- assembly(A), aggregate_all(sum(N * C), ( needs(A, P, N), bought(P, C, _) ), Cents).
in_stock(A)    :- ( assembly(A) ; bought(A, _, _) ), forall(needs(A, P, _), bought(P, _, 0)).

% An assembly takes one day once its last part has come.
:- table ready(_, max).
ready(Part, Days) :- bought(Part, _, Days).
ready(Assembly, Days) :- contains(Assembly, Part, _), ready(Part, Before), Days is Before + 1.
