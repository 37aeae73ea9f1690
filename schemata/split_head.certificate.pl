% A certificate: the steps turn the source into the target, and keep the value of the goals.

certificate(1).
goals([goal/0]).

source_inputs([size/1, arc/2], []).
source(rule(goal, [size(N), x(U, 0, N), arc(0, U)])).
source(rule(x(U, I, K), [l(U, I, J), r(U, J, K)])).
source(rule(l(U, I, J), [left_half(U, I, J)])).
source(rule(l(U, I, K), [x(V, I, J), l(U, J, K), arc(U, V)])).
source(rule(r(U, I, J), [right_half(U, I, J)])).
source(rule(r(U, I, K), [r(U, I, J), x(V, J, K), arc(U, V)])).
source(rule(left_half(U, I, U), [size(N), between(1, N, U), I is U - 1])).
source(rule(right_half(U, U, U), [size(N), between(1, N, U)])).

% 1. unfold x(V, J, K) in clause 6
%     - r(U, I, K) :- r(U, I, J), x(V, J, K), arc(U, V).
%     + r(U, I, K) :- r(U, I, J), l(V, J, L), r(V, L, K), arc(U, V).
step(unfold(6, 2)).

% 2. unfold x(V, I, J) in clause 4
%     - l(U, I, K) :- x(V, I, J), l(U, J, K), arc(U, V).
%     + l(U, I, K) :- l(V, I, L), r(V, L, J), l(U, J, K), arc(U, V).
step(unfold(4, 1)).

% 3. unfold x(U, 0, N) in clause 1
%     - goal :- size(N), x(U, 0, N), arc(0, U).
%     + goal :- size(N), l(U, 0, J), r(U, J, N), arc(0, U).
step(unfold(1, 2)).

% 4. define m/4
%     + m(X, Y, I, K) :- r(X, I, J), l(Y, J, K).
step(define(rule(m(X, Y, I, K), [r(X, I, J), l(Y, J, K)]))).

% 5. fold r(V, L, J), l(U, J, K) into m/4 in clause 4
%     - l(U, I, K) :- l(V, I, L), r(V, L, J), l(U, J, K), arc(U, V).
%     + l(U, I, K) :- l(V, I, L), m(V, U, L, K), arc(U, V).
step(fold(4, [2, 3], m/4)).

% 6. fold r(U, I, J), l(V, J, L) into m/4 in clause 6
%     - r(U, I, K) :- r(U, I, J), l(V, J, L), r(V, L, K), arc(U, V).
%     + r(U, I, K) :- m(U, V, I, L), r(V, L, K), arc(U, V).
step(fold(6, [1, 2], m/4)).

% 7. remove x/3
%     - x(U, I, K) :- l(U, I, J), r(U, J, K).
step(prune).

% 8. write l(U, I, U) as l(I, U), r(U, U, J) as r(U, J), m(X, Y, X, Y) as m(X, Y), left_half(U, I, U) as left_half(I, U), right_half(U, U, U) as right_half(U)
%     - goal :- size(N), l(U, 0, J), r(U, J, N), arc(0, U).
%     - l(U, I, J) :- left_half(U, I, J).
%     - l(U, I, K) :- l(V, I, L), m(V, U, L, K), arc(U, V).
%     - r(U, I, J) :- right_half(U, I, J).
%     - r(U, I, K) :- m(U, V, I, L), r(V, L, K), arc(U, V).
%     - m(X, Y, I, K) :- r(X, I, J), l(Y, J, K).
%     - left_half(U, I, U) :- size(N), between(1, N, U), I is U - 1.
%     - right_half(U, U, U) :- size(N), between(1, N, U).
%     + goal :- size(N), l(0, U), r(U, N), arc(0, U).
%     + l(I, U) :- left_half(I, U).
%     + l(I, U) :- l(I, V), m(V, U), arc(U, V).
%     + r(U, U) :- right_half(U).
%     + r(U, K) :- m(U, V), r(V, K), arc(U, V).
%     + m(X, Y) :- r(X, J), l(J, Y).
%     + left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
%     + right_half(U) :- size(N), between(1, N, U).
step(reshape([l(U, I, U) - l(I, U), r(U, U, J) - r(U, J), m(X, Y, X, Y) - m(X, Y), left_half(U, I, U) - left_half(I, U), right_half(U, U, U) - right_half(U)])).

target_inputs([size/1, arc/2], []).
target(rule(goal, [size(N), l(0, U), r(U, N), arc(0, U)])).
target(rule(l(I, U), [left_half(I, U)])).
target(rule(l(I, U), [l(I, V), m(V, U), arc(U, V)])).
target(rule(r(U, U), [right_half(U)])).
target(rule(r(U, K), [m(U, V), r(V, K), arc(U, V)])).
target(rule(m(X, Y), [r(X, J), l(J, Y)])).
target(rule(left_half(I, U), [size(N), between(1, N, U), I is U - 1])).
target(rule(right_half(U), [size(N), between(1, N, U)])).
