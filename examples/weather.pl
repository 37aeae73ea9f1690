% A hidden Markov model: the weather is hidden, and what someone does each day is seen.
%
%     deduction run examples/weather.pl --goal 'days([walk, read, read])' --semiring viterbi --why

:- op(700, xfx, ::).

0.6 :: first(sun).
0.4 :: first(rain).

0.8 :: next(sun, sun).
0.2 :: next(sun, rain).
0.4 :: next(rain, sun).
0.6 :: next(rain, rain).

0.7 :: does(sun, walk).
0.3 :: does(sun, read).
0.1 :: does(rain, walk).
0.9 :: does(rain, read).

days(Seen) :- first(Weather), from(Weather, Seen).

from(Weather, [Last])       :- does(Weather, Last).
from(Weather, [Today|Rest]) :- does(Weather, Today), next(Weather, Then), from(Then, Rest).
