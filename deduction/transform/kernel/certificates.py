"""Reading and writing certificates (docs/reference/certificates.md). Nothing here checks a step."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, display_name, read_text
from deduction.logic.builtins import number_term
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.loading import check_defined
from deduction.logic.reader import Read, read_terms
from deduction.logic.terms import NIL, Float, Predicate, Term, Var, make_list, predicate_of, split_list
from deduction.logic.writer import write_clause, write_term
from deduction.transform.kernel.renaming import is_reserved
from deduction.transform.kernel.steps import Attach, Define, Fold, Prune, Reshape, Rule, Unfold

VERSION = 1

_SECTIONS = ("certificate", "goals", "source_inputs", "source", "step", "target_inputs", "target")
_REPEATED = ("source", "step", "target")


@dataclass(frozen=True)
class Certificate:
    """What a certificate claims: that these steps lead from the source to the target."""

    goals: tuple[Predicate, ...]
    source: ClauseSet
    rules: tuple[tuple[Rule, Place], ...]
    target: ClauseSet
    place: Place


def certificate_path(program: PathLike) -> Path:
    """Where the certificate of a program file is kept."""
    path = Path(program)
    return path.parent / f"{path.name.removesuffix('.pl')}.certificate.pl"


def write_certificate(
    source: ClauseSet, goals: Sequence[Predicate], steps: Sequence[tuple[Rule, str]], target: ClauseSet
) -> str:
    """The text of a certificate. Each step comes with the words for a comment above it."""
    parts = [
        "% A certificate: the steps turn the source into the target, and keep the value of the goals.\n",
        _fact("certificate", VERSION) + _fact("goals", _indicators(goals)),
        _program_facts("source", source),
    ]
    for number, (rule, words) in enumerate(steps, 1):
        comment = "".join(f"% {line}\n" for line in f"{number}. {words}".splitlines())
        parts.append(comment + _fact("step", _rule_term(rule)))
    return "\n".join([*parts, _program_facts("target", target)])


def _fact(name: str, *args: Term) -> str:
    return write_clause(Clause((name, *args))) + "\n"


def _indicators(predicates: Iterable[Predicate]) -> Term:
    return make_list(("/", *predicate) for predicate in predicates)


def _program_facts(side: str, program: ClauseSet) -> str:
    factors = [predicate for predicate in program.inputs if predicate in program.optional]
    inputs = _fact(f"{side}_inputs", _indicators(program.inputs), _indicators(factors))
    return inputs + "".join(_fact(side, _clause_term(clause)) for clause in program.clauses)


def _clause_term(clause: Clause) -> Term:
    weight = () if clause.weight is None else (number_term(clause.weight),)
    return ("rule", clause.head, make_list(clause.body), *weight)


def _rule_term(rule: Rule) -> Term:
    match rule:
        case Define(clause):
            return ("define", _clause_term(clause))
        case Unfold(number, atom):
            return ("unfold", number, atom)
        case Fold(number, atoms, definition):
            return ("fold", number, make_list(atoms), ("/", *definition))
        case Reshape(pairs):
            return ("reshape", make_list(("-", old, new) for old, new in pairs))
        case Prune():
            return "prune"
        case Attach(number, result):
            return ("attach", number, _clause_term(result))


def read_certificate(path: PathLike) -> Certificate:
    """The claims of a certificate file, which `Derivation.replay` checks."""
    place = Place(display_name(path))
    facts: dict[str, list[Read]] = {section: [] for section in _SECTIONS}
    reads = list(read_terms(read_text(path), place.file))
    if not reads or predicate_of(reads[0].term) != ("certificate", 1):
        raise DeductionError(f"this is not a certificate: it must start with certificate({VERSION}).", place)
    if reads[0].term != ("certificate", VERSION):
        raise reads[0].error(f"this version of deduction reads certificates of format {VERSION} only.")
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

    source, target = (_program(facts[f"{side}_inputs"][0], facts[side]) for side in ("source", "target"))
    rules = tuple((_rule(read), read.place) for read in facts["step"])
    return Certificate(
        _predicates(facts["goals"][0], 1), replace(source, name="source"), rules, target, place
    )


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


def _predicates(read: Read, position: int) -> tuple[Predicate, ...]:
    return tuple(_predicate(read, term) for term in _list(read, _argument(read, position)))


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


def _program(declaration: Read, clauses: list[Read]) -> ClauseSet:
    inputs, factors = _predicates(declaration, 1), frozenset(_predicates(declaration, 2))
    if not factors.issubset(inputs):
        raise declaration.error("every factor must also be an input.")
    program = ClauseSet(tuple(_clause(read, _argument(read, 1)) for read in clauses), inputs, factors)
    check_defined(program)
    return program


def _rule(read: Read) -> Rule:
    match step := _argument(read, 1):
        case ("define", clause):
            return Define(_clause(read, clause))
        case ("unfold", int(number), int(atom)):
            return Unfold(number, atom)
        case ("fold", int(number), atoms, definition):
            numbers = [atom for atom in _list(read, atoms) if isinstance(atom, int)]
            if make_list(numbers) == atoms:
                return Fold(number, tuple(numbers), _predicate(read, definition))
        case ("reshape", pairs):
            return Reshape(tuple(_pair(read, pair) for pair in _list(read, pairs)))
        case "prune":
            return Prune()
        case ("attach", int(number), clause):
            return Attach(number, _clause(read, clause))
    raise _expected(read, "a step", step)


def _pair(read: Read, term: Term) -> tuple[Term, Term]:
    match term:
        case ("-", old, new):
            return _atom(read, old), _atom(read, new)
    raise _expected(read, "Old - New", term)
