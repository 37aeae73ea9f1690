% A dependency grammar of English over Penn tags, for chunk_cyk.pl. It says which relations are possible;
% the probability model chooses among them. A weight below 1 marks a rule as a last resort.
%
% To change it, copy this file and give the copy to `parse` or `eval` with --rules. No training is needed.

:- op(700, xfx, ::).
:- discontiguous right/4, left/4, gap/4, (::)/2.

% category(Chunk, Category)
%
% A chunk is Kind(Tag, Class), with the tag of its head, or that of its wh-word. A verb group is
% verb(Tag, Voice, Class), with the tag of its first verb or of "to". Class comes from class/2, at the end
% of this file. Any other word has the class person if WordNet says so, or else other.

category(noun(Tag, Class), np(Type)) :- noun_type(Tag, Class, Type).
category(noun(_, stating), statement).
category(noun(Tag, _), wh)           :- wh_tag(Tag).
category(verb(Tag, Voice, Class), vp(Form, Valency)) :- form(Tag, Form), valency(Class, Voice, Valency).
category(verb(Tag, active, copula), copula)          :- form(Tag, finite).
category(adj(_, _), ap).
category(adv('WRB', _), wh_adverb).
category(adv(Tag, _), adverb)        :- Tag \= 'WRB'.
category(prep('RP', _), particle).
category(prep(_, _), preposition).
category(compl('WRB', _), wh_adverb).
category(compl(_, _), complementizer).
category(cc(_, opening), opening).
category(cc(_, Class), conjunction)  :- Class \= opening.

noun_type('PRP', _, pronoun).
noun_type('EX', _, pronoun).
noun_type('NNP', _, person).
noun_type('NN', time, time).
noun_type(Tag, person, person) :- Tag = 'NN' ; Tag = 'NNS'.
noun_type(Tag, Class, thing)   :-
    Class \= person, Class \= time, Tag \= 'PRP', Tag \= 'EX', Tag \= 'NNP', Tag \= 'WDT', Tag \= 'WP', Tag \= 'WP$'.

wh_tag('WDT').  wh_tag('WP').  wh_tag('WP$').  wh_tag('WRB').  wh_tag('IN').

form('TO', infinitive).
form('VB', base).
form('VBG', gerund).
form('VBN', participle).
form(Tag, finite) :- Tag \= 'TO', Tag \= 'VB', Tag \= 'VBG', Tag \= 'VBN'.

% vp(Form, Valency) has no subject yet. Its valency is what it may still take on its right, besides adjuncts.
%
%   Before an object                                 After one
%   open      an object or a complement              object     a second object or a complement
%   urging    an object, and then an infinitive      addressee  the same, and an infinitive is a complement
%   wanting   an infinitive, with or without one     causee     the same, or a bare infinitive
%   causing   as open, or a bare infinitive          gapped     the object is a wh-word; a complement is unlikely
%   linking   a predicate or a complement            stranded   the wh-word that its preposition lacks
%   saying    as open, or a quotation on its left    full       nothing

valency(Class, active, Class)     :- Class = urging ; Class = wanting ; Class = causing ; Class = linking ; Class = saying.
valency(Class, passive, addressee) :- Class = urging ; Class = wanting.
valency(Class, passive, open)     :- Class \= urging, Class \= wanting.
valency(copula, active, linking).
valency(Class, active, open)      :-
    Class \= urging, Class \= wanting, Class \= causing, Class \= linking, Class \= saying, Class \= copula.

transitive(open).    transitive(urging).     transitive(wanting).  transitive(causing).
has_object(object).  has_object(addressee).  has_object(causee).   has_object(gapped).
satisfied(Valency) :- Valency \= stranded.

% Subjects. There is one at most, because a clause is no longer a vp.

left(subj, Subject, vp(finite, Valency), clause(Object)) :- subject(Subject), object_slot(Valency, Object).
left(subj, wh, vp(finite, Valency), relative)            :- satisfied(Valency).
left(subj, np(_), vp(Form, Valency), small_clause)       :- Form \= finite, Form \= base, satisfied(Valency).

