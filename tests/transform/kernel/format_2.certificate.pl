% A certificate: the steps turn the source into the target, and keep the value of the goals.

certificate(2).
goals([goal/0]).
assume(integer(size/1, 1)).

source_inputs([size/1, init/1, trans/2, emit/2, final/1], []).
source(rule(goal, [size(N), alpha(N, T), final(T)])).
source(rule(alpha(0, S), [init(S)])).
source(rule(alpha(J, T), [alpha(I, S), J is I + 1, trans(S, T), emit(J, T)])).

% 1. slash
step(slash(
  [1 - 2, 3 - 1],
  top,
  [goal/0 - [], alpha/2 - []],
  [goal/0 - goal_base, alpha/2 - alpha_base],
  [
    chain(goal/0, goal/0, goal_over_goal),
    chain(goal/0, alpha/2, goal_over_alpha),
    chain(alpha/2, alpha/2, alpha_over_alpha)])).

% 2. prune
step(prune).

% 3. induct
step(induct(
  program(
    [size/1, init/1, trans/2, emit/2, final/1],
    [],
    [
      rule(goal, [alpha_base(U, V), goal_over_alpha_used(U, V)]),
      rule(goal_over_alpha_used(N, T), [size(N), final(T), goal_over_goal, is_of_type(integer, N), 0 =< N]),
      rule(goal_over_alpha_used(I, S), [J is I + 1, trans(S, T), emit(J, T), goal_over_alpha_used(J, T), is_of_type(integer, I), 0 =< I]),
      rule(alpha_base(0, S), [init(S)]),
      rule(goal_over_goal, [])]),
  [alpha_base/2, goal_over_goal/0],
  [rule(goal_over_alpha_used(I, J), [goal_over_alpha(I, J), is_of_type(integer, I), 0 =< I])],
  [rule(alpha_base(I, J), [is_of_type(integer, I), 0 =:= I])],
  [
    equation(goal/0, [unfold(2), keep], [unfold(1), match(1, [1, 2])]),
    equation(
      goal_over_alpha_used/2,
      [keep, unfold(4), keep],
      [unfold(1), match(1, [2, 3]), match(2, [2, 3, 4])])])).

% 4. induct
step(induct(
  program(
    [size/1, init/1, trans/2, emit/2, final/1],
    [],
    [
      rule(goal, [init(S), beta_used(0, S)]),
      rule(beta_used(N, S), [size(N), final(S), is_of_type(integer, N), size(M), 0 =< N, N =< M]),
      rule(beta_used(I, S), [beta_used(J, T), J > 0, I is J - 1, trans(S, T), emit(J, T), is_of_type(integer, I), size(N), 0 =< I, I =< N])]),
  [],
  [rule(beta_used(N, S), [goal_over_alpha_used(N, S)])],
  [
    rule(goal_over_alpha_used(I, J), [is_of_type(integer, I), size(N), 0 =< I, I =< N]),
    rule(alpha_base(I, J), [is_of_type(integer, I), 0 =:= I])],
  [
    equation(
      beta_used/2,
      [keep, unfold(1), keep],
      [unfold(1), unfold(3), match(1, [2]), match(2, [4, 2, 3])]),
    equation(goal/0, [unfold(2), keep], [unfold(1), unfold(1), match(1, [1, 2])])])).

% 5. backwards
step(backwards(
  program(
    [size/1, init/1, trans/2, emit/2, final/1],
    [],
    [
      rule(goal, [init(S), beta(0, S)]),
      rule(beta(N, S), [size(N), final(S)]),
      rule(beta(I, S), [beta(J, T), J > 0, I is J - 1, trans(S, T), emit(J, T)])]),
  [
    induct(
      program(
        [size/1, init/1, trans/2, emit/2, final/1],
        [],
        [
          rule(goal, [init(S), beta_used(0, S)]),
          rule(beta_used(N, S), [size(N), final(S), is_of_type(integer, N), size(M), 0 =< N, N =< M]),
          rule(beta_used(I, S), [beta_used(J, T), J > 0, I is J - 1, trans(S, T), emit(J, T), is_of_type(integer, I), size(N), 0 =< I, I =< N])]),
      [],
      [rule(beta_used(I, J), [beta(I, J), is_of_type(integer, I), size(N), 0 =< I, I =< N])],
      [rule(beta(I, J), [is_of_type(integer, I), size(N), 0 =< I, I =< N])],
      [
        equation(goal/0, [unfold(2), keep], [unfold(1), match(1, [1, 2])]),
        equation(
          beta_used/2,
          [keep, unfold(1), keep],
          [unfold(1), match(1, [2]), match(2, [1, 4, 5])])])])).

target_inputs([size/1, init/1, trans/2, emit/2, final/1], []).
target(rule(goal, [init(S), beta(0, S)])).
target(rule(beta(N, S), [size(N), final(S)])).
target(rule(beta(I, S), [beta(J, T), J > 0, I is J - 1, trans(S, T), emit(J, T)])).
