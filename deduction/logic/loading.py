"""Whole programs from names, files and text. Loading executes nothing."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import or_
from pathlib import Path

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.base.files import PathLike, display_name, read_text
from deduction.base.resources import shipped
from deduction.logic.builtins import BUILTINS, ONCE, TESTS, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import check_stratified, recursive_groups
from deduction.logic.control import CONDITIONS, CONNECTIVES, CUT, TESTING, goals_in, has_open_goal
from deduction.logic.directives import Declarations
from deduction.logic.library import CHANGES, EFFECTS, PRINTING, as_type_test, is_provided, with_library
from deduction.logic.operators import DEFAULT, Operators
from deduction.logic.reader import Read, declared_in, read_terms
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    operands,
    predicate_of,
    variables,
)
from deduction.logic.translation import NO_CUT, translate
from deduction.logic.writer import write_term

_EXPANSIONS = {Predicate(name, arity) for name in ("term_expansion", "goal_expansion") for arity in (2, 4)}
_MATCHING = Predicate("=>", 2)


def load_clauses(
    source: PathLike | ClauseSet, /, *more: PathLike | ClauseSet, encoding: str | None = None
) -> ClauseSet:
    """The clauses of shipped programs, files and clause sets, joined and checked."""
    if isinstance(source, ClauseSet) and not more:
        return source
    parts = [part if isinstance(part, ClauseSet) else read_file(part, encoding) for part in (source, *more)]
    return assemble(parts)


def shipped_programs() -> dict[str, Path]:
    """The programs that load by name."""
    folders = [shipped("prolog"), shipped("prolog") / "formalisms", shipped("schemata")]
    paths = [path for folder in folders for path in folder.glob("*.pl")]
    return {path.stem: path for path in sorted(paths) if "." not in path.stem}


def locate(source: PathLike) -> Path:
    """The file that a name or a path stands for. A file of exactly that name comes first."""
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"expected a program, its name or its path, not {type(source).__name__}")
    text = os.fspath(source)
    if text == "-" or (os.path.exists(text) and not os.path.isdir(text)):
        return Path(text)
    known = shipped_programs()
    if text in known:
        return known[text]
    if ":-" in text or "\n" in text:
        raise DeductionError("load() takes a name or a path. For Prolog text, use deduction.loads().")
    if os.path.isdir(text):
        raise DeductionError("this is a folder, not a program.", Place(text))
    hint = suggestion(Path(text).stem, known) or f" The shipped programs are: {', '.join(sorted(known))}."
    raise DeductionError(f"there is no such file or shipped program.{hint}", Place(text))


def read_file(source: PathLike, encoding: str | None) -> ClauseSet:
    """One part of a program, for `assemble`."""
    path = locate(source)
    return read_program(
        read_terms(read_text(path, encoding or _declared_encoding(path)), display_name(path)), path.stem
    )


def _declared_encoding(path: Path) -> str | None:
    """SWI-Prolog's way to mark a file as Latin-1. A pipe cannot be read twice, and is not looked at."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                if re.search(rb"^:-\s*encoding\(iso_latin_1\)", stream.read(4096), re.MULTILINE):
                    return "latin-1"
    return None


def read_program(terms: Iterable[Read], name: str = "program") -> ClauseSet:
    """The clauses and declarations of one text, which may call predicates that it lacks."""
    clauses: list[Clause] = []
    declared = Declarations()
    operators = DEFAULT
    for read in _without_unit_tests(terms):
        term = read.term
        if isinstance(term, tuple) and len(term) == 2 and term[0] in (":-", "?-"):
            for directive in operands(term[1], ","):
                declared.add(read, directive)
            operators = declared_in(read, term[1], operators)
        else:
            clauses += translate(read)
    program = ClauseSet(
        tuple(clauses),
        tuple(dict.fromkeys(declared.inputs)),
        name=name,
        operators=operators,
        tabled=frozenset(declared.tabled),
        moded=tuple(declared.moded),
    )
    for read, goal in declared.commands:
        _check_command(program, read, goal)
    for read, goal in (*declared.at_start, *declared.commands):
        _check_start(program, read, goal)
    return _in_written_order(program) if program.moded or _has_control(program) else program


def _without_unit_tests(terms: Iterable[Read]) -> Iterator[Read]:
    """The tests of plunit are in a module of their own, which the program cannot call."""
    opening = None
    for read in terms:
        match read.term:
            case (":-", ("begin_tests", *_)):
                opening = read
            case (":-", ("end_tests", _)) if opening:
                opening = None
            case _ if opening is None:
                yield read
    if opening:
        raise opening.error("this begin_tests has no end_tests.")


def _has_control(program: ClauseSet) -> bool:
    """Whether a text is Prolog with negation, conditions, aggregates or side effects."""
    calls = {predicate_of(atom) for clause in program.clauses for atom in clause.body} - program.own
    return not calls.isdisjoint({*TESTING, *CONDITIONS, *CONNECTIVES, *EFFECTS})


def _in_written_order(program: ClauseSet) -> ClauseSet:
    """Make a condition of each goal that means more among definite clauses than it does in Prolog.

    Those are `once(Atom)`, which would be a filter, and a test that would wait for a later goal.
    """
    groups = recursive_groups(program)

    def goal(clause: Clause, at: int) -> Term:
        atom = clause.body[at]
        callee = predicate_of(as_type_test(called(atom)))
        if predicate_of(atom) == ONCE:
            # Recursion through it has no first answer. For member/2, linking sees whether there is a choice.
            is_condition = callee not in (("member", 2), *groups.get(clause.predicate, ()))
        elif callee in BUILTINS and callee.name in ("\\=", *TESTS) and predicate_of(atom) not in program.own:
            unbound = set(variables(atom)).difference(variables(*clause.body[:at]))
            is_condition = not unbound.isdisjoint(variables(*clause.body[at + 1 :]))
        else:
            is_condition = False
        return ("->", called(atom), "true") if is_condition else atom

    clauses = [
        replace(clause, body=tuple([goal(clause, at) for at in range(len(clause.body))]))
        if clause.body
        else clause
        for clause in program.clauses
    ]
    return replace(program, clauses=tuple(clauses))


