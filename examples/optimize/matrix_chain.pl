% A product of ten matrices, summed to a scalar.
% Time degree 11; the best known is 2.

:- dynamic m1/2, m2/2, m3/2, m4/2, m5/2, m6/2, m7/2, m8/2, m9/2, m10/2.

goal :-
    m1(_I0, I1),
    m2(I1, I2),
    m3(I2, I3),
    m4(I3, I4),
    m5(I4, I5),
    m6(I5, I6),
    m7(I6, I7),
    m8(I7, I8),
    m9(I8, I9),
    m10(I9, _I10).
