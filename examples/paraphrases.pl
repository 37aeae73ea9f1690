% The lexicon of Debusmann 2004, "Multiword expressions as dependency subgraphs". The paper leaves out the
% dimension of word order, so the fields of lp are ours.

:- op(200, xf, [!, ?, *]).

formalism(xdg).

% Immediate dominance, linear precedence, and predicate-argument structure.
dimension(id, [subj, obj, part, pobj, pcomp, pmod, det], [tree, valency]).
dimension(lp, [subjf, detf, objf, partf, prepf],
          [tree, valency, climbing(id), projectivity, order([subjf, detf, self, objf, partf, prepf])]).
dimension(pa, [arg1, arg2], [dag, valency, linking(id)]).

semantics(pa).

word('He', he, [id: [in([subj?])], lp: [in([subjf?])], pa: [in([arg1?, arg2?])]]).
word(her, she, [id: [in([obj?, pcomp?])], lp: [in([objf?])], pa: [in([arg1?, arg2?])]]).

word(dates, date, [
    id: [in([root?]), out([subj!, obj!])],
    lp: [in([root?]), out([subjf!, objf!])],
    pa: [in([root?]), out([arg1!, arg2!]), link([arg1 -> [subj], arg2 -> [obj]])]
]).

% A variable is a word outside the group. A word that a dimension leaves out is deleted there.
group(g1, argue, [argues, with], [
    id: [root(argues), subj(argues, X), pobj(argues, with), pcomp(with, Y)],
    lp: [root(argues), subjf(argues, X), prepf(argues, with), objf(with, Y)],
    pa: [root(argues), arg1(argues, X), arg2(argues, Y)]
]).

group(g2, argue, [has, an, argument, with], [
    id: [root(has), subj(has, X), obj(has, argument), det(argument, an), pmod(argument, with), pcomp(with, Y)],
    lp: [root(has), subjf(has, X), objf(has, argument), detf(argument, an), prepf(argument, with), objf(with, Y)],
    pa: [root(argument), arg1(argument, X), arg2(argument, Y)]
]).

group(g3, date, [takes, out], [
    id: [root(takes), subj(takes, X), obj(takes, Y), part(takes, out)],
    lp: [root(takes), subjf(takes, X), objf(takes, Y), partf(takes, out)],
    pa: [root(takes), arg1(takes, X), arg2(takes, Y)]
]).
