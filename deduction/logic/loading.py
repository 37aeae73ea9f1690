"""Whole programs from names, files and text. Loading executes nothing."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from operator import or_
from pathlib import Path

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.base.files import PathLike, display_name, read_text
from deduction.base.resources import shipped
from deduction.logic.builtins import BUILTINS, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.library import with_library
from deduction.logic.operators import DEFAULT, Operators
from deduction.logic.reader import Read, declared_in, read_terms
from deduction.logic.terms import (
    CONS,
    NIL,
    Predicate,
    Term,
    Var,
    arguments,
    operands,
    predicate_of,
    split_list,
    subterms,
    variables,
)
from deduction.logic.translation import translate
from deduction.logic.writer import write_term

# Directives that matter only to the reader, or to SWI-Prolog.
_PASSED_OVER = frozenset({"op", "table", "discontiguous", "use_module", "module", "encoding", "multifile"})
_OF_PROLOG = {
    name: way_out
    for names, way_out in [
        ("write writeln writeq print nl format", "a program prints nothing. Its answers are the output."),
        ("findall bagof setof forall aggregate_all", "the semiring sums over proofs. Use count, for one."),
        ("call maplist foldl", "a goal must start with a name. Write the recursion out."),
        ("var nonvar", "every item is ground."),
        ("succ", "write Y is X + 1."),
    ]
    for name in names.split()
}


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
    inputs: list[Predicate] = []
    operators = DEFAULT
    for read in terms:
        term = read.term
        if isinstance(term, tuple) and len(term) == 2 and term[0] in (":-", "?-"):
            inputs += [declared for goal in operands(term[1], ",") for declared in _declared(read, goal)]
            operators = declared_in(read, term[1], operators)
        else:
            clauses += translate(read)
    return ClauseSet(tuple(clauses), tuple(dict.fromkeys(inputs)), name=name, operators=operators)


def _declared(read: Read, directive: Term) -> list[Predicate]:
    if predicate_of(directive) == ("dynamic", 1):
        parts = [split_list(part) for part in operands(arguments(directive)[0], ",")]
        listed = [term for elements, tail in parts for term in (*elements, tail) if term != NIL]
        return [_indicator(read, term) for term in listed]
    if predicate_of(directive) == ("table", 1):
        _refuse_modes(read, directive)
    if predicate_of(directive).name in _PASSED_OVER:
        return []
    raise read.error(
        f"the directive {write_term(directive)[:60]} is not supported: loading a file executes nothing. "
        "The directives are dynamic, op, table, discontiguous and use_module.",
        directive,
    )


def _refuse_modes(read: Read, directive: Term) -> None:
    """To pass over `:- table path(_, _, min)` would give other answers than SWI-Prolog's."""
    for part in subterms(*arguments(directive)):
        tabled = predicate_of(part).name not in ("/", "//", ",", ":", "as", CONS)
        if tabled and variables(part) and not all(isinstance(arg, Var) for arg in arguments(part)):
            raise read.error(
                "tabling with modes is not supported. Make that argument a weight, as in "
                '"3 :: edge(a, b).", and choose a semiring such as min_plus.',
                part,
            )


def _indicator(read: Read, term: Term) -> Predicate:
    match term:
        case (("/" | "//") as slash, str() as name, int() as arity) if 0 <= arity <= 1024:
            predicate = Predicate(name, arity + 2 * (slash == "//"))
            if predicate in BUILTINS:
                raise read.error(f"{predicate} is built in and cannot be an input.", term)
            return predicate
    raise read.error(f"expected a name and an arity, such as arc/2, not {write_term(term)[:40]}.", term)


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
    operators = operators_of(parts)
    program = with_library(ClauseSet(tuple(clauses), inputs, frozenset(optional), parts[0].name, operators))
    check_defined(program)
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
    own = {*program.definitions, *program.inputs}
    for clause in program.clauses:
        for index, atom in enumerate(clause.body):
            predicate = predicate_of(called(atom))
            if predicate not in own and predicate not in BUILTINS:
                raise undefined(predicate, own, clause.place_of(index))


def undefined(predicate: Predicate, known: Iterable[Predicate], place: Place | None = None) -> DeductionError:
    """The error for an unknown predicate, with the nearest known one."""
    hint = suggestion(str(predicate), map(str, known))
    if predicate.name in _OF_PROLOG and not hint:
        message = (
            f"{predicate} is not defined, and Prolog's own is not supported: {_OF_PROLOG[predicate.name]}"
        )
        return DeductionError(message, place)
    return DeductionError(
        f'{predicate} is not defined.{hint} Declare an input with ":- dynamic {predicate}."', place
    )
