% Checks a certificate, as docs/reference/certificates.md specifies. It shares no code with the Python kernel.
%
%     ?- check_certificate('schemata/split_head.certificate.pl',
%                          'prolog/split_head_quartic.pl', 'schemata/split_head.pl').
%
% An invalid certificate throws an error that gives the line and the reason.

:- module(deduction_checker,
          [ check_certificate/1,        % +Certificate
            check_certificate/3,        % +Certificate, +SourceFile, +TargetFile
            certified/3                 % +Certificate, -Source, -Target
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(programs).
:- use_module(rules).
:- use_module(steps).

%!  check_certificate(+Certificate)
%   The steps of the certificate lead from its source to its target.
check_certificate(Certificate) :-
    certified(Certificate, _, _).

%!  check_certificate(+Certificate, +SourceFile, +TargetFile)
%   And these two files hold that source and that target.
check_certificate(Certificate, SourceFile, TargetFile) :-
    certified(Certificate, Source, Target),
    holds(SourceFile, Source, source),
    holds(TargetFile, Target, target).

holds(File, Program, Side) :-
    read_program(File, Read),
    require(same_program(Read, Program), "~w is not the ~w of the certificate."-[File, Side]).

%!  certified(+Certificate, -Source, -Target)
%   Checks a file, or text(Text), and gives the programs that it proves equivalent.
certified(Certificate, Source, Target) :-
    read_terms(Certificate, Terms),
    require(( Terms = [_-First|_], is_a(First, certificate(Version)), ground(Version),
              memberchk(Version, [1, 2]) ),
            "a certificate must start with certificate(1) or certificate(2)."-[]),
    require(phrase(sections(Goals, Assumed, Source, Steps, Target), Terms),
            "a fact of the certificate is missing, misplaced or malformed."-[]),
    require(( Version == 2 ; Assumed == [], \+ ( member(_-Step, Steps), of_format_2(Step) ) ),
            "this certificate has facts of format 2."-[]),
    start(Source, Goals, Assumed, Start),
    foldl(replayed, Steps, Start, End),
    program_of(End, Reached),
    require(same_program(Reached, Target), "the steps do not give the target."-[]).

replayed(Line-Step, Before, After) :-
    catch(require(( step_term(Step, Read), step(Read, Before, After) ), "~p is not a step."-[Step]),
          deduction(Format, Arguments),
          throw(deduction("line ~d: ~@", [Line, format(Format, Arguments)]))).

of_format_2(Step) :-
    compound(Step),
    functor(Step, Name, _),
    memberchk(Name, [slash, induct, backwards]).

sections(Goals, Assumed, Source, Steps, Target) -->
    fact(certificate(_)),
    fact(goals(Listed)),
    facts(assume, Assumptions),
    { predicates(Listed, Goals),
      maplist(assumption, Assumptions, Assumed)
    },
    program(source_inputs, source, Source),
    facts(step, Steps),
    program(target_inputs, target, Target).

assumption(_-Term, Name/Arity-Number) :-
    is_a(Term, integer(Name/Arity, Number)),
    indicator(Name/Arity),
    integer(Number),
    between(1, Arity, Number).

program(Declaration, Name, Program) -->
    { Fact =.. [Declaration, ListedInputs, ListedFactors] },
    fact(Fact),
    facts(Name, Numbered),
    { pairs_values(Numbered, Terms),
      program_term(program(ListedInputs, ListedFactors, Terms), Program)
    }.

program_term(Term, program(Inputs, Factors, Rules)) :-
    is_a(Term, program(ListedInputs, ListedFactors, Terms)),
    predicates(ListedInputs, Inputs),
    predicates(ListedFactors, Factors),
    ord_subset(Factors, Inputs),
    rule_terms(Terms, Rules).

% Variables are local to a rule, also where one fact holds many rules.
rule_terms(Terms, Rules) :-
    is_list(Terms),
    maplist(copy_term, Terms, Copies),
    maplist(rule_term, Copies, Rules).

fact(Fact) --> [_-Term], { is_a(Term, Fact) }.

facts(Name, [Line-Argument|Rest]) -->
    { Fact =.. [Name, Argument] },
    [Line-Term],
    { is_a(Term, Fact) },
    !,
    facts(Name, Rest).
facts(_, []) --> [].

% Matching binds no variable of the certificate: a variable is never a step, a list or a number.
is_a(Term, Pattern) :-
    subsumes_term(Pattern, Term),
    Term = Pattern.

predicates(Listed, Sorted) :-
    is_list(Listed),
    maplist(indicator, Listed),
    sort(Listed, Sorted).

indicator(Term) :-
    is_a(Term, Name/Arity),
    atom(Name),
    integer(Arity),
    Arity >= 0,
    \+ reserved(Name/Arity).

rule_term(Term, rule(Head, Body, Weight)) :-
    (   is_a(Term, rule(Head, Body))
    ->  Weight = none
    ;   is_a(Term, rule(Head, Body, Weight)),
        number(Weight)
    ),
    callable(Head),
    predicate(Head, Predicate),
    \+ reserved(Predicate),
    is_list(Body),
    maplist(body_atom, Body).

body_atom(Atom) :-
    (   is_a(Atom, once(Inner))
    ->  callable(Inner)
    ;   callable(Atom)
    ).

step_term(Step, _) :- var(Step), !, fail.
step_term(define(Term), define(Rule)) :- rule_term(Term, Rule).
step_term(unfold(Clause, Atom), unfold(Clause, Atom)) :- integer(Clause), integer(Atom).
step_term(fold(Clause, Atoms, Predicate), fold(Clause, Atoms, Predicate)) :-
    is_list(Atoms),
    maplist(integer, [Clause|Atoms]),
    indicator(Predicate).
step_term(reshape(Terms), reshape(Pairs)) :- is_list(Terms), maplist(pair_term, Terms, Pairs).
step_term(prune, prune).
step_term(attach(Clause, Term), attach(Clause, Rule)) :- integer(Clause), rule_term(Term, Rule).
step_term(slash(Spine, End, Carried, Bases, Chains), slash(Spine, End, Carried, Bases, Chains)) :-
    ground(slash(Spine, End, Carried, Bases, Chains)),
    memberchk(End, [top, bottom]),
    maplist(slash_part(mark), Spine),
    maplist(slash_part(carried), Carried),
    maplist(slash_part(base), Bases),
    maplist(slash_part(chain), Chains).
step_term(induct(Term, Listed, Meant, Claimed, Equations),
          induct(New, Shared, Meanings, Invariants, Equations)) :-
    program_term(Term, New),
    predicates(Listed, Shared),
    rule_terms(Meant, Meanings),
    rule_terms(Claimed, Invariants),
    is_list(Equations),
    maplist(equation_term, Equations).
step_term(backwards(Term, Terms), backwards(New, Steps)) :-
    program_term(Term, New),
    is_list(Terms),
    maplist(copy_term, Terms, Copies),
    maplist(step_term, Copies, Steps).

slash_part(mark, Clause-Atom) :- integer(Clause), integer(Atom).
slash_part(carried, Predicate-Places) :- indicator(Predicate), maplist(integer, Places).
slash_part(base, Predicate-Name) :- indicator(Predicate), atom(Name).
slash_part(chain, chain(Top, Bottom, Name)) :- indicator(Top), indicator(Bottom), atom(Name).

equation_term(Term) :-
    is_a(Term, equation(Predicate, New, Old)),
    indicator(Predicate),
    is_list(New),
    is_list(Old).

pair_term(Term, Pair) :-
    is_a(Term, Old-New),
    callable(Old),
    callable(New),
    copy_term(Term, Pair).