subject(np(_)).
subject(vp(Form, Valency)) :- (Form = gerund ; Form = infinitive), satisfied(Valency).
subject(relative).
subject(subordinate).

object_slot(Valency, missing) :- transitive(Valency).
object_slot(Valency, filled)  :- has_object(Valency) ; Valency = linking ; Valency = full ; Valency = coordinated.

% Inversion: "Is Sam happy", "Shown is a cell", and "Sam left, said Kim".

right(subj, copula, np(_), inverted).
right(predlink, inverted, Predicate, clause(filled)) :- Predicate = ap ; Predicate = np(_).
left(predlink, ap, copula, fronted_predicate).
right(subj, fronted_predicate, np(_), clause(filled)).
left(subj, np(_), vp(finite, saying), report).
right(subj, vp(finite, saying), np(_), report).
left(sentobj, clause(_), report, clause(filled)).
left(compl, complementizer, report, subordinate).

% Objects and complements. A second object comes only after a first.

right(obj, vp(F, Valency), np(Type), vp(F, After))  :- Type \= time, after_object(Valency, Type, After).
right(obj2, vp(F, addressee), np(Type), vp(F, full)) :- Type \= time.
0.01 :: right(obj2, vp(F, Valency), np(thing), vp(F, full)) :- has_object(Valency).
right(predlink, vp(F, Valency), ap, vp(F, full))    :- transitive(Valency) ; has_object(Valency) ; Valency = linking.
right(predlink, vp(F, linking), np(_), vp(F, full)).
0.1 :: right(predlink, vp(F, open), np(_), vp(F, full)).
right(sentobj, vp(F, Valency), Clause, vp(F, full)) :- complement(Clause), takes_clause(Valency).
0.01 :: right(sentobj, vp(F, Valency), Clause, vp(F, full)) :- complement(Clause), (Valency = gapped ; Valency = urging).
right(sentobj, vp(F, Valency), vp(base, V), vp(F, full)) :- (Valency = causing ; Valency = causee), satisfied(V).
right(prt, vp(F, Valency), particle, vp(F, Valency))     :- Valency \= coordinated.
0.01 :: right(prt, vp(F, Valency), preposition, vp(F, Valency)) :- Valency \= coordinated.

after_object(open, thing, object).
after_object(open, Type, addressee) :- Type \= thing.
after_object(urging, _, addressee).
after_object(wanting, _, addressee).
after_object(causing, _, causee).
after_object(saying, _, object).

takes_clause(open).    takes_clause(wanting).    takes_clause(causing).  takes_clause(linking).
takes_clause(object).  takes_clause(addressee).  takes_clause(causee).   takes_clause(saying).

complement(clause(_)).
complement(subordinate).
complement(relative).
complement(vp(Form, Valency)) :- (Form = infinitive ; Form = gerund), satisfied(Valency).

% Adjuncts.

right(R, vp(F, Valency), Adjunct, vp(F, Valency)) :-
    adjunct(R, Adjunct), Valency \= addressee, Valency \= gapped, Valency \= coordinated.
right(R, vp(F, Valency), Adjunct, vp(F, Valency)) :-
    adjunct(R, Adjunct), (Valency = addressee ; Valency = gapped), Adjunct \= vp(infinitive, _).
0.01 :: right(sentadj, vp(F, addressee), vp(infinitive, V), vp(F, full)) :- satisfied(V).
right(R, inverted, Adjunct, clause(filled)) :- adjunct(R, Adjunct).
right(adv, inverted, adverb, inverted).
left(R, Adjunct, clause(O), clause(O))      :- adjunct(R, Adjunct).
left(R, Adjunct, vp(base, V), vp(base, V))  :- adjunct(R, Adjunct).
left(adv, adverb, Phrase, Phrase)           :- Phrase = vp(_, _) ; Phrase = pp ; Phrase = np(_) ; Phrase = subordinate.
left(pobj, pp, vp(finite, V), vp(finite, V)).

