% A Markov field on a grid of three by three.
% Time degree 9; the best known is 4.

:- dynamic h/2, v/2.

goal :-
    h(A, B),
    h(B, C),
    h(D, E),
    h(E, F),
    h(G, H),
    h(H, I),
    v(A, D),
    v(D, G),
    v(B, E),
    v(E, H),
    v(C, F),
    v(F, I).
