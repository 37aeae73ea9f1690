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

% 10. unfold r(V, J) in clause 6
%     - ml(V, U) :- r(V, J), l(J, U), arc(U, V).
%     + ml(V, U) :- right_half(V), l(V, U), arc(U, V).
%     + ml(V, U) :- mr(V, W), r(W, J), l(J, U), arc(U, V).
step(unfold(6, 1)).

% 11. unfold l(J, V) in clause 8
%     - mr(U, V) :- r(U, J), l(J, V), arc(U, V).
%     + mr(U, V) :- r(U, J), left_half(J, V), arc(U, V).
%     + mr(U, V) :- r(U, J), l(J, W), ml(W, V), arc(U, V).
step(unfold(8, 2)).

% 12. define gl/2
%     + gl(X, Y) :- r(X, J), l(J, Y).
step(define(rule(gl(X, Y), [r(X, J), l(J, Y)]))).

% 13. fold r(W, J), l(J, U) into gl/2 in clause 8
%     - ml(V, U) :- mr(V, W), r(W, J), l(J, U), arc(U, V).
%     + ml(V, U) :- mr(V, W), gl(W, U), arc(U, V).
step(fold(8, [2, 3], gl/2)).

% 14. unfold l(J, Y) in clause 6
%     - gl(X, Y) :- r(X, J), l(J, Y).
%     + gl(X, Y) :- r(X, J), left_half(J, Y).
%     + gl(X, Y) :- r(X, J), l(J, V), ml(V, Y).
step(unfold(6, 2)).

% 15. define gr/2
%     + gr(X, Y) :- r(X, J), l(J, Y).
step(define(rule(gr(X, Y), [r(X, J), l(J, Y)]))).

% 16. fold r(U, J), l(J, W) into gr/2 in clause 12
%     - mr(U, V) :- r(U, J), l(J, W), ml(W, V), arc(U, V).
%     + mr(U, V) :- gr(U, W), ml(W, V), arc(U, V).
step(fold(12, [1, 2], gr/2)).

% 17. unfold r(X, J) in clause 6
%     - gr(X, Y) :- r(X, J), l(J, Y).
%     + gr(X, Y) :- right_half(X), l(X, Y).
%     + gr(X, Y) :- mr(X, V), r(V, J), l(J, Y).
step(unfold(6, 1)).

% 18. define m/2
%     + m(X, Y) :- r(X, J), l(J, Y).
step(define(rule(m(X, Y), [r(X, J), l(J, Y)]))).

% 19. fold r(V, J), l(J, Y) into m/2 in clause 8
%     - gr(X, Y) :- mr(X, V), r(V, J), l(J, Y).
%     + gr(X, Y) :- mr(X, V), m(V, Y).
step(fold(8, [2, 3], m/2)).

% 20. fold r(X, J), l(J, V) into m/2 in clause 10
%     - gl(X, Y) :- r(X, J), l(J, V), ml(V, Y).
%     + gl(X, Y) :- m(X, V), ml(V, Y).
step(fold(10, [1, 2], m/2)).

% 21. attach zigzag/3 to clause 11, which changes the model
%     - ml(V, U) :- right_half(V), l(V, U), arc(U, V).
%     + ml(V, U) :- right_half(V), l(V, U), arc(U, V), zigzag(U, V, V).
step(attach(11, rule(ml(V, U), [right_half(V), l(V, U), arc(U, V), zigzag(U, V, V)]))).

% 22. attach zigzag/3 to clause 12, which changes the model
%     - ml(V, U) :- mr(V, W), gl(W, U), arc(U, V).
%     + ml(V, U) :- mr(V, W), gl(W, U), arc(U, V), zigzag(U, V, W).
step(attach(12, rule(ml(V, U), [mr(V, W), gl(W, U), arc(U, V), zigzag(U, V, W)]))).

% 23. attach zigzag/3 to clause 13, which changes the model
%     - mr(U, V) :- r(U, J), left_half(J, V), arc(U, V).
%     + mr(U, V) :- r(U, J), left_half(J, V), arc(U, V), zigzag(U, V, V).
step(attach(13, rule(mr(U, V), [r(U, J), left_half(J, V), arc(U, V), zigzag(U, V, V)]))).

% 24. attach zigzag/3 to clause 14, which changes the model
%     - mr(U, V) :- gr(U, W), ml(W, V), arc(U, V).
%     + mr(U, V) :- gr(U, W), ml(W, V), arc(U, V), zigzag(U, V, W).
step(attach(14, rule(mr(U, V), [gr(U, W), ml(W, V), arc(U, V), zigzag(U, V, W)]))).

% 25. attach uncle/3 to clause 9, which changes the model
%     - gl(X, Y) :- r(X, J), left_half(J, Y).
%     + gl(X, Y) :- r(X, J), left_half(J, Y), uncle(Y, Y, X).
step(attach(9, rule(gl(X, Y), [r(X, J), left_half(J, Y), uncle(Y, Y, X)]))).

% 26. attach uncle/3 to clause 10, which changes the model
%     - gl(X, Y) :- m(X, V), ml(V, Y).
%     + gl(X, Y) :- m(X, V), ml(V, Y), uncle(Y, V, X).
step(attach(10, rule(gl(X, Y), [m(X, V), ml(V, Y), uncle(Y, V, X)]))).

% 27. attach uncle/3 to clause 7, which changes the model
%     - gr(X, Y) :- right_half(X), l(X, Y).
%     + gr(X, Y) :- right_half(X), l(X, Y), uncle(X, X, Y).
step(attach(7, rule(gr(X, Y), [right_half(X), l(X, Y), uncle(X, X, Y)]))).

% 28. attach uncle/3 to clause 8, which changes the model
%     - gr(X, Y) :- mr(X, V), m(V, Y).
%     + gr(X, Y) :- mr(X, V), m(V, Y), uncle(X, V, Y).
step(attach(8, rule(gr(X, Y), [mr(X, V), m(V, Y), uncle(X, V, Y)]))).

target_inputs([size/1, arc/2, zigzag/3, uncle/3], [zigzag/3, uncle/3]).
target(rule(goal, [size(N), l(0, U), r(U, N), arc(0, U)])).
target(rule(l(I, U), [left_half(I, U)])).
target(rule(l(I, U), [l(I, V), ml(V, U)])).
target(rule(r(U, U), [right_half(U)])).
target(rule(r(U, K), [mr(U, V), r(V, K)])).
target(rule(m(X, Y), [r(X, J), l(J, Y)])).
target(rule(gr(X, Y), [right_half(X), l(X, Y), uncle(X, X, Y)])).
target(rule(gr(X, Y), [mr(X, V), m(V, Y), uncle(X, V, Y)])).
target(rule(gl(X, Y), [r(X, J), left_half(J, Y), uncle(Y, Y, X)])).
target(rule(gl(X, Y), [m(X, V), ml(V, Y), uncle(Y, V, X)])).
target(rule(ml(V, U), [right_half(V), l(V, U), arc(U, V), zigzag(U, V, V)])).
target(rule(ml(V, U), [mr(V, W), gl(W, U), arc(U, V), zigzag(U, V, W)])).
target(rule(mr(U, V), [r(U, J), left_half(J, V), arc(U, V), zigzag(U, V, V)])).
target(rule(mr(U, V), [gr(U, W), ml(W, V), arc(U, V), zigzag(U, V, W)])).
target(rule(left_half(I, U), [size(N), between(1, N, U), I is U - 1])).
target(rule(right_half(U), [size(N), between(1, N, U)])).