adjunct(pobj, pp).
adjunct(adv, adverb).
adjunct(adj, np(time)).
0.1 :: adjunct(adj, np(thing)).
adjunct(sentadj, subordinate).
adjunct(sentadj, relative).
adjunct(sentadj, ap).
adjunct(sentadj, vp(Form, Valency)) :- Form \= finite, Form \= base, satisfied(Valency).

% Prepositions and complementizers depend on the content word that they introduce.

left(prep, preposition, Phrase, pp) :- Phrase = np(_) ; Phrase = ap ; Phrase = adverb ; Phrase = pp ; Phrase = relative.
left(prep, preposition, vp(gerund, Valency), pp) :- satisfied(Valency).
left(prep, preposition, wh, wh_pp).
left(compl, complementizer, Phrase, subordinate) :- Phrase = clause(_) ; Phrase = small_clause ; Phrase = ap.
left(compl, complementizer, vp(Form, Valency), subordinate) :- Form \= base, satisfied(Valency).
0.01 :: left(compl, complementizer, Phrase, subordinate) :- Phrase = pp ; Phrase = np(_).
0.01 :: left(prep, preposition, clause(_), subordinate).

% Nouns and adjectives.

right(R, np(Type), Modifier, np(Type)) :- (Type = thing ; Type = person), modifier(R, Modifier).
right(modpp, wh, pp, wh).
right(modpp, np(thing), wh_pp, wh).
right(sentobj, np(thing), vp(infinitive, V), np(thing)) :- satisfied(V).
right(sentobj, statement, subordinate, np(thing)).
0.01 :: right(sentobj, np(thing), subordinate, np(thing)).
left(mod, np(_), np(thing), np(thing)).
right(adjpp, Phrase, pp, Phrase)   :- Phrase = ap ; Phrase = adverb.
right(sentobj, ap, Clause, ap)     :- Clause = subordinate ; Clause = vp(infinitive, V), satisfied(V).
left(adv, adverb, ap, ap).

modifier(modpp, pp).
modifier(modpart, vp(Form, Valency)) :- (Form = participle ; Form = gerund), satisfied(Valency).
modifier(modrel, relative).
modifier(modrel, clause(missing)).
modifier(modrel, report).
modifier(modrel, subordinate).
modifier(modadj, ap).
modifier(appos, np(thing)).
modifier(appos, np(person)).
modifier(adv, adverb).

% Wh-words. gap(Relation, Wh, Verb, Result) gives one its role, path/1 lists the relations that the gap
% may rise through, and filler(Wh, Clause, Result) ends its rise.

left(adv, wh_adverb, Clause, relative) :- Clause = clause(_) ; Clause = inverted.
left(adv, wh_adverb, vp(Form, Valency), relative) :- Form \= finite, satisfied(Valency).
left(pobj, wh_pp, Clause, relative)    :- Clause = clause(_) ; Clause = inverted ; Clause = vp(infinitive, open).
left(predlink, wh, inverted, relative).

gap(obj, wh, vp(F, Valency), vp(F, gapped)) :- Valency = open ; Valency = saying.
gap(obj, wh, vp(F, urging), vp(F, addressee)).
0.1 :: gap(obj, wh, vp(F, Valency), vp(F, After)) :- (Valency = wanting ; Valency = causing), after_object(Valency, person, After).
gap(obj2, wh, vp(F, Valency), vp(F, full)) :- has_object(Valency).
gap(predlink, wh, vp(F, linking), vp(F, full)).
gap(subj, wh, vp(finite, Valency), subjectless) :- satisfied(Valency).
gap(pobj, wh, vp(F, stranded), vp(F, full)).
right(prt, vp(F, Valency), preposition, vp(F, stranded)) :- transitive(Valency) ; has_object(Valency).
right(sentobj, vp(F, Valency), subjectless, vp(F, full)) :- transitive(Valency) ; Valency = saying.

path(sentobj).

filler(wh, clause(_), relative).
filler(wh, vp(infinitive, Valency), relative) :- satisfied(Valency).

