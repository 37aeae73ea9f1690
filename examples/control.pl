% Control in Extensible Dependency Grammar: in "Kim tries to leave", Kim is the first argument of both verbs,
% a node with two mothers in the dag. Also agreement, case, and groups whose words inflect.

:- op(200, xf, [!, ?, *]).

formalism(xdg).

dimension(id, [subj, obj, adv, part, pobj, pcomp, comp, vinf],
          [tree, valency, agreement, projectivity, order([subj, adv, self, obj, part, pobj, pcomp, comp, vinf])]).
dimension(pa, [arg1, arg2, arg3], [dag, valency, linking(id)]).

semantics(pa).

class(noun, [id: [in([subj?, obj?, pcomp?])], pa: [in([arg1*, arg2*])]]).
class(finite, [
    id: [in([root?]), out([subj!, adv?]), agree([subj -> [number]]), govern([subj -> [case: nom]])],
    pa: [in([root?, arg1?]), out([arg1!]), link([arg1 -> [subj]])]
]).
class(singular, [finite, id: [features([number: sg])]]).
class(plural, [finite, id: [features([number: pl])]]).
% An infinitive has no subject: the verb that controls it says what its first argument is.
class(infinitive, [id: [in([vinf?])], pa: [in([arg2?, arg3?]), out([arg1!])]]).
class(transitive, [
    id: [out([obj!]), govern([obj -> [case: acc]])],
    pa: [out([arg2!]), link([arg2 -> [obj]])]
]).
class(preposition, [id: [govern([pcomp -> [case: acc]])]]).

word('Kim', kim, [noun, id: [features([number: sg])]]).
word('Sam', sam, [noun, id: [features([number: sg])]]).
word(they, they, [noun, id: [features([number: pl, case: nom])]]).
word(them, they, [noun, id: [features([number: pl, case: acc])]]).

word(leaves, leave, [singular]).
word(leave, leave, [plural]).
word(leave, leave, [infinitive]).
word(dates, date, [singular, transitive]).
word(date, date, [plural, transitive]).
word(date, date, [infinitive, transitive]).

% The adverb depends on the verb in the syntax, and takes it as its argument in the semantics.
word(often, often, [id: [in([adv?])], pa: [in([root?]), out([arg1!]), link([arg1 -> [up(adv)]])]]).

% A word of a group may have several forms, each with features of its own.
group(talk_to, talk,
      [verb = [talks: singular, talk: plural, talk: infinitive], prep = [to: preposition, with: preposition]], [
    id: [pobj(verb, prep), pcomp(prep, Y)],
    pa: [arg2(verb, Y)]
]).

group(take_out, date,
      [verb = [takes: [singular, transitive], take: [plural, transitive], take: [infinitive, transitive]], out],
      [id: [part(verb, out)]]).

% arg1(V, X) is the control: the infinitive's first argument is the subject of "try", the object of "persuade".
group(try_to, try, [verb = [tries: singular, try: plural, try: infinitive], to], [
    id: [comp(verb, to), vinf(to, V)],
    pa: [arg1(verb, X), arg2(verb, V), arg1(V, X)]
]).

group(persuade_to, persuade,
      [verb = [persuades: [singular, transitive], persuade: [plural, transitive], persuade: [infinitive, transitive]],
       to], [
    id: [obj(verb, Y), comp(verb, to), vinf(to, V)],
    pa: [arg2(verb, Y), arg3(verb, V), arg1(V, Y)]
]).
