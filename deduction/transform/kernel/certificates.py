"""Reading a certificate (docs/reference/certificates.md), and replaying it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, display_name, read_text
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.loading import check_defined
from deduction.logic.reader import Read, read_terms
from deduction.logic.terms import NIL, Float, Predicate, Term, Var, predicate_of, split_list
from deduction.logic.writer import write_term
from deduction.transform.kernel.induction import Equation, Induct
from deduction.transform.kernel.renaming import is_reserved
from deduction.transform.kernel.rules import Backwards, Rule, require_same, taken
from deduction.transform.kernel.slash import Slash
from deduction.transform.kernel.state import Argument, State, StepError
from deduction.transform.kernel.steps import Attach, Define, Fold, Prune, Reshape, Unfold

_VERSIONS = (1, 2)

T = TypeVar("T")

_SECTIONS = ("certificate", "goals", "assume", "source_inputs", "source", "step", "target_inputs", "target")
_REPEATED = ("assume", "source", "step", "target")


@dataclass(frozen=True)
class Certificate:
    """What a certificate claims: that these steps lead from the source to the target."""

    goals: tuple[Predicate, ...]
    source: ClauseSet
    rules: tuple[tuple[Rule, Place], ...]
    target: ClauseSet
    place: Place
    assumed: tuple[Argument, ...] = ()

    def replayed(self) -> list[State]:
        """The state at the start and after each step. An invalid certificate is an error, with its line."""
        place = self.place
        try:
            states = [State.start(self.source, self.goals, self.assumed)]
            for rule, place in self.rules:  # noqa: B007 (the handler reads it)
                states.append(taken(rule, states[-1]))
        except DeductionError as error:
            raise StepError(error.message, place) from None
        try:
            require_same(states[-1].program, self.target)
        except StepError as error:
            raise StepError(error.message, error.place or self.place) from None
        return states


def version_of(rule: Rule) -> int:
    """The first format that has a step."""
    return 2 if isinstance(rule, Slash | Induct | Backwards) else 1


def certificate_path(program: PathLike) -> Path:
    """Where the certificate of a program file is kept."""
    path = Path(program)
    return path.parent / f"{path.name.removesuffix('.pl')}.certificate.pl"


def read_certificate(path: PathLike) -> Certificate:
    """The claims of a certificate file, which `Certificate.replayed` checks."""
    place = Place(display_name(path))
    facts: dict[str, list[Read]] = {section: [] for section in _SECTIONS}
    reads = list(read_terms(read_text(path), place.file))
    if not reads or predicate_of(reads[0].term) != ("certificate", 1):
        raise DeductionError(
            "this is not a certificate: it must start with certificate(1) or certificate(2).", place
        )
    if (version := _argument(reads[0], 1)) not in _VERSIONS:
        raise reads[0].error("this version of deduction reads certificates of formats 1 and 2 only.")
    reached = 0
    for read in reads:
        name, arity = predicate_of(read.term)
        if name not in _SECTIONS[reached:] or arity != 1 + name.endswith("_inputs"):
            raise read.error(f"{name}/{arity} does not belong here in a certificate.")
        reached = _SECTIONS.index(name)
        facts[name].append(read)
    for section, found in facts.items():
        if section not in _REPEATED and len(found) != 1:
            raise DeductionError(f"a certificate has one {section} fact, and this has {len(found)}.", place)

    source, target = (_side(facts[f"{side}_inputs"][0], facts[side]) for side in ("source", "target"))
    rules = tuple((_rule(read, _argument(read, 1)), read.place) for read in facts["step"])
    assumed = tuple(map(_assumption, facts["assume"]))
    if version == 1 and (assumed or any(version_of(rule) > 1 for rule, _ in rules)):
        raise reads[0].error("this certificate has facts of format 2.")
    goals = _each(_predicate, facts["goals"][0], _argument(facts["goals"][0], 1))
    return Certificate(goals, replace(source, name="source"), rules, target, place, assumed)


def _argument(read: Read, position: int) -> Term:
    assert isinstance(read.term, tuple)
    argument: Term = read.term[position]
    return argument


def _expected(read: Read, what: str, term: Term) -> DeductionError:
    return read.error(f"expected {what}, not {write_term(term)[:60]}.", term)


def _list(read: Read, term: Term) -> list[Term]:
    elements, tail = split_list(term)
    if tail != NIL:
        raise _expected(read, "a list", term)
    return elements


def _predicate(read: Read, term: Term) -> Predicate:
    match term:
        case ("/", str(name), int(arity)) if 0 <= arity <= 1024 and not is_reserved(Predicate(name, arity)):
            return Predicate(name, arity)
    raise _expected(read, "a predicate of the program, such as arc/2", term)


def _each(reader: Callable[[Read, Term], T], read: Read, term: Term) -> tuple[T, ...]:
    return tuple(reader(read, element) for element in _list(read, term))


def _number(read: Read, term: Term) -> int:
    if not isinstance(term, int):
        raise _expected(read, "a number", term)
    return term


def _name(read: Read, term: Term) -> str:
    if not isinstance(term, str) or term == NIL:
        raise _expected(read, "a name", term)
    return term


def _rows(read: Read, term: Term, name: str, *readers: Callable[[Read, Term], Any]) -> tuple[Any, ...]:
    """A list of terms of one name, as tuples of their arguments."""
    rows = []
    for row in _list(read, term):
        if not isinstance(row, tuple) or predicate_of(row) != (name, len(readers)):
            raise _expected(read, f"a term {Predicate(name, len(readers))}", row)
        rows.append(tuple(reader(read, part) for reader, part in zip(readers, row[1:], strict=True)))
    return tuple(rows)


def _assumption(read: Read) -> Argument:
    match _argument(read, 1):
        case ("integer", term, int(number)) if 1 <= number <= _predicate(read, term).arity:
            return _predicate(read, term), number
    raise _expected(read, "integer(Name/Arity, Argument)", _argument(read, 1))


def _atom(read: Read, term: Term) -> Term:
    inner = term[1] if isinstance(term, tuple) and predicate_of(term) == ("once", 1) else term
    if not isinstance(inner, str | tuple):
        raise _expected(read, "an atom", term)
    return term


def _clause(read: Read, term: Term) -> Clause:
    weight: float | None
    match term:
        case ("rule", head, body):
            weight = None
        case ("rule", head, body, int(weight) | Float(weight)):
            pass
        case _:
            raise _expected(read, "rule(Head, Body) or rule(Head, Body, Weight)", term)
    if isinstance(head, Var) or is_reserved(predicate_of(_atom(read, head))):
        raise _expected(read, "the head of a clause", head)
    return Clause(head, tuple(_atom(read, atom) for atom in _list(read, body)), weight, read.place)


def _side(declaration: Read, reads: list[Read]) -> ClauseSet:
    clauses = (_clause(read, _argument(read, 1)) for read in reads)
    return _declared(declaration, _argument(declaration, 1), _argument(declaration, 2), clauses)


def _program(read: Read, term: Term) -> ClauseSet:
    match term:
        case ("program", inputs, factors, clauses):
            return _declared(read, inputs, factors, _each(_clause, read, clauses))
    raise _expected(read, "program(Inputs, Factors, Rules)", term)


def _declared(read: Read, listed: Term, optional: Term, clauses: Iterable[Clause]) -> ClauseSet:
    inputs, factors = _each(_predicate, read, listed), frozenset(_each(_predicate, read, optional))
    if not factors.issubset(inputs):
        raise read.error("every factor must also be an input.")
    program = ClauseSet(tuple(clauses), inputs, factors)
    check_defined(program)
    return program


def _rule(read: Read, step: Term) -> Rule:
    match step:
        case ("define", clause):
            return Define(_clause(read, clause))
        case ("unfold", int(number), int(atom)):
            return Unfold(number, atom)
        case ("fold", int(number), atoms, definition):
            return Fold(number, _each(_number, read, atoms), _predicate(read, definition))
        case ("reshape", pairs):
            return Reshape(_rows(read, pairs, "-", _atom, _atom))
        case "prune":
            return Prune()
        case ("attach", int(number), clause):
            return Attach(number, _clause(read, clause))
        case ("slash", spine, "top" | "bottom" as end, carried, bases, slashes):
            return Slash(
                _rows(read, spine, "-", _number, _number),
                end == "top",
                _rows(read, carried, "-", _predicate, partial(_each, _number)),
                _rows(read, bases, "-", _predicate, _name),
                _rows(read, slashes, "chain", _predicate, _predicate, _name),
            )
        case ("induct", program, shared, meanings, invariants, equations):
            rows = _rows(read, equations, "equation", _predicate, _list, _list)
            return Induct(
                _program(read, program),
                _each(_predicate, read, shared),
                _each(_clause, read, meanings),
                _each(_clause, read, invariants),
                tuple(Equation(predicate, tuple(new), tuple(old)) for predicate, new, old in rows),
            )
        case ("backwards", program, steps):
            return Backwards(_program(read, program), _each(_rule, read, steps))
    raise _expected(read, "a step", step)
