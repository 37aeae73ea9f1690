% A definite clause grammar with agreement in number, which builds a formula of logic.
% X^P is the property P of X.

s(Formula)               --> np(Number, X^Scope, Formula), vp(Number, X^Scope).

np(singular, Name^P, P)  --> [Name], { proper(Name) }.
np(Number, X^Scope, F)   --> det(Number, X^Range, X^Scope, F), noun(Number, X^Range).

vp(Number, P)            --> intransitive(Number, P).
vp(Number, X^F)          --> transitive(Number, X^Y^P), np(_, Y^P, F).

det(singular, X^R, X^S, all(X, R, S))  --> [every].
det(_,        X^R, X^S, some(X, R, S)) --> [some].

noun(singular, X^heron(X)) --> [heron].
noun(plural,   X^heron(X)) --> [herons].
noun(_,        X^fish(X))  --> [fish].

intransitive(singular, X^swim(X))   --> [swims].
intransitive(plural,   X^swim(X))   --> [swim].
transitive(singular, X^Y^see(X, Y)) --> [sees].
transitive(plural,   X^Y^see(X, Y)) --> [see].

proper(kim).
proper(sandy).