def _check_command(program: ClauseSet, read: Read, directive: Term) -> None:
    """A directive that asks the program or prints can be passed over. Any other might change the answers."""
    callees = {predicate_of(goal) for goal, _ in goals_in(directive, program.own)} - program.own
    harmless = {*PRINTING, Predicate("time", 1), Predicate("halt", 0)}
    is_known = all(p in harmless or (is_provided(p) and p not in EFFECTS) for p in callees)
    if not is_known or has_open_goal(directive, program.own) or isinstance(directive, Var):
        raise read.error(
            f"the directive {write_term(directive)[:60]} is not supported: loading a file executes "
            "nothing. The directives are dynamic, op, table, discontiguous, use_module and initialization.",
            directive,
        )


def _check_start(program: ClauseSet, read: Read, goal: Term) -> None:
    """To pass over an `initialization` that adds facts would give other answers than SWI-Prolog's."""
    reached = program.reachable(predicate_of(inner) for inner, _ in goals_in(goal, program.own))
    if changes := sorted((reached & CHANGES) - program.own):
        raise read.error(
            f"this directive changes the program with {changes[0]}, and loading a file executes "
            "nothing. Write the facts out, or supply them as inputs."
        )


def assemble(parts: list[ClauseSet]) -> ClauseSet:
    """Join programs, find the optional inputs, and check that every predicate is known."""
    inputs = tuple(dict.fromkeys(predicate for part in parts for predicate in part.inputs))
    optional = {predicate for part in parts for predicate in part.optional}
    clauses = []
    for clause in (clause for part in parts for clause in part.clauses):
        if _is_catch_all(clause) and clause.predicate in inputs:
            optional.add(clause.predicate)
        else:
            clauses.append(clause)
    if optional:
        optional -= {clause.predicate for clause in clauses}
    tabled = frozenset(predicate for part in parts for predicate in part.tabled)
    moded = tuple(dict.fromkeys(table for part in parts for table in part.moded))
    name, operators = parts[0].name, operators_of(parts)
    joined = ClauseSet(tuple(clauses), inputs, frozenset(optional), name, operators, tabled, moded)
    program = with_library(joined)
    _check_heads(program)
    check_defined(program)
    check_stratified(program)
    return program


def operators_of(parts: list[ClauseSet]) -> Operators:
    """The operators that any of the parts declares."""
    return reduce(or_, [part.operators for part in parts if part.operators is not DEFAULT] or [DEFAULT])


def _is_catch_all(clause: Clause) -> bool:
    args = arguments(clause.head)
    if clause.body or clause.weight is not None or not args or isinstance(args[0], str | int):
        return False
    return tuple(variables(clause.head)) == args


def check_defined(program: ClauseSet) -> None:
    """Refuse a call to a predicate that is neither defined, declared nor built in."""
    own = program.own
    for clause in program.clauses:
        for index, atom in enumerate(clause.body):
            if predicate_of(atom) not in own:
                _check_goal(program, clause, atom, clause.place_of(index))
    for predicate in program.modes.keys() & program.definitions.keys():
        for callee in program.calls[predicate]:
            if callee not in own and not is_provided(callee):
                raise undefined(callee, own, program.definitions[predicate][0].place)


def _check_heads(program: ClauseSet) -> None:
    """Refuse the clauses that SWI-Prolog does not take for clauses of their predicate."""
    for predicate in _EXPANSIONS & program.definitions.keys():
        raise DeductionError(
            f"{predicate} is not supported: it would rewrite the clauses, and loading executes nothing.",
            program.definitions[predicate][0].place,
        )
    if _MATCHING in program.definitions and not any(_MATCHING in calls for calls in program.calls.values()):
        raise DeductionError(
            "rules with => are not supported. Write :- and an if-then-else.",
            program.definitions[_MATCHING][0].place,
        )


def _is_script(program: ClauseSet, predicate: Predicate) -> bool:
    """Whether it is a `main` or has side effects. What it lacks is an error only if a query reaches that."""
    return predicate.name == "main" or not (program.reachable([predicate]) - program.own).isdisjoint(EFFECTS)


def _check_goal(program: ClauseSet, clause: Clause, atom: Term, place: Place | None) -> None:
    own = program.own
    try:
        callees = [predicate_of(goal) for goal, _ in goals_in(atom, own)]
    except DeductionError as error:
        raise DeductionError(error.message, place) from None
    for predicate in callees:
        if predicate == CUT:
            raise DeductionError(NO_CUT, place)
        if predicate not in own and not is_provided(predicate) and not _is_script(program, clause.predicate):
            raise undefined(predicate, own, place)


def undefined(predicate: Predicate, known: Iterable[Predicate], place: Place | None = None) -> DeductionError:
    """The error for an unknown predicate, with the nearest known one."""
    if predicate == (":", 2):
        return DeductionError("modules are not supported. Write the goal without its Module: prefix.", place)
    hint = suggestion(str(predicate), map(str, known))
    return DeductionError(
        f'{predicate} is not defined.{hint} Declare an input with ":- dynamic {predicate}."', place
    )
