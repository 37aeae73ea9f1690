% A dependency grammar of English over Penn tags, for chunk_cyk.pl. It says which relations are possible,
% and the probability model chooses among them. A weight below 1 marks a rule as a last resort.
%
%   right(Relation, Head, Dependent, Result)     the dependent follows its head
%   left(Relation, Dependent, Head, Result)      the dependent precedes it
%
% To change the grammar, copy this file and give the copy to `parse` or `eval` with --rules.

:- op(700, xfx, ::).
:- discontiguous right/4, left/4, gap/4, object_slot/2, (::)/2.

% ---- Chunks: category(Chunk, Category) ----
%
% A chunk is Kind(Tag, Class), with the tag of its head, or that of its wh-word. A verb group is
% verb(Tag, Voice, Class), with the tag of its first verb or of "to". Class comes from class/2, at the end
% of this file. Any other word has the class person or period if WordNet says so, or else other.

category(noun(Tag, Class), np(Type))         :- noun_type(Tag, Class, Type).
category(noun(_, stating), statement).
category(noun(Tag, _), wh)                   :- wh_tag(Tag) ; Tag = 'IN'.
category(verb(Tag, Voice, Class), vp(F, V))  :- form(Tag, F), valency(Class, Voice, V).
category(verb(Tag, active, copula), copula)  :- form(Tag, finite).
category(adj(_, _), ap).
category(adv('WRB', _), wh_adverb).
category(adv(Tag, _), adverb)                :- Tag \= 'WRB'.
category(prep('RP', _), particle).
category(prep(_, _), preposition).
category(compl('WRB', _), wh_adverb).
category(compl(_, _), complementizer).
category(cc(_, opening), opening).
category(cc(_, Class), conjunction)          :- Class \= opening.

noun_type(Tag, _, pronoun)     :- Tag = 'PRP' ; Tag = 'EX'.
noun_type('NNP', Class, person) :- Class \= period.
noun_type('NNP', period, thing).
noun_type(Tag, person, person) :- Tag = 'NN' ; Tag = 'NNS'.
noun_type(_, time, time).
noun_type(_, period, time).
noun_type(Tag, Class, thing)   :- Class \= person, Class \= time,
    Tag \= 'PRP', Tag \= 'EX', Tag \= 'NNP', Tag \= 'WDT', Tag \= 'WP', Tag \= 'WP$', Tag \= 'WRB'.

wh_tag('WDT').  wh_tag('WP').  wh_tag('WP$').  wh_tag('WRB').

form('TO', infinitive).
form('VB', base).
form('VBG', gerund).
form('VBN', participle).
form(Tag, finite) :- Tag \= 'TO', Tag \= 'VB', Tag \= 'VBG', Tag \= 'VBN'.

% ---- Valency ----
%
% vp(Form, Valency) has no subject yet. Its valency is what it may still take, besides adjuncts.
%
%   Before an object                                After one
%   open     an object or a complement              object     a complement; seldom a second object
%   urging   an object, and then an infinitive      addressee  a second object, or an infinitive
%   wanting  an infinitive, with or without one     causee     as object, or a bare infinitive
%   causing  as open, or a bare infinitive          gapped     little: the object is a wh-word
%   linking  a predicate or a complement            stranded   the wh-word that its preposition lacks
%   saying   as open                                full       nothing

valency(Class, active, Class) :-
    Class = urging ; Class = wanting ; Class = causing ; Class = linking ; Class = saying.
valency(copula, active, linking).
valency(Class, active, open) :-
    Class \= urging, Class \= wanting, Class \= causing, Class \= linking, Class \= saying, Class \= copula.
valency(Class, passive, addressee) :- Class = urging ; Class = wanting.
valency(Class, passive, open)      :- Class \= urging, Class \= wanting.

transitive(open).    transitive(urging).     transitive(wanting).  transitive(causing).
transitive(saying).
has_object(object).  has_object(addressee).  has_object(causee).   has_object(gapped).

% phrase_of(Phrase, Form): a verb phrase that needs nothing more.
phrase_of(vp(Form, Valency), Form) :- Valency \= stranded.