% Coordination. Later conjuncts depend on the first, and a conjunction on the conjunct after it. A list
% is open until its last conjunct, which has a conjunction.

left(cc, conjunction, Phrase, and(Kind))     :- conjunct(Phrase, Kind).
left(cc, opening, Phrase, Phrase)            :- conjunct(Phrase, _).
right(conj, First, and(Kind), Whole)         :- coordinates(First, Kind, Whole).
right(conj, First, Next, list(Kind, Whole))  :- coordinates(First, Kind, Whole), conjunct(Next, Kind), listed(Kind).
right(conj, list(Kind, Whole), Next, list(Kind, Whole)) :- conjunct(Next, Kind).
right(conj, list(Kind, Whole), and(Kind), Whole).
right(conj, clause(_), clause(_), clause(filled)).
0.1 :: right(conj, np(Type), clause(_), np(Type)).

conjunct(np(_), noun).
conjunct(vp(Form, Valency), verb(Form)) :- satisfied(Valency).
conjunct(clause(_), clause).
conjunct(Phrase, Phrase) :- Phrase = pp ; Phrase = ap ; Phrase = adverb ; Phrase = subordinate ; Phrase = relative.

coordinates(Phrase, Kind, Phrase) :- conjunct(Phrase, Kind), Kind \= verb(_).
coordinates(vp(Form, Valency), verb(Next), vp(Form, coordinated)) :- satisfied(Valency), may_follow(Form, Next).
coordinates(vp(Form, full), Kind, vp(Form, coordinated)) :- Kind = ap.
coordinates(ap, Kind, ap) :- Kind = verb(participle) ; Kind = noun.

% A later verb may share the auxiliary of the first.
may_follow(Form, Form).
may_follow(finite, Form)     :- Form = participle ; Form = base ; Form = gerund.
may_follow(infinitive, Form) :- Form = participle ; Form = base.

listed(noun).  listed(verb(_)).  listed(pp).  listed(ap).

% What may stand as a sentence, a heading or a caption.

complete(clause(_)).
complete(and(clause)).
complete(relative).
complete(vp(base, Valency)) :- satisfied(Valency).
complete(np(_)).
0.01 :: complete(Phrase) :- Phrase = pp ; Phrase = ap ; Phrase = adverb ; Phrase = subordinate ; Phrase = inverted.
0.01 :: complete(vp(Form, Valency)) :- Form \= finite, satisfied(Valency).

% class(Lemma, Class): the few words whose syntax their tags do not give away.

class(be, copula).
class(appear, linking).  class(become, linking).  class(remain, linking).  class(seem, linking).

class(answer, saying).  class(reply, saying).  class(say, saying).

class(assumption, stating).  class(belief, stating).      class(claim, stating).     class(conclusion, stating).
class(evidence, stating).    class(fact, stating).        class(finding, stating).   class(hope, stating).
class(hypothesis, stating).  class(idea, stating).        class(news, stating).      class(notion, stating).
class(observation, stating). class(possibility, stating). class(suggestion, stating). class(view, stating).

class(today, time).  class(tomorrow, time).  class(tonight, time).  class(yesterday, time).

class(ask, wanting).     class(expect, wanting).  class(like, wanting).  class(need, wanting).
class(prefer, wanting).  class(want, wanting).    class(wish, wanting).

class(both, opening).  class(either, opening).  class(neither, opening).  class(only, opening).

class(hear, causing).  class(help, causing).  class(let, causing).  class(make, causing).
class(see, causing).   class(watch, causing).

class(advise, urging).    class(allow, urging).     class(command, urging).  class(compel, urging).
class(convince, urging).  class(enable, urging).    class(encourage, urging). class(forbid, urging).
class(force, urging).     class(instruct, urging).  class(invite, urging).   class(oblige, urging).
class(order, urging).     class(permit, urging).    class(persuade, urging). class(remind, urging).
class(teach, urging).     class(tell, urging).      class(tempt, urging).    class(urge, urging).
class(warn, urging).

% With an object, these still leave their infinitive to their subject.
class(promise, promising).  class(vow, promising).
