% Clitic climbing in Spanish, as a pseudo-projective grammar.
%
%   Ana quiere poder dar te lo     Ana wants to be able to give it to you (written "dártelo")
%   Ana te lo quiere poder dar     the same, with two words lifted at once
%   Ana te lo lamenta dar          no parse: clitics do not climb to "lamenta", regrets

:- op(200, yf, [*, +, ?]).

formalism(pseudo_projective).
start(v(form = finite)).

feature(form,     [finite, infinitive]).
feature(frame,    [give, control]).
feature(climbing, [yes, no]).
feature(case,     [dative, accusative]).

subcat(v(form = finite, frame = control),     [nsubj:n, xcomp:v(form = infinitive)]).
subcat(v(form = infinitive, frame = control), [xcomp:v(form = infinitive)]).
subcat(v(form = finite, frame = give),        [nsubj:n, iobj:clitic(case = dative), obj:clitic(case = accusative)]).
subcat(v(form = infinitive, frame = give),    [iobj:clitic(case = dative), obj:clitic(case = accusative)]).

% Clitics precede a finite verb and follow an infinitive. They stay together, the dative first.
order(v(form = finite),     [n, [clitic(case = dative), clitic(case = accusative)]?, #, v?]).
order(v(form = infinitive), [#, [clitic(case = dative), clitic(case = accusative)]?, v?]).

lift(clitic, v(form = infinitive), v(climbing = yes)*, v(climbing = yes)).

word(quiere,   v(form = finite,     frame = control, climbing = yes)).
word(puede,    v(form = finite,     frame = control, climbing = yes)).
word(lamenta,  v(form = finite,     frame = control, climbing = no)).
word(da,       v(form = finite,     frame = give,    climbing = no)).
word(querer,   v(form = infinitive, frame = control, climbing = yes)).
word(poder,    v(form = infinitive, frame = control, climbing = yes)).
word(lamentar, v(form = infinitive, frame = control, climbing = no)).
word(dar,      v(form = infinitive, frame = give,    climbing = no)).

word('Ana', n).
word(me, clitic(case = dative)).
word(te, clitic(case = dative)).
word(lo, clitic(case = accusative)).
word(la, clitic(case = accusative)).