% ---- Subjects. There is one at most, because a clause is no longer a vp. ----

left(subj, Subject, vp(finite, V), clause(Object)) :- subject(Subject), object_slot(V, Object).
left(subj, wh, VP, relative)                       :- phrase_of(VP, finite).
left(subj, np(_), VP, small_clause)                :- nonfinite(VP).

subject(np(_)).
subject(relative).
subject(subordinate).
subject(VP) :- phrase_of(VP, gerund) ; phrase_of(VP, infinitive).

nonfinite(VP) :- phrase_of(VP, gerund) ; phrase_of(VP, infinitive) ; phrase_of(VP, participle).

object_slot(V, missing) :- transitive(V).
object_slot(V, filled)  :- has_object(V) ; V = linking ; V = full ; V = coordinated.
0.1 :: object_slot(V, missing) :- V = full ; V = addressee.
object_slot(stranded, missing).

% Inversion: "Is Sam happy" and "Visible is a cell".

right(subj, copula, np(_), inverted).
right(predlink, inverted, Predicate, clause(filled)) :- Predicate = ap ; Predicate = np(_).
left(predlink, ap, copula, fronted_predicate).
right(subj, fronted_predicate, np(_), clause(filled)).

% "Sam left, said Kim" and "Sam left, Kim said". Only a verb of utterance is offered these arcs.

right(subj, vp(finite, V), np(_), report) :- transitive(V) ; V = linking.
right(R, report, A, report)      :- adjunct(R, A).
left(sentobj, Quotation, X, clause(filled))        :- quotation(Quotation), (X = report ; X = clause(_)).

quotation(X) :- X = clause(_) ; X = relative ; X = inverted ; phrase_of(X, base).
0.1 :: quotation(X) :- X = np(_) ; X = ap ; X = adverb.

% ---- Objects and complements. A second object comes only after a first. ----

right(obj, vp(F, V), np(Type), vp(F, After))            :- Type \= time, after_object(V, Type, After).
right(obj2, vp(F, addressee), np(Type), vp(F, full))    :- Type \= time.
right(predlink, vp(F, V), ap, vp(F, full))              :- transitive(V) ; has_object(V) ; V = linking.
right(predlink, vp(F, linking), np(_), vp(F, full)).
right(sentobj, vp(F, V), Clause, vp(F, full))           :- complement(Clause), takes_clause(V).
right(sentobj, vp(F, V), VP, vp(F, full))               :- phrase_of(VP, base), (V = causing ; V = causee).
right(prt, vp(F, V), particle, vp(F, V))                :- V \= coordinated.
0.1  :: right(predlink, vp(F, open), np(_), vp(F, full)).
0.01 :: right(obj2, vp(F, V), np(thing), vp(F, full))   :- has_object(V).
0.01 :: right(sentobj, vp(F, V), Clause, vp(F, full))   :- complement(Clause), (V = gapped ; V = urging).
0.01 :: right(prt, vp(F, V), preposition, vp(F, V))     :- V \= coordinated.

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
complement(VP) :- phrase_of(VP, infinitive) ; phrase_of(VP, gerund).

% ---- Adjuncts ----

right(R, vp(F, V), A, vp(F, V))       :- adjunct(R, A), V \= addressee, V \= gapped, V \= coordinated.
right(R, vp(F, V), A, vp(F, V))       :- adjunct(R, A), (V = addressee ; V = gapped), A \= vp(infinitive, _).
right(R, inverted, A, clause(filled)) :- adjunct(R, A).
right(adv, inverted, adverb, inverted).
left(R, A, Clause, Clause)            :- adjunct(R, A), (Clause = clause(_) ; Clause = vp(base, _)).
left(adv, adverb, X, X)               :- X = vp(_, _) ; X = pp ; X = np(_) ; X = ap ; X = subordinate.
left(pobj, pp, vp(finite, V), vp(finite, V)).
0.01 :: right(sentadj, vp(F, addressee), VP, vp(F, full)) :- phrase_of(VP, infinitive).

