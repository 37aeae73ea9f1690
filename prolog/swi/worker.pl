% What the Python package asks of SWI-Prolog. A request is a file of terms, the first of which names
% the task. The reply is a file with one term on each line: see deduction/swi/wire.py.

:- module(deduction_worker,
          [ serve/2                     % +RequestFile, +ReplyFile
          ]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(checker).
:- use_module(deduction, []).
:- use_module(inference).
:- use_module(plain).
:- use_module(programs).

:- dynamic loading/0, load_error/1.
:- multifile user:message_hook/3.

serve(RequestFile, ReplyFile) :-
    nb_setval(deduction_where, nowhere),
    setup_call_cleanup(
        open(ReplyFile, write, Out, [encoding(utf8), newline(posix)]),
        catch(respond(RequestFile, Out), Error, report(Error, Out)),
        ( close(Out), forget )).

respond(RequestFile, Out) :-
    read_terms(RequestFile, [_-Task|Terms]),
    findall(Term, member(_-Term, Terms), Data),
    (   task(Task, Data, Out)
    ->  true
    ;   refuse("SWI-Prolog could not do this task.", [])
    ).

report(Error, Out) :-
    (   Error = error(resource_error(_), _)
    ->  Kind = limit,
        Text = "SWI-Prolog ran out of memory. A rule or a side condition may go on for ever."
    ;   ( functor(Error, deduction_limit, _) -> Kind = limit ; Kind = error ),
        message_to_string(Error, Text)
    ),
    seek(Out, 0, bof, _),               % The error may have come in the middle of a reply.
    nb_getval(deduction_where, Where),
    reply(Out, '$failed'(Kind, Text, Where)).

task(version, _, Out) :-
    current_prolog_flag(version_data, Version),
    reply(Out, Version).
task(check(Text), _, _) :-
    check_certificate(text(Text)).
task(read(Text), _, Out) :-
    read_terms(text(Text), Terms),
    forall(member(_-Term, Terms), reply(Out, term(Term))).
task(conditions(Source), _, Out) :-
    load_conditions(Source, Predicates),
    forall(member(Predicate, Predicates), reply(Out, Predicate)).
task(plain(Query, Inputs, Tables, Limits), Rules, Out) :-
    plain_answers(Rules, Inputs, Tables, Limits, Query, Answers),
    forall(member(Item, Answers), reply(Out, answer(Item, true))).
task(evaluate(Semiring, Query, Inputs, Factors, Source, Open, Limits), Rules, Out) :-
    load_conditions(Source, Defined),
    intersection(Open, Defined, Conditions),
    subtract(Factors, Conditions, Idle),
    deduction:answers(program(Inputs, Idle, Rules), side_conditions:Conditions, Limits,
                      Semiring, Query, Answers),
    forall(member(Item-Value, Answers), reply(Out, answer(Item, Value))),
    forall(member(Predicate, Conditions), reply(Out, condition(Predicate))),
    forall(held(Atom), reply(Out, held(Atom))).

% Python has decoded the file. Its path still names the source, for messages and for the files it loads.
load_conditions(none, []).
load_conditions(file(Path, Folder, Text), Predicates) :-
    working_directory(_, Folder),
    set_prolog_flag(encoding, utf8),
    setup_call_cleanup(
        ( open_string(Text, Stream), set_stream(Stream, file_name(Path)), assertz(loading) ),
        load_files(side_conditions:Path, [stream(Stream), silent(true)]),
        ( retractall(loading), close(Stream) )),
    forall(load_error(Message), refuse("~w", [Message])),
    findall(Name/Arity,
            ( current_predicate(side_conditions:Name/Arity),
              \+ sub_atom(Name, 0, 1, _, $),
              functor(Head, Name, Arity),
              predicate_property(side_conditions:Head, implementation_module(Module)),
              module_property(Module, class(user))
            ),
            Predicates).

user:message_hook(Message, error, _) :-
    loading,
    message_to_string(Message, Text),
    (   Message \= error(syntax_error(_), _),
        source_location(File, Line)
    ->  format(string(Placed), "~w:~d: ~w", [File, Line, Text])
    ;   Placed = Text
    ),
    assertz(load_error(Placed)).

reply(Out, Term) :-
    term_variables(Term, Variables),
    put_char(Out, '['),
    postfix(Term, Variables, Out),
    write(Out, 'null]\n').

postfix(Term, Variables, Out) :-
    (   integer(Term), Term @> -1_000_000_000, Term @< 1_000_000_000
    ->  write(Out, Term)
    ;   integer(Term)                   % Python limits the decimal digits that it reads.
    ->  format(Out, '{"integer":"~16r"}', [Term])
    ;   var(Term)
    ->  once(( nth0(Number, Variables, Variable), Variable == Term )),
        format(Out, '{"variable":~d}', [Number])
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        postfix_all(Arguments, Variables, Out),
        length(Arguments, Arity),
        put_char(Out, '['),
        quoted(Name, Out),
        format(Out, ",~d]", [Arity])
    ;   number(Term)
    ->  ( float(Term) -> Float = Term ; Float is float(Term) ),
        format(Out, '{"float":"~w"}', [Float])
    ;   string(Term)
    ->  write(Out, '{"string":'),
        quoted(Term, Out),
        put_char(Out, '}')
    ;   quoted(Term, Out)
    ),
    put_char(Out, ',').

postfix_all([], _, _).
postfix_all([Term|Terms], Variables, Out) :-
    postfix(Term, Variables, Out),
    postfix_all(Terms, Variables, Out).

quoted([], Out) :- !, write(Out, '"[]"').
quoted('[]', Out) :- !, write(Out, '{"atom":"[]"}').
quoted(Text, Out) :-
    atom_codes(Text, Codes),
    put_char(Out, '"'),
    escaped(Codes, Out),
    put_char(Out, '"').

escaped([], _).
escaped([Code|Codes], Out) :-
    (   Code @>= 32, Code \== 34, Code \== 92           % No control character, quote or backslash
    ->  put_code(Out, Code)
    ;   High is Code >> 4,
        Low is Code /\ 15,
        format(Out, "\\u00~16r~16r", [High, Low])
    ),
    escaped(Codes, Out).
