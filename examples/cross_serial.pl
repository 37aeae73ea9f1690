% Cross-serial dependencies in Dutch subordinate clauses: "omdat Jan Piet Marie zag helpen zwemmen", because
% Jan saw Piet help Marie swim. The arcs of id cross. On lp the nouns climb to the finite verb, and none cross.

:- op(200, xf, [!, ?, *]).

formalism(xdg).

% A verb's object precedes the object of its infinitive. That is what makes the arcs cross rather than nest.
dimension(id, [clause, subj, obj, vinf], [tree, valency, order([subj, obj, vinf/obj])]).
dimension(lp, [clausef, middle, cluster],
          [tree, valency, climbing(id), projectivity, order([middle, self, cluster, clausef])]).
dimension(pa, [arg1, arg2], [dag, valency, linking(id)]).

semantics(pa).

class(name, [id: [in([subj?, obj?])], lp: [in([middle?])], pa: [in([arg1?])]]).
class(finite, [
    id: [in([clause?]), out([subj!])],
    lp: [in([clausef?]), out([middle*])],
    pa: [in([arg1?]), out([arg1!]), link([arg1 -> [subj]])]
]).
class(infinitive, [id: [in([vinf?])], lp: [in([cluster?])], pa: [in([arg2?]), out([arg1!])]]).
class(embedding, [
    id: [out([obj!, vinf!])],
    lp: [out([cluster!])],
    pa: [out([arg2!]), link([arg2 -> [vinf], arg2/arg1 -> [obj]])]
]).

word(omdat, because, [
    id: [in([root?]), out([clause!])],
    lp: [in([root?]), out([clausef!])],
    pa: [in([root?]), out([arg1!]), link([arg1 -> [clause]])]
]).

word('Jan', jan, [name]).
word('Piet', piet, [name]).
word('Marie', marie, [name]).
word('Anna', anna, [name]).

word(zwom, swim, [finite]).
word(zag, see, [finite, embedding]).
word(hielp, help, [finite, embedding]).
word(zwemmen, swim, [infinitive]).
word(zien, see, [infinitive, embedding]).
word(helpen, help, [infinitive, embedding]).
word(laten, let, [infinitive, embedding]).
