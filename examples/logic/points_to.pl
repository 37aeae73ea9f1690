% Andersen's points-to analysis, with fields, and three questions that need negation or counting.
%
%     deduction run examples/logic/points_to.pl --goal 'points_to(V, O)'
%
%     ?- points_to(V, O).
%     ?- may_be_null(V).
%     ?- garbage(O).
%     ?- targets(V, N).

:- table points_to/2, field/3.

points_to(V, O) :- new(V, O).
points_to(V, O) :- assign(V, W), points_to(W, O).
points_to(V, O) :- load(V, Base, F), points_to(Base, B), field(B, F, O).
field(B, F, O)  :- store(Base, F, W), points_to(Base, B), points_to(W, O).

may_be_null(V) :- load(V, _, _), \+ points_to(V, _).
garbage(O)     :- new(_, O), \+ field(_, _, O), \+ ( returned(V), points_to(V, O) ).
targets(V, N)  :- returned(V), aggregate_all(count, points_to(V, _), N).

% list = new Node(); item = new Text(); temp = new Text(); list.head = item; cursor = list;
% first = cursor.head; rest = cursor.tail; result = first; result = cursor; return result;
new(list, node1).  new(item, text1).  new(temp, text2).
assign(cursor, list).  assign(result, first).  assign(result, cursor).
store(list, head, item).
load(first, cursor, head).  load(rest, cursor, tail).
returned(result).
