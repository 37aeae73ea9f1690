% Shortest routes on a map with cycles. A weight is the length of a road.
%
%     deduction run examples/roads.pl --goal 'route(inn, To)' --semiring min_plus

:- op(700, xfx, ::).

4 :: road(inn, mill).
1 :: road(inn, ford).
2 :: road(ford, mill).
9 :: road(ford, tower).
5 :: road(mill, quay).
1 :: road(quay, inn).

route(From, To) :- road(From, To).
route(From, To) :- route(From, Via), road(Via, To).

goal :- route(inn, quay).
