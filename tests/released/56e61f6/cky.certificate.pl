% A certificate: the steps turn the source into the target, and keep the value of the goals.

certificate(1).
goals([goal/0]).

source_inputs([size/1, lexical/2, word/3, binary/3], []).
source(rule(goal, [size(N), p(s, 0, N)])).
source(rule(p(X, I, K), [lexical(X, W), word(W, I, K)])).
source(rule(p(X, I, K), [binary(X, Y, Z), p(Y, I, J), p(Z, J, K)])).

% 1. define binary_p/4
%     + binary_p(X, Z, I, J) :- binary(X, Y, Z), p(Y, I, J).
step(define(rule(binary_p(X, Z, I, J), [binary(X, Y, Z), p(Y, I, J)]))).

% 2. fold binary(X, Y, Z), p(Y, I, J) into binary_p/4 in clause 3
%     - p(X, I, K) :- binary(X, Y, Z), p(Y, I, J), p(Z, J, K).
%     + p(X, I, K) :- binary_p(X, Z, I, J), p(Z, J, K).
step(fold(3, [1, 2], binary_p/4)).

target_inputs([size/1, lexical/2, word/3, binary/3], []).
target(rule(goal, [size(N), p(s, 0, N)])).
target(rule(p(X, I, K), [lexical(X, W), word(W, I, K)])).
target(rule(p(X, I, K), [binary_p(X, Z, I, J), p(Z, J, K)])).
target(rule(binary_p(X, Z, I, J), [binary(X, Y, Z), p(Y, I, J)])).
