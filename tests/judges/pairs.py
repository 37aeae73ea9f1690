"""Pairs of equivalent programs, as people write them, by the kind of rewrite between them."""

from deduction import load

GRAPH = ":- dynamic edge/2. "
ENDS = ":- dynamic start/1, stop/1, edge/2. "
CFG = ":- dynamic size/1, word/3, lex/2, rule/3. "
TOKENS = ":- dynamic size/1, token/2, rule/3. "
HMM = ":- dynamic size/1, init/1, trans/2, emit/2, final/1. "
TREES = ":- dynamic size/1, arc/2. "

LEFT = GRAPH + "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z)."
RIGHT = GRAPH + "path(X, Y) :- edge(X, Y). path(X, Z) :- edge(X, Y), path(Y, Z)."
WALKS = ENDS + "goal :- at(X), stop(X). at(X) :- start(X). at(Y) :- at(X), edge(X, Y)."
CKY = (
    CFG
    + """goal :- size(N), c(s, 0, N).
    c(X, I, K) :- word(W, I, K), lex(X, W).
    c(X, I, K) :- rule(X, Y, Z), c(Y, I, J), c(Z, J, K)."""
)
SPANS = (
    TOKENS
    + """goal :- size(N), span(s, 0, N).
    span(A, I, K) :- token(I, A), K is I + 1.
    span(A, I, K) :- span(B, I, J), span(C, J, K), rule(A, B, C)."""
)
FORWARD = (
    HMM
    + """goal :- size(N), alpha(N, T), final(T).
    alpha(0, S) :- init(S).
    alpha(J, T) :- alpha(I, S), J is I + 1, trans(S, T), emit(J, T)."""
)
TAGGER = (
    HMM
    + """goal :- size(N), a(N, T), final(T).
    a(1, T) :- init(T), emit(1, T).
    a(J, T) :- a(I, S), size(N), I < N, J is I + 1, trans(S, T), emit(J, T)."""
)
EISNER = (
    TREES
    + """goal :- size(N), between(1, N, H), complete(1, H, left), complete(H, N, right), arc(0, H).
    complete(S, S, left) :- size(N), between(1, N, S).
    complete(S, S, right) :- size(N), between(1, N, S).
    incomplete(S, T, left) :- complete(S, R, right), R1 is R + 1, complete(R1, T, left), arc(T, S).
    incomplete(S, T, right) :- complete(S, R, right), R1 is R + 1, complete(R1, T, left), arc(S, T).
    complete(S, T, left) :- complete(S, R, left), incomplete(R, T, left).
    complete(S, T, right) :- incomplete(S, R, right), complete(R, T, right)."""
)
SPLIT_HEAD = str(load("split_head"))

