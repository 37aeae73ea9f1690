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

% 4. remove x/3
%     - x(U, I, K) :- l(U, I, J), r(U, J, K).
step(prune).

% 5. write l(U, I, U) as l(I, U), r(U, U, J) as r(U, J), left_half(U, I, U) as left_half(I, U), right_half(U, U, U) as right_half(U)
%     - goal :- size(N), l(U, 0, J), r(U, J, N), arc(0, U).
%     - l(U, I, J) :- left_half(U, I, J).
%     - l(U, I, K) :- l(V, I, L), r(V, L, J), l(U, J, K), arc(U, V).
%     - r(U, I, J) :- right_half(U, I, J).
%     - r(U, I, K) :- r(U, I, J), l(V, J, L), r(V, L, K), arc(U, V).
%     - left_half(U, I, U) :- size(N), between(1, N, U), I is U - 1.
%     - right_half(U, U, U) :- size(N), between(1, N, U).
%     + goal :- size(N), l(0, U), r(U, N), arc(0, U).
%     + l(I, U) :- left_half(I, U).
%     + l(I, U) :- l(I, V), r(V, J), l(J, U), arc(U, V).
%     + r(U, U) :- right_half(U).
%     + r(U, K) :- r(U, J), l(J, V), r(V, K), arc(U, V).
%     + left_half(I, U) :- size(N), between(1, N, U), I is U - 1.
%     + right_half(U) :- size(N), between(1, N, U).
step(reshape([l(U, I, U) - l(I, U), r(U, U, J) - r(U, J), left_half(U, I, U) - left_half(I, U), right_half(U, U, U) - right_half(U)])).

% 6. define mr/2
%     + mr(U, V) :- r(U, J), l(J, V), arc(U, V).
step(define(rule(mr(U, V), [r(U, J), l(J, V), arc(U, V)]))).

% 7. define ml/2
%     + ml(V, U) :- r(V, J), l(J, U), arc(U, V).
step(define(rule(ml(V, U), [r(V, J), l(J, U), arc(U, V)]))).

% 8. fold r(V, J), l(J, U), arc(U, V) into ml/2 in clause 3
%     - l(I, U) :- l(I, V), r(V, J), l(J, U), arc(U, V).
%     + l(I, U) :- l(I, V), ml(V, U).
step(fold(3, [2, 3, 4], ml/2)).

% 9. fold r(U, J), l(J, V), arc(U, V) into mr/2 in clause 5
%     - r(U, K) :- r(U, J), l(J, V), r(V, K), arc(U, V).
%     + r(U, K) :- mr(U, V), r(V, K).
step(fold(5, [1, 2, 4], mr/2)).

% 10. unfold l(J, U) in clause 6
%     - ml(V, U) :- r(V, J), l(J, U), arc(U, V).
%     + ml(V, U) :- r(V, J), left_half(J, U), arc(U, V).
%     + ml(V, U) :- r(V, J), l(J, W), ml(W, U), arc(U, V).
step(unfold(6, 2)).

% 11. unfold r(U, J) in clause 8
%     - mr(U, V) :- r(U, J), l(J, V), arc(U, V).
%     + mr(U, V) :- right_half(U), l(U, V), arc(U, V).
%     + mr(U, V) :- mr(U, W), r(W, J), l(J, V), arc(U, V).
step(unfold(8, 1)).

% 12. define sl/2
%     + sl(X, Y) :- r(X, J), l(J, Y).
step(define(rule(sl(X, Y), [r(X, J), l(J, Y)]))).

% 13. fold r(V, J), l(J, W) into sl/2 in clause 8
%     - ml(V, U) :- r(V, J), l(J, W), ml(W, U), arc(U, V).
%     + ml(V, U) :- sl(V, W), ml(W, U), arc(U, V).
step(fold(8, [1, 2], sl/2)).

% 14. unfold r(X, J) in clause 6
%     - sl(X, Y) :- r(X, J), l(J, Y).
%     + sl(X, Y) :- right_half(X), l(X, Y).
%     + sl(X, Y) :- mr(X, V), r(V, J), l(J, Y).
step(unfold(6, 1)).

% 15. define sr/2
%     + sr(X, Y) :- r(X, J), l(J, Y).
step(define(rule(sr(X, Y), [r(X, J), l(J, Y)]))).

% 16. fold r(W, J), l(J, V) into sr/2 in clause 12
%     - mr(U, V) :- mr(U, W), r(W, J), l(J, V), arc(U, V).
%     + mr(U, V) :- mr(U, W), sr(W, V), arc(U, V).
step(fold(12, [2, 3], sr/2)).

% 17. unfold l(J, Y) in clause 6
%     - sr(X, Y) :- r(X, J), l(J, Y).
%     + sr(X, Y) :- r(X, J), left_half(J, Y).
%     + sr(X, Y) :- r(X, J), l(J, V), ml(V, Y).
step(unfold(6, 2)).

% 18. define m/2
%     + m(X, Y) :- r(X, J), l(J, Y).
step(define(rule(m(X, Y), [r(X, J), l(J, Y)]))).

