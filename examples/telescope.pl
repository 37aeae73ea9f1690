% The Generative Dependency Grammar of Nasr and Rambow (2004), section 3.
%
% A word is in square brackets, and heads its rule. X? is optional, and X* is any number of X.

:- op(200, yf, [*, +, ?]).

formalism(gdg).
start(v).

v   --> n, [saw], n, p* .
n   --> ['Pilar'] | d, a?, ([man] | [telescope]), p* .
p   --> [with], n.
a   --> adv*, [tall].
adv --> [very].
d   --> [a].