PAIRS = {
    "inlined: a helper": (
        GRAPH + "goal(X, Z) :- hop(X, Y), hop(Y, Z). hop(X, Y) :- edge(X, Y). hop(X, Y) :- edge(Y, X).",
        GRAPH
        + """goal(A, C) :- edge(A, B), edge(B, C). goal(A, C) :- edge(A, B), edge(C, B).
        goal(A, C) :- edge(B, A), edge(B, C). goal(A, C) :- edge(B, A), edge(C, B).""",
    ),
    "inlined: inside a recursion": (
        LEFT,
        GRAPH
        + """path(A, B) :- link(A, B). path(A, B) :- longer(B, A).
        longer(C, A) :- link(B, C), path(A, B). link(P, Q) :- edge(P, Q).""",
    ),
    "inlined: weights that meet": (
        GRAPH + "0.5 :: goal(X) :- p(X, Y), q(Y). 0.25 :: p(X, Y) :- edge(X, Y). q(Y) :- edge(Y, Y).",
        GRAPH + "0.25 :: goal(X) :- edge(X, Y), r(Y). 0.5 :: r(Y) :- edge(Y, Y).",
    ),
    "inlined: beside a filter": (
        ENDS
        + """goal(X) :- ok(X), once(alive(X)). ok(X) :- start(X), X \\= a.
        alive(X) :- stop(X). alive(X) :- edge(X, Y), alive(Y).""",
        ENDS
        + """goal(V) :- start(V), a \\= V, once(live(V)).
        live(V) :- live(W), edge(V, W). live(V) :- stop(V).""",
    ),
    "inlined: a grammar rule": (
        "s --> np, vp. np --> [kim]. np --> np, pp. pp --> [with], np. vp --> [saw], np.",
        "s --> nom, [saw], nom. nom --> [kim]. nom --> nom, [with], nom.",
    ),
    "regrouped: a chain of matrices": (
        """:- dynamic a/2, b/2, c/2, d/2. goal(I, M) :- ab(I, K), cd(K, M).
        ab(I, K) :- a(I, J), b(J, K). cd(K, M) :- c(K, L), d(L, M).""",
        """:- dynamic a/2, b/2, c/2, d/2. goal(I, M) :- a(I, J), t(J, M).
        t(J, M) :- u(J, L), d(L, M). u(J, L) :- b(J, K), c(K, L).""",
    ),
    "regrouped: the emission goes with the next step": (
        TAGGER,
        HMM
        + """goal :- size(N), before(N, T), emit(N, T), final(T). before(1, T) :- init(T).
        before(J, T) :- before(I, S), emit(I, S), trans(S, T), J is I + 1.""",
    ),
    "distributed: two kinds of edge": (
        """:- dynamic road/2, rail/2. path(X, Y) :- leg(X, Y). path(X, Z) :- path(X, Y), leg(Y, Z).
        leg(X, Y) :- road(X, Y) ; rail(X, Y).""",
        """:- dynamic road/2, rail/2. path(X, Y) :- rail(X, Y). path(X, Y) :- road(X, Y).
        path(X, Z) :- path(X, Y), road(Y, Z). path(X, Z) :- path(X, Y), rail(Y, Z).""",
    ),
    "hook: CKY": (
        CKY,
        CFG
        + """goal :- size(N), phrase_(0, N, s). phrase_(I, J, A) :- lex(A, W), word(W, I, J).
        phrase_(I, K, A) :- phrase_(I, J, B), needs(A, B, J, K).
        needs(A, B, J, K) :- phrase_(J, K, C), rule(A, B, C).""",
    ),
    "hook: on the left against on the right": (
        TOKENS
        + """goal :- size(N), x(s, 0, N). x(A, I, K) :- token(I, A), K is I + 1.
        x(A, I, K) :- h(A, C, I, J), x(C, J, K). h(A, C, I, J) :- x(B, I, J), rule(A, B, C).""",
        TOKENS
        + """goal :- size(N), y(s, 0, N). y(A, I, K) :- token(I, A), K is 1 + I.
        y(A, I, K) :- two(B, C, I, K), rule(A, B, C). two(B, C, I, K) :- y(B, I, J), y(C, J, K).""",
    ),
    "hook: bilexical": (
        str(load("naive")),
        TREES
        + """goal :- size(N), t(0, N, H), arc(0, H). t(I, H, H) :- size(N), between(1, N, H), I is H - 1.
        t(I, K, H) :- for(I, J, H), t(J, K, H). t(I, K, H) :- t(I, J, H), for(J, K, H).
        for(I, K, H) :- t(I, K, D), arc(H, D).""",
    ),
    "unrolled: a path": (
        LEFT,
        GRAPH
        + """path(X, Y) :- edge(X, Y). path(X, Z) :- edge(X, Y), edge(Y, Z).
        path(X, W) :- path(X, Y), edge(Y, Z), edge(Z, W).""",
    ),
    "unrolled: the forward algorithm": (
        FORWARD,
        HMM
        + """goal :- size(N), f(N, T), final(T). f(0, S) :- init(S).
        f(1, T) :- init(S), trans(S, T), emit(1, T).
        f(K, U) :- f(I, S), J is I + 1, K is I + 2, trans(S, T), emit(J, T), trans(T, U), emit(K, U).""",
    ),
    "unrolled: the left child in CKY": (
        CKY,
        CFG
        + """goal :- size(N), c(s, 0, N). c(X, I, K) :- word(W, I, K), lex(X, W).
        c(X, I, K) :- rule(X, Y, Z), word(W, I, J), lex(Y, W), c(Z, J, K).
        c(X, I, K) :- rule(X, Y, Z), rule(Y, P, Q), c(P, I, H), c(Q, H, J), c(Z, J, K).""",
    ),
    "unrolled: the first step peeled": (
        WALKS,
        ENDS
        + """goal :- start(X), stop(X). goal :- moved(X), stop(X).
        moved(Y) :- start(X), edge(X, Y). moved(Y) :- moved(X), edge(X, Y).""",
    ),
    "parity: two predicates": (
        WALKS,
        ENDS
        + """goal :- even(X), stop(X). goal :- odd(X), stop(X).
        even(X) :- start(X). even(Y) :- odd(X), edge(X, Y). odd(Y) :- even(X), edge(X, Y).""",
    ),
    "parity: a table": (
        LEFT,
        GRAPH
        + """path(X, Y) :- p(X, Y, _). p(X, Y, odd) :- edge(X, Y).
        p(X, Z, Q) :- p(X, Y, P), edge(Y, Z), flip(P, Q). flip(odd, even). flip(even, odd).""",
    ),
    "parity: a remainder": (
        WALKS,
        ENDS
        + """goal :- w(X, 0), stop(X). goal :- w(X, 1), stop(X). w(X, 0) :- start(X).
        w(Y, Q) :- w(X, P), edge(X, Y), Q is (P + 1) mod 2.""",
    ),
    "parity: of the words in CKY": (
        SPANS,
        TOKENS
        + """goal :- size(N), (e(s, 0, N) ; o(s, 0, N)). o(A, I, K) :- token(I, A), K is I + 1.
        o(A, I, K) :- rule(A, B, C), (o(B, I, J), e(C, J, K) ; e(B, I, J), o(C, J, K)).
        e(A, I, K) :- rule(A, B, C), (o(B, I, J), o(C, J, K) ; e(B, I, J), e(C, J, K)).""",
    ),
    "parity: of the position": (
        FORWARD,
        HMM
        + """goal :- size(N), f(N, T), final(T). f(0, S) :- init(S).
        f(J, T) :- f(I, S), I mod 2 =:= 0, J is I + 1, trans(S, T), emit(J, T).
        f(J, T) :- f(I, S), I mod 2 =:= 1, J is I + 1, trans(S, T), emit(J, T).""",
    ),
    "parity: only the odd paths": (
        LEFT,
        GRAPH
        + """path(X, Y) :- odd(X, Y). path(X, Z) :- odd(X, Y), edge(Y, Z).
        odd(X, Y) :- edge(X, Y). odd(X, W) :- odd(X, Y), edge(Y, Z), edge(Z, W).""",
    ),
    "reversed: an input with facts of its own": (
        LEFT + " 0.5 :: edge(a, b). edge(b, c).",
        RIGHT + " edge(b, c). 0.5 :: edge(a, b).",
    ),
    "tag: how an item was built": (
        CKY,
        CFG
        + """goal :- size(N), k(_, s, 0, N). k(leaf, X, I, K) :- word(W, I, K), lex(X, W).
        k(node, X, I, K) :- rule(X, Y, Z), k(_, Y, I, J), k(_, Z, J, K).""",
    ),
    "tag: the number of steps": (
        RIGHT,
        GRAPH
        + """path(X, Y) :- hops(_, X, Y). hops(1, X, Y) :- edge(X, Y).
        hops(N, X, Z) :- edge(X, Y), hops(M, Y, Z), N is M + 1.""",
    ),
    "tag: by a test": (
        WALKS,
        ENDS
        + """goal :- v(X, _), stop(X). v(X, first) :- start(X).
        v(Y, loop) :- v(Y, _), edge(Y, Y). v(Y, move) :- v(X, _), edge(X, Y), X \\= Y.""",
    ),
    "start: a constant": (
        LEFT + " goal(K) :- path(a, K).",
        GRAPH + "goal(K) :- reach(K). reach(K) :- edge(a, K). reach(K) :- reach(J), edge(J, K).",
    ),
    "start: an input": (
        ENDS + "goal :- start(I), p(I, K), stop(K). p(I, K) :- edge(I, K). p(I, K) :- p(I, J), edge(J, K).",
        ENDS + "goal :- r(K), stop(K). r(K) :- start(I), edge(I, K). r(K) :- r(J), edge(J, K).",
    ),
    "start: of a right recursion": (
        RIGHT + " goal(K) :- path(a, K).",
        GRAPH + "goal(K) :- edge(a, K). goal(K) :- goal(J), edge(J, K).",
    ),
    "reversed: paths": (LEFT, RIGHT),
    "reversed: walks": (
        WALKS,
        ENDS + "goal :- start(X), home(X). home(X) :- stop(X). home(X) :- edge(X, Y), home(Y).",
    ),
    "reversed: paths that may be empty": (
        ENDS + "goal :- start(X), star(X, Y), stop(Y). star(X, X). star(X, Z) :- star(X, Y), edge(Y, Z).",
        ENDS + "goal :- start(X), go(X, Y), stop(Y). go(X, X). go(X, Z) :- edge(X, Y), go(Y, Z).",
    ),
    "reversed: forward and backward": (
        FORWARD,
        HMM
        + """goal :- init(S), beta(0, S). beta(N, S) :- size(N), final(S).
        beta(I, S) :- beta(J, T), J > 0, I is J - 1, trans(S, T), emit(J, T).""",
    ),
    "reversed: backward with its emission": (
        TAGGER,
        HMM
        + """goal :- init(T), b(1, T). b(N, T) :- size(N), emit(N, T), final(T).
        b(I, S) :- size(N), between(1, N, I), J is I + 1, emit(I, S), trans(S, T), b(J, T).""",
    ),
    "reversed: a linear chain": (
        str(load("linear_chain")),
        """:- dynamic size/1, emission/2, transition/2, link/3, first/1, last/1.
        transition(_, _). link(_, _, _). first(_). last(_).
        goal :- first(T), emission(0, T), rest(0, T). rest(I, T) :- size(N), I is N - 1, last(T).
        rest(I, S) :- rest(J, T), I is J - 1, transition(S, T), link(J, S, T), emission(J, T).""",
    ),
    "reversed: edit distance": (
        str(load("edit_distance")),
        """:- dynamic source_size/1, target_size/1, replace/2, remove/1, insert/1.
        goal :- d(0, 0). d(N, M) :- source_size(N), target_size(M).
        d(I, J) :- replace(I, J), P is I + 1, Q is J + 1, d(P, Q).
        d(I, J) :- remove(I), P is I + 1, d(P, J). d(I, J) :- insert(J), Q is J + 1, d(I, Q).""",
    ),
    "reversed: a list of words": ("s --> s, [a]. s --> [].", "s --> [a], s. s --> []."),
    "arguments: reordered and in a term": (
        SPANS,
        TOKENS
        + """goal :- size(N), item(cat(s), 0 - N). item(cat(A), I - K) :- token(I, A), K is I + 1.
        item(cat(A), I - K) :- rule(A, B, C), item(cat(C), J - K), item(cat(B), I - J).""",
    ),
    "arguments: a redundant width": (
        SPANS,
        TOKENS
        + """goal :- size(N), c(s, 0, N, N). c(A, I, K, 1) :- token(I, A), K is I + 1.
        c(A, I, K, W) :- c(B, I, J, U), c(C, J, K, V), W is U + V, rule(A, B, C).""",
    ),
    "arguments: a start and a width": (
        SPANS,
        TOKENS
        + """goal :- size(N), w(N, 0, s). w(1, I, A) :- token(I, A).
        w(L, I, A) :- w(P, I, B), J is I + P, w(Q, J, C), L is P + Q, rule(A, B, C).""",
    ),
    "arguments: widths, as loops": (
        SPANS,
        TOKENS
        + """goal :- size(N), t(0, N, s). t(I, 1, A) :- size(N), token(I, A), I >= 0, I < N.
        t(I, L, A) :- size(N), between(2, N, L), Last is N - L, between(0, Last, I), Most is L - 1,
            between(1, Most, P), J is I + P, Q is L - P, t(I, P, B), t(J, Q, C), rule(A, B, C).""",
    ),
    "arguments: widths over a lattice": (
        CKY,
        CFG
        + """goal :- size(N), d(s, 0, N). d(X, I, W) :- word(T, I, K), lex(X, T), W is K - I.
        d(X, I, W) :- rule(X, Y, Z), d(Y, I, U), J is I + U, d(Z, J, V), W is U + V.""",
    ),
    "arguments: inclusive ends": (
        SPANS,
        TOKENS
        + """goal :- size(N), M is N - 1, in(s, 0, M). in(A, I, I) :- token(I, A).
        in(A, I, K) :- in(B, I, J), J1 is J + 1, in(C, J1, K), rule(A, B, C).""",
    ),
    "arguments: counting from 1": (
        FORWARD,
        HMM
        + """goal :- size(N), M is N + 1, fw(T, M), final(T). fw(S, 1) :- init(S).
        fw(T, J) :- fw(S, I), trans(S, T), emit(I, T), J is I + 1.""",
    ),
    "arguments: counting down": (
        FORWARD,
        HMM
        + """goal :- left(0, T), final(T). left(N, S) :- size(N), init(S).
        left(R, T) :- left(Q, S), Q > 0, R is Q - 1, size(N), J is N - R, trans(S, T), emit(J, T).""",
    ),
    "arguments: a length of its own name": (
        ":- dynamic len/1, w/2. goal :- len(N), c(N). c(0). c(J) :- c(I), w(I, J).",
        """:- dynamic len/1, w/2. goal :- len(N), M is N + 1, c(M). c(1).
        c(K) :- c(H), I is H - 1, w(I, J), K is J + 1.""",
    ),
    "Eisner: complete and incomplete spans": (EISNER, SPLIT_HEAD),
    "Eisner: against the quartic grammar": (EISNER, str(load("split_head_quartic"))),
    "Eisner: one table, from 0, as loops": (
        TREES
        + """goal :- size(N), M is N - 1, between(0, M, R), e(0, R, 0, 1), e(R, M, 1, 1),
            H is R + 1, arc(0, H).
        e(S, S, D, 1) :- size(N), M is N - 1, between(0, M, S), between(0, 1, D).
        e(S, T, 0, 0) :- split(S, T, Q), P is Q + 1, e(S, Q, 1, 1), e(P, T, 0, 1), score(T, S).
        e(S, T, 1, 0) :- split(S, T, Q), P is Q + 1, e(S, Q, 1, 1), e(P, T, 0, 1), score(S, T).
        e(S, T, 0, 1) :- split(S, T, Q), e(S, Q, 0, 1), e(Q, T, 0, 0).
        e(S, T, 1, 1) :- split(S, T, P), Q is P + 1, e(S, Q, 1, 0), e(Q, T, 1, 1).
        split(S, T, Q) :- size(N), M is N - 1, between(0, M, S), between(S, M, T), between(S, T, Q), Q < T.
        score(H, D) :- arc(A, B), H is A - 1, D is B - 1.""",
        SPLIT_HEAD,
    ),
    "Eisner: with the root as word 0": (
        TREES
        + """goal :- size(N), cr(0, N), N > 0.
        cl(I, I) :- size(N), between(1, N, I). cr(I, I) :- size(N), between(0, N, I).
        ir(0, J) :- cl(1, J), arc(0, J).
        ir(I, J) :- cr(I, K), I > 0, L is K + 1, cl(L, J), arc(I, J).
        il(I, J) :- cr(I, K), I > 0, L is K + 1, cl(L, J), arc(J, I).
        cr(I, J) :- ir(I, K), cr(K, J). cl(I, J) :- cl(I, K), il(K, J).""",
        SPLIT_HEAD,
    ),
    "grandchild without its factor": (str(load("grandchild")), SPLIT_HEAD),
}