% 19. fold r(X, J), l(J, V) into m/2 in clause 8
%     - sr(X, Y) :- r(X, J), l(J, V), ml(V, Y).
%     + sr(X, Y) :- m(X, V), ml(V, Y).
step(fold(8, [1, 2], m/2)).

% 20. fold r(V, J), l(J, Y) into m/2 in clause 10
%     - sl(X, Y) :- mr(X, V), r(V, J), l(J, Y).
%     + sl(X, Y) :- mr(X, V), m(V, Y).
step(fold(10, [2, 3], m/2)).

% 21. attach sibling/3 to clause 11, which changes the model
%     - ml(V, U) :- r(V, J), left_half(J, U), arc(U, V).
%     + ml(V, U) :- r(V, J), left_half(J, U), arc(U, V), sibling(U, U, V).
step(attach(11, rule(ml(V, U), [r(V, J), left_half(J, U), arc(U, V), sibling(U, U, V)]))).

% 22. attach sibling/3 to clause 12, which changes the model
%     - ml(V, U) :- sl(V, W), ml(W, U), arc(U, V).
%     + ml(V, U) :- sl(V, W), ml(W, U), arc(U, V), sibling(U, W, V).
step(attach(12, rule(ml(V, U), [sl(V, W), ml(W, U), arc(U, V), sibling(U, W, V)]))).

% 23. attach sibling/3 to clause 13, which changes the model
%     - mr(U, V) :- right_half(U), l(U, V), arc(U, V).
%     + mr(U, V) :- right_half(U), l(U, V), arc(U, V), sibling(U, U, V).
step(attach(13, rule(mr(U, V), [right_half(U), l(U, V), arc(U, V), sibling(U, U, V)]))).

% 24. attach sibling/3 to clause 14, which changes the model
%     - mr(U, V) :- mr(U, W), sr(W, V), arc(U, V).
%     + mr(U, V) :- mr(U, W), sr(W, V), arc(U, V), sibling(U, W, V).
step(attach(14, rule(mr(U, V), [mr(U, W), sr(W, V), arc(U, V), sibling(U, W, V)]))).

% 25. attach nephew/3 to clause 9, which changes the model
%     - sl(X, Y) :- right_half(X), l(X, Y).
%     + sl(X, Y) :- right_half(X), l(X, Y), nephew(Y, X, X).
step(attach(9, rule(sl(X, Y), [right_half(X), l(X, Y), nephew(Y, X, X)]))).

% 26. attach nephew/3 to clause 10, which changes the model
%     - sl(X, Y) :- mr(X, V), m(V, Y).
%     + sl(X, Y) :- mr(X, V), m(V, Y), nephew(Y, X, V).
step(attach(10, rule(sl(X, Y), [mr(X, V), m(V, Y), nephew(Y, X, V)]))).

% 27. attach nephew/3 to clause 7, which changes the model
%     - sr(X, Y) :- r(X, J), left_half(J, Y).
%     + sr(X, Y) :- r(X, J), left_half(J, Y), nephew(X, Y, Y).
step(attach(7, rule(sr(X, Y), [r(X, J), left_half(J, Y), nephew(X, Y, Y)]))).

% 28. attach nephew/3 to clause 8, which changes the model
%     - sr(X, Y) :- m(X, V), ml(V, Y).
%     + sr(X, Y) :- m(X, V), ml(V, Y), nephew(X, Y, V).
step(attach(8, rule(sr(X, Y), [m(X, V), ml(V, Y), nephew(X, Y, V)]))).

target_inputs([size/1, arc/2, sibling/3, nephew/3], [sibling/3, nephew/3]).
target(rule(goal, [size(N), l(0, U), r(U, N), arc(0, U)])).
target(rule(l(I, U), [left_half(I, U)])).
target(rule(l(I, U), [l(I, V), ml(V, U)])).
target(rule(r(U, U), [right_half(U)])).
target(rule(r(U, K), [mr(U, V), r(V, K)])).
target(rule(m(X, Y), [r(X, J), l(J, Y)])).
target(rule(sr(X, Y), [r(X, J), left_half(J, Y), nephew(X, Y, Y)])).
target(rule(sr(X, Y), [m(X, V), ml(V, Y), nephew(X, Y, V)])).
target(rule(sl(X, Y), [right_half(X), l(X, Y), nephew(Y, X, X)])).
target(rule(sl(X, Y), [mr(X, V), m(V, Y), nephew(Y, X, V)])).
target(rule(ml(V, U), [r(V, J), left_half(J, U), arc(U, V), sibling(U, U, V)])).
target(rule(ml(V, U), [sl(V, W), ml(W, U), arc(U, V), sibling(U, W, V)])).
target(rule(mr(U, V), [right_half(U), l(U, V), arc(U, V), sibling(U, U, V)])).
target(rule(mr(U, V), [mr(U, W), sr(W, V), arc(U, V), sibling(U, W, V)])).
target(rule(left_half(I, U), [size(N), between(1, N, U), I is U - 1])).
target(rule(right_half(U), [size(N), between(1, N, U)])).