adjunct(pobj, pp).
adjunct(adv, adverb).
adjunct(adj, np(time)).
adjunct(sentadj, X) :- X = subordinate ; X = relative ; X = ap ; nonfinite(X).
0.1 :: adjunct(adj, np(Type)) :- Type = thing ; Type = person.

% ---- Prepositions and complementizers depend on the content word that they introduce. ----

left(prep, preposition, X, pp)              :- X = np(_) ; X = ap ; X = adverb ; X = pp ; X = relative.
left(prep, preposition, VP, pp)             :- phrase_of(VP, gerund).
left(prep, preposition, wh, wh_pp).
left(compl, complementizer, X, subordinate) :- X = clause(_) ; X = small_clause ; X = ap.
left(compl, complementizer, VP, subordinate) :- nonfinite(VP) ; phrase_of(VP, finite).
0.01 :: left(compl, complementizer, X, subordinate) :- X = pp ; X = np(_).
0.01 :: left(prep, preposition, clause(_), subordinate).

% ---- Nouns and adjectives ----

right(R, np(Type), Modifier, np(Type))   :- (Type = thing ; Type = person), modifier(R, Modifier).
right(modpp, wh, pp, wh).
right(modpp, np(thing), wh_pp, wh).
right(sentobj, statement, subordinate, np(thing)).
left(mod, np(_), np(thing), np(thing)).
right(adjpp, X, pp, X)                   :- X = ap ; X = adverb.
right(sentobj, ap, Clause, ap)           :- Clause = subordinate ; phrase_of(Clause, infinitive).
0.1  :: right(sentobj, np(thing), VP, np(thing)) :- phrase_of(VP, infinitive).
0.01 :: right(sentobj, np(thing), subordinate, np(thing)).

modifier(modpp, pp).
modifier(modpart, VP) :- phrase_of(VP, participle) ; phrase_of(VP, gerund).
modifier(modrel, X)   :- X = relative ; X = clause(missing) ; X = subordinate.
modifier(modadj, ap).
modifier(appos, X)    :- X = np(thing) ; X = np(person).
modifier(adv, adverb).

% ---- Wh-words and topics ----
%
% gap(Relation, Wh, Verb, Result) gives a fronted wh-word its role. The gap may rise through the relations
% of path/1, any number of times, and filler(Wh, Clause, Result) ends its rise.

gap(obj, wh, vp(F, V), vp(F, gapped))           :- V = open ; V = saying.
gap(obj, wh, vp(F, urging), vp(F, addressee)).
gap(obj2, wh, vp(F, V), vp(F, full))            :- has_object(V).
gap(predlink, wh, vp(F, linking), vp(F, full)).
gap(subj, wh, VP, subjectless)                  :- phrase_of(VP, finite).
gap(pobj, wh, vp(F, stranded), vp(F, full)).
0.1 :: gap(obj, wh, vp(F, V), vp(F, After))     :- (V = wanting ; V = causing), after_object(V, person, After).

% A topic, as in "Beans, Sam likes", leaves a gap in the same way.
gap(obj, np(_), vp(F, V), vp(F, gapped)) :- transitive(V).
gap(obj2, np(_), vp(F, V), vp(F, full))  :- has_object(V).

path(sentobj).

filler(wh, Clause, relative) :- Clause = clause(_) ; phrase_of(Clause, infinitive).
filler(np(_), clause(_), clause(filled)).

right(prt, vp(F, V), preposition, vp(F, stranded)) :- transitive(V) ; has_object(V).
right(sentobj, vp(F, V), subjectless, vp(F, full)) :- transitive(V).
left(adv, wh_adverb, X, relative) :- X = clause(_) ; X = inverted ; nonfinite(X).
left(pobj, wh_pp, X, relative)    :- X = clause(_) ; X = inverted ; X = vp(infinitive, open).
left(predlink, wh, inverted, relative).

% ---- Coordination ----
%
% Later conjuncts depend on the first, and a conjunction on the conjunct after it. A list is open until its
% last conjunct, which has a conjunction.

