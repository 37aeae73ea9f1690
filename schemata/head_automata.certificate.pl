% A certificate: the steps turn the source into the target, and keep the value of the goals.

certificate(1).
goals([goal/0]).

source_inputs([size/1, root/2, left_start/3, left/5, left_final/2, right_start/3, right/5, right_final/2, symbol/1], [symbol/1]).
source(rule(goal, [size(N), x(U, S, 0, N), root(U, S), symbol(S)])).
source(rule(x(U, S, I, K), [l(U, S, I, J), r(U, S, J, K)])).
source(rule(l(U, S, I, J), [lq(U, S, Q, I, J), left_final(U, Q), symbol(Q)])).
source(rule(lq(U, S, Q, I, J), [left_half(U, I, J), left_start(U, S, Q)])).
source(rule(lq(U, S, Q, I, K), [x(V, T, I, J), lq(U, S, P, J, K), left(U, P, V, T, Q)])).
source(rule(r(U, S, I, J), [rq(U, S, Q, I, J), right_final(U, Q), symbol(Q)])).
source(rule(rq(U, S, Q, I, J), [right_half(U, I, J), right_start(U, S, Q)])).
source(rule(rq(U, S, Q, I, K), [rq(U, S, P, I, J), x(V, T, J, K), right(U, P, V, T, Q)])).
source(rule(left_half(U, I, U), [size(N), between(1, N, U), I is U - 1])).
source(rule(right_half(U, U, U), [size(N), between(1, N, U)])).

% 1. unfold x(V, T, J, K) in clause 8
%     - rq(U, S, Q, I, K) :- rq(U, S, P, I, J), x(V, T, J, K), right(U, P, V, T, Q).
%     + rq(U, S, Q, I, K) :- rq(U, S, P, I, J), l(V, T, J, L), r(V, T, L, K), right(U, P, V, T, Q).
step(unfold(8, 2)).

% 2. unfold x(V, T, I, J) in clause 5
%     - lq(U, S, Q, I, K) :- x(V, T, I, J), lq(U, S, P, J, K), left(U, P, V, T, Q).
%     + lq(U, S, Q, I, K) :- l(V, T, I, L), r(V, T, L, J), lq(U, S, P, J, K), left(U, P, V, T, Q).
step(unfold(5, 1)).

% 3. unfold x(U, S, 0, N) in clause 1
%     - goal :- size(N), x(U, S, 0, N), root(U, S), symbol(S).
%     + goal :- size(N), l(U, S, 0, J), r(U, S, J, N), root(U, S), symbol(S).
step(unfold(1, 2)).

% 4. remove x/4
%     - x(U, S, I, K) :- l(U, S, I, J), r(U, S, J, K).
step(prune).

% 5. write l(U, S, I, U) as l(S, I, U), lq(U, S, Q, I, U) as lq(S, Q, I, U), r(U, S, U, J) as r(S, U, J), rq(U, S, Q, U, J) as rq(S, Q, U, J), left_half(U, I, U) as left_half(I, U), right_half(U, U, U) as right_half(U)
%     - goal :- size(N), l(U, S, 0, J), r(U, S, J, N), root(U, S), symbol(S).
%     - l(U, S, I, J) :- lq(U, S, Q, I, J), left_final(U, Q), symbol(Q).
%     - lq(U, S, Q, I, J) :- left_half(U, I, J), left_start(U, S, Q).
%     - lq(U, S, Q, I, K) :- l(V, T, I, L), r(V, T, L, J), lq(U, S, P, J, K), left(U, P, V, T, Q).
%     - r(U, S, I, J) :- rq(U, S, Q, I, J), right_final(U, Q), symbol(Q).
%     - rq(U, S, Q, I, J) :- right_half(U, I, J), right_start(U, S, Q).
%     - rq(U, S, Q, I, K) :- rq(U, S, P, I, J), l(V, T, J, L), r(V, T, L, K), right(U, P, V, T, Q).
%     - left_half(U, I, U) :- size(N), between(1, N, U), I is U - 1.
%     - right_half(U, U, U) :- size(N), between(1, N, U).
%     + goal :- size(N), l(S, 0, U), r(S, U, N), root(U, S), symbol(S).
%     + l(S, I, U) :- lq(S, Q, I, U), left_final(U, Q), symbol(Q).
%     + lq(S, Q, I, U) :- left_half(I, U), left_start(U, S, Q).
%     + lq(S, Q, I, U) :- l(T, I, V), r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q).
%     + r(S, U, J) :- rq(S, Q, U, J), right_final(U, Q), symbol(Q).
%     + rq(S, Q, U, U) :- right_half(U), right_start(U, S, Q).
%     + rq(S, Q, U, K) :- rq(S, P, U, J), l(T, J, V), r(T, V, K), right(U, P, V, T, Q).
%     + left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
%     + right_half(U) :- size(N), between(1, N, U).
step(reshape([l(U, S, I, U) - l(S, I, U), lq(U, S, Q, I, U) - lq(S, Q, I, U), r(U, S, U, J) - r(S, U, J), rq(U, S, Q, U, J) - rq(S, Q, U, J), left_half(U, I, U) - left_half(I, U), right_half(U, U, U) - right_half(U)])).

% 6. define ml/5
%     + ml(T, S, Q, V, U) :- r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q).
step(define(rule(ml(T, S, Q, V, U), [r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q)]))).

% 7. define mr/5
%     + mr(S, Q, T, U, V) :- rq(S, P, U, J), l(T, J, V), right(U, P, V, T, Q).
step(define(rule(mr(S, Q, T, U, V), [rq(S, P, U, J), l(T, J, V), right(U, P, V, T, Q)]))).

% 8. fold r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q) into ml/5 in clause 4
%     - lq(S, Q, I, U) :- l(T, I, V), r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q).
%     + lq(S, Q, I, U) :- l(T, I, V), ml(T, S, Q, V, U).
step(fold(4, [2, 3, 4], ml/5)).

% 9. fold rq(S, P, U, J), l(T, J, V), right(U, P, V, T, Q) into mr/5 in clause 8
%     - rq(S, Q, U, K) :- rq(S, P, U, J), l(T, J, V), r(T, V, K), right(U, P, V, T, Q).
%     + rq(S, Q, U, K) :- mr(S, Q, T, U, V), r(T, V, K).
step(fold(8, [1, 2, 4], mr/5)).

target_inputs([size/1, root/2, left_start/3, left/5, left_final/2, right_start/3, right/5, right_final/2, symbol/1], [symbol/1]).
target(rule(goal, [size(N), l(S, 0, U), r(S, U, N), root(U, S), symbol(S)])).
target(rule(l(S, I, U), [lq(S, Q, I, U), left_final(U, Q), symbol(Q)])).
target(rule(lq(S, Q, I, U), [left_half(I, U), left_start(U, S, Q)])).
target(rule(lq(S, Q, I, U), [l(T, I, V), ml(T, S, Q, V, U)])).
target(rule(r(S, U, J), [rq(S, Q, U, J), right_final(U, Q), symbol(Q)])).
target(rule(ml(T, S, Q, V, U), [r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q)])).
target(rule(rq(S, Q, U, U), [right_half(U), right_start(U, S, Q)])).
target(rule(rq(S, Q, U, K), [mr(S, Q, T, U, V), r(T, V, K)])).
target(rule(mr(S, Q, T, U, V), [rq(S, P, U, J), l(T, J, V), right(U, P, V, T, Q)])).
target(rule(left_half(I, U), [size(N), between(1, N, U), I is U - 1])).
target(rule(right_half(U), [size(N), between(1, N, U)])).
