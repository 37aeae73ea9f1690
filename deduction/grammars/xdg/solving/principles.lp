% The principles of Extensible Dependency Grammar, for clingo. Each is a subprogram, which is grounded
% once for every dimension d that the grammar declares it for. problems.py lists the input facts.

% Every node chooses an entry, and belongs to one use of a group. A plain word is a group of one word.
% A use is named after its anchor, the node of the group's word 0.
#program base.
{ entry(V, E) : may(V, E) } = 1 :- node(V).
plays(V, G, M) :- entry(V, E), group(E, G, M).
belongs(V, Name) :- entry(V, E), named(E, Name).
could_anchor(A, G) :- may(A, E), group(E, G, 0).
use(A, A) :- plays(A, _, 0).
{ use(V, A) : could_anchor(A, G), may_join(V, A) } = 1 :- plays(V, G, M), M > 0.
:- use(V, A), plays(V, G, _), not plays(A, G, 0).
word(A, M, V) :- use(V, A), plays(V, _, M).
:- plays(A, G, 0), member(G, M), #count { V : word(A, M, V) } != 1.
together(V, W) :- use(V, A), use(W, A), V != W.
% On the dimension D, another word of the same use is a mother of W.
inside(D, W) :- together(V, W), arc(D, V, _, W).

% walk(V, P, W): the path P of an entry leads from V to W.
asks(V, P) :- asks(V, step(P, _)).
walk(V, self, V) :- asks(V, self).
walk(V, step(P, down(D, L)), X) :- asks(V, step(P, down(D, L))), walk(V, P, W), arc(D, W, L, X).
walk(V, step(P, up(D, L)), X) :- asks(V, step(P, up(D, L))), walk(V, P, W), arc(D, X, L, W).
walk(V, mate(M), W) :- asks(V, mate(M)), use(V, A), word(A, M, W).
walk(V, mates, W) :- asks(V, mates), use(V, A), use(W, A).

% Models that differ in nothing else are one analysis.
#show edge/4.
#show use/2.
#show reads(V, R) : entry(V, E), reading(E, R).

% An arc joins two words. Node 0 is the extra root: a word that no arc reaches hangs from it.
#program graph(d).
{ arc(d, V, L, W) } :- sends(d, V, L), takes(d, W, L), V != W.
{ deleted(d, V) } :- entry(V, E), in(E, d, del, _, _).
:- entry(V, E), absent(E, d), not deleted(d, V).
:- arc(d, V, _, W), deleted(d, (V; W)).
edge(d, V, L, W) :- arc(d, V, L, W).
edge(d, 0, del, V) :- deleted(d, V).
edge(d, 0, root, V) :- node(V), not deleted(d, V), not arc(d, _, _, V).

#program no_valency(d).
sends(d, V, L) :- node(V), label(d, L).
takes(d, V, L) :- node(V), label(d, L).

#program valency(d).
sends(d, V, L) :- may(V, E), out(E, d, L, _, _).
takes(d, V, L) :- may(V, E), in(E, d, L, _, _).
:- entry(V, E), arc(d, V, L, _), not out(E, d, L, _, _).
:- entry(V, E), edge(d, _, L, V), not in(E, d, L, _, _).
:- entry(V, E), out(E, d, L, Min, Max), not Min <= #count { W : arc(d, V, L, W) } <= Max.
:- entry(V, E), in(E, d, L, Min, Max), not Min <= #count { W : edge(d, W, L, V) } <= Max.

#program dag(d).
#edge ((d, V), (d, W)) : arc(d, V, _, W).

#program tree(d).
#edge ((d, V), (d, W)) : arc(d, V, _, W).
:- node(W), #count { V, L : arc(d, V, L, W) } > 1.
:- #count { V : edge(d, 0, root, V) } != 1.

#program dominance(d).
mother(d, V, W) :- arc(d, V, _, W).
above(d, V, W) :- mother(d, V, W).
above(d, V, X) :- above(d, V, W), mother(d, W, X).

% The dimension d is a flattening of the dimension deep.
#program climbing(d, deep).
:- arc(d, V, _, W), not above(deep, V, W).

% A word between a mother and her daughter lies below the mother.
#program projectivity(d).
:- mother(d, V, W), before(V, X), before(X, W), not deleted(d, X), not above(d, V, X).
:- mother(d, V, W), before(W, X), before(X, V), not deleted(d, X), not above(d, V, X).

% What an earlier field of an entry holds precedes what a later one holds.
#program order(d).
asks(V, P) :- may(V, E), field(E, d, _, P).
holds(d, V, F, W) :- entry(V, E), field(E, d, F, P), walk(V, P, W).
:- holds(d, V, F, W), holds(d, V, G, X), F < G, before(X, W).

% Where the path P leads, one of the paths linked to it must lead too.
#program linking(d).
asks(V, (P; Q)) :- may(V, E), link(E, d, P, Q).
reaches(d, V, P, X) :- entry(V, E), link(E, d, P, Q), walk(V, Q, X).
realized(d, V, P, W) :- reaches(d, V, P, W).
% The head of a group here need not be its head there: in "says kim takes naps", comp reaches "takes", which
% stands for "naps". So does any word of the group that is deleted here.
realized(d, V, P, W) :- reaches(d, V, P, X), stands_in(d, X), together(X, W), not deleted(d, W), not inside(d, W).
stands_in(d, X) :- deleted(d, X).
stands_in(d, X) :- inside(d, X), linked(d, Other), not inside(Other, X).
:- entry(V, E), link(E, d, P, _), walk(V, P, W), not realized(d, V, P, W).

% A node takes one value of each attribute: any, unless its entry lists some.
#program agreement(d).
{ has(d, V, A, X) : value(d, A, X) } = 1 :- node(V), value(d, A, _).
:- entry(V, E), allows(E, d, A, _), has(d, V, A, X), not allows(E, d, A, X).
:- entry(V, E), agrees(E, d, L, A), arc(d, V, L, W), has(d, V, A, X), not has(d, W, A, X).
:- entry(V, E), governs(E, d, L, A, _), arc(d, V, L, W), has(d, W, A, X), not governs(E, d, L, A, X).

% The first rule is the paper's (16). The others keep two uses of one group from trading words.
#program coherence(d).
:- entry(V, E), outgroup(E, d, L, _), arc(d, V, L, W), not belongs(W, G) : outgroup(E, d, L, G).
:- entry(V, E), stays(E, d, L), arc(d, V, L, W), not together(V, W).
:- entry(V, E), inner(E, d, L, M), use(V, A), word(A, M, W), not arc(d, V, L, W).

#program parsing.
before(V, W) :- node(V), node(W), V < W.
may_join(V, A) :- node(V), node(A), V != A.

% The order of the words is free. Of two literals that could swap places, the first comes first.
#program generation.
spoken(V) :- entry(V, E), not empty(E).
{ before(V, W); before(W, V) } = 1 :- spoken(V), spoken(W), V < W.
:- before(V, W), before(W, X), before(X, V).
:- twins(A, B), before(B, A).
#show before/2.

% A literal that is given with its arguments has those and no others.
#program meaning(d).
means(A, L, B) :- arc(d, V, L, W), use(V, A), use(W, B), A != B.
:- argument(A, L, B), not means(A, L, B).
:- closed(A), means(A, L, B), not argument(A, L, B).