left(cc, conjunction, X, and(Kind))                     :- conjunct(X, Kind).
left(cc, opening, X, X)                                 :- conjunct(X, _).
right(conj, First, and(Kind), Whole)                    :- joins(First, Kind, Whole).
right(conj, First, Next, list(Kind, Whole))             :- joins(First, Kind, Whole), listed(Next, Kind).
right(conj, list(Kind, Whole), Next, list(Kind, Whole)) :- listed(Next, Kind).
right(conj, list(Kind, Whole), and(Kind), Whole).
right(conj, clause(_), clause(_), clause(filled)).
0.1 :: right(conj, np(Type), clause(_), np(Type)).

conjunct(np(_), noun).
conjunct(VP, verb(Form)) :- phrase_of(VP, Form).
conjunct(clause(_), clause).
conjunct(X, X)           :- X = pp ; X = ap ; X = adverb ; X = subordinate ; X = relative.

listed(X, Kind) :- conjunct(X, Kind), (Kind = noun ; Kind = verb(_) ; Kind = pp ; Kind = ap).

joins(X, Kind, X)                           :- conjunct(X, Kind), Kind \= verb(_).
joins(VP, verb(Next), vp(F, coordinated))   :- phrase_of(VP, F), may_follow(F, Next).
joins(vp(F, full), ap, vp(F, coordinated)).
joins(ap, Kind, ap)                         :- Kind = verb(participle) ; Kind = noun.

% A later verb may share the auxiliary of the first.
may_follow(Form, Form).
may_follow(finite, Form)     :- Form = participle ; Form = base ; Form = gerund.
may_follow(infinitive, Form) :- Form = participle ; Form = base.

% ---- What may stand as a sentence, a heading or a caption ----

complete(X)         :- X = clause(_) ; X = and(clause) ; X = relative ; X = np(_) ; phrase_of(X, base).
0.01 :: complete(X) :- X = pp ; X = ap ; X = adverb ; X = subordinate ; X = inverted.
0.01 :: complete(X) :- nonfinite(X).

% ---- class(Lemma, Class): the few words whose syntax their tags do not give away ----

class(be, copula).
class(appear, linking).  class(become, linking).  class(remain, linking).  class(seem, linking).
class(answer, saying).   class(reply, saying).    class(say, saying).

class(ask, wanting).     class(expect, wanting).  class(like, wanting).    class(need, wanting).
class(prefer, wanting).  class(want, wanting).    class(wish, wanting).

class(hear, causing).    class(help, causing).    class(let, causing).     class(make, causing).
class(see, causing).     class(watch, causing).

class(advise, urging).    class(allow, urging).     class(command, urging).    class(compel, urging).
class(convince, urging).  class(enable, urging).    class(encourage, urging).  class(forbid, urging).
class(force, urging).     class(instruct, urging).  class(invite, urging).     class(oblige, urging).
class(order, urging).     class(permit, urging).    class(persuade, urging).   class(remind, urging).
class(teach, urging).     class(tell, urging).      class(tempt, urging).      class(urge, urging).
class(warn, urging).

% No rule mentions these two classes. The verbs of a class share their counts in the probability model.
class(attempt, trying).   class(begin, trying).     class(continue, trying).  class(decide, trying).
class(fail, trying).      class(intend, trying).    class(manage, trying).    class(plan, trying).
class(refuse, trying).    class(start, trying).     class(tend, trying).      class(try, trying).
class(assume, thinking).  class(believe, thinking). class(conclude, thinking). class(guess, thinking).
class(know, thinking).    class(suppose, thinking). class(suspect, thinking).  class(think, thinking).

% With an object, these still leave their infinitive to their subject.
class(promise, promising).  class(vow, promising).

% A that-clause after one of these is its complement, and no relative clause.
class(assumption, stating).  class(belief, stating).      class(claim, stating).
class(conclusion, stating).  class(evidence, stating).    class(fact, stating).
class(finding, stating).     class(hope, stating).        class(hypothesis, stating).
class(idea, stating).        class(news, stating).        class(notion, stating).
class(observation, stating). class(possibility, stating). class(suggestion, stating).
class(view, stating).

class(today, time).    class(tomorrow, time).   class(tonight, time).     class(yesterday, time).
class(both, opening).  class(either, opening).  class(neither, opening).  class(only, opening).
