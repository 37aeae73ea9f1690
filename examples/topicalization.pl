% The pseudo-projective grammar of Kahane, Nasr and Rambow (1998), sections 3 and 4.
%
%   beans Fernando thought yesterday Milagro claims Carlos eats slowly
%
% "beans" is the object of "eats", and stands among the dependents of "thought". The paper's place for
% an auxiliary is left out, since none of its rules introduces one.

:- op(200, yf, [*, +, ?]), op(700, xfx, ::).

formalism(pseudo_projective).
start(v).

% The arguments of a word, in any order, and its modifiers.
subcat(v(frame = transitive), [nsubj:n(case = nom), obj:n(case = obj)]).
subcat(v(frame = clause),     [nsubj:n(case = nom), ccomp:v]).

modify(v, advmod:adv).

% The order of a word, #, and its dependents. The weight prefers "thought yesterday" to "yesterday claims".
order(v(frame = transitive), [(0.5 :: adv)?, n(case = nom), adv*, #, n(case = obj), adv*]).
order(v(frame = clause),     [(n(top = yes) | n(wh = yes))?, (0.5 :: adv)?, n(case = nom), adv*, #, adv*, v]).

% An object may be lifted from any verb, through bridge verbs, to a bridge verb.
lift(n(case = obj, top = yes), v, v(bridge = yes)*, v(bridge = yes)).

word(thought, v(frame = clause, bridge = yes)).
word(claims,  v(frame = clause, bridge = yes)).
word(regrets, v(frame = clause, bridge = no)).
word(eats,    v(frame = transitive, bridge = no)).

% A feature that is left out may have any value, so each noun can be a subject, an object or a topic.
word('Fernando', n).
word('Milagro',  n).
word('Carlos',   n).
word(beans,      n).

word(yesterday, adv).
word(slowly,    adv).
