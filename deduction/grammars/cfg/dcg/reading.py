"""A Prolog file to its grammar rules, and the clauses that they call. The rest of the file is passed over."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.grammars.base import checked_weight
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import check_stratified
from deduction.logic.control import CUT, goals_in
from deduction.logic.directives import Declarations
from deduction.logic.library import is_provided
from deduction.logic.reader import Read, read_terms
from deduction.logic.terms import (
    NIL,
    Predicate,
    String,
    Term,
    Var,
    arguments,
    operands,
    predicate_of,
    split_list,
    subterms,
)
from deduction.logic.translation import NO_CUT, split_weight, translate
from deduction.logic.writer import write_term

CALL, WORD = "$call", "$word"
"""A body has `'$call'(Nonterminal)`, `'$word'(Terminal)`, and the goals that stood between braces."""

_REFUSED = {
    ("!", 0): "cut",
    ("\\+", 1): "negation outside braces",
    ("->", 2): "a condition outside braces",
    ("*->", 2): "soft cut",
}


@dataclass(frozen=True)
class Source:
    """`rules` are those of the nonterminals, and `helpers` what they call between braces.

    With `characters`, a terminal is a character code.
    """

    rules: list[Clause]
    helpers: ClauseSet
    characters: bool


def wrapped(step: Term, name: str) -> Term | None:
    """The nonterminal of a `CALL` or the terminal of a `WORD`; None for any other step."""
    return arguments(step)[0] if isinstance(step, tuple) and step[0] == name else None


def nonterminals_of(rule: Clause) -> list[Term]:
    return [called for step in rule.body if (called := wrapped(step, CALL)) is not None]


def indicator(nonterminal: Predicate) -> str:
    return f"{nonterminal.name}//{nonterminal.arity}"


def nearest(nonterminal: Predicate, defined: Collection[Predicate]) -> str:
    """A suggestion: the same name with other arguments, or else a name like it."""
    if namesakes := [other for other in defined if other.name == nonterminal.name]:
        return f" Did you mean {indicator(min(namesakes))}?"
    return suggestion(nonterminal.name, {other.name for other in defined})


def read_source(text: str, file: str) -> Source:
    """The rules of a file, once it is sure that all they call is defined."""
    written: list[Read] = []
    others: dict[Predicate, list[Read]] = defaultdict(list)
    for read in read_terms(text, file):
        if predicate_of(read.term) == ("-->", 2):
            written.append(read)
        else:
            head = arguments(read.term)[0] if predicate_of(read.term) == (":-", 2) else read.term
            others[predicate_of(split_weight(read, head)[1])].append(read)
    if not written:
        raise DeductionError('there is no DCG rule, such as "s --> np, vp."', Place(file))
    characters = _reads_characters([part for read in written for part in _parts(arguments(read.term)[1])])
    rules = [rule for read in written for rule in _rules(read, characters)]
    _check_nonterminals(rules, others)
    return Source(rules, _helpers(rules, others), characters)


def _reads_characters(parts: list[Term]) -> bool:
    """Whether the bodies have strings or test character codes, and have no words."""
    if any(isinstance(terminal, str) for part in parts for terminal in split_list(part)[0]):
        return False
    return any(isinstance(part, String) for part in parts) or any(
        predicate_of(term) == ("code_type", 2) for term in subterms(*parts) if isinstance(term, tuple)
    )


def _parts(body: Term) -> Iterator[Term]:
    pending = [body]
    while pending:
        part = pending.pop()
        if predicate_of(part) in ((",", 2), (";", 2), ("|", 2), ("->", 2)):
            pending += arguments(part)
        else:
            yield part


def _rules(read: Read, characters: bool) -> list[Clause]:
    head, body = arguments(read.term)
    if predicate_of(head) == (",", 2):
        raise read.error("pushback is not supported: the head of a rule is one nonterminal.")
    weight, bare = split_weight(read, head)
    if not isinstance(bare, str | tuple) or split_list(bare)[0] or bare == NIL:
        raise read.error(f"{write_term(bare)[:40]} cannot be a nonterminal: it must start with a name.")
    # Inside CALL, a nonterminal may have the name of a built-in predicate, as `is` and `between` do.
    rules = _clauses(read, (CALL, bare), _steps(read, body, characters))
    return [replace(rule, head=bare, weight=checked_weight(weight, read.place)) for rule in rules]


def _clauses(read: Read, head: Term, body: Term) -> list[Clause]:
    """One for each way through the alternatives. `dif/2` waits until the rest has bound its arguments."""
    return [
        replace(
            clause,
            body=tuple(sorted(clause.body, key=lambda goal: predicate_of(goal).name == "dif")),
            body_places=(),
        )
        for clause in translate(read._replace(term=(":-", head, body)))
    ]


def _joined(operator: str, parts: Iterable[Term]) -> Term:
    return reduce(lambda left, right: (operator, left, right), parts)


def _steps(read: Read, body: Term, characters: bool) -> Term:
    match body:
        case (";", ("->", ("{}", condition), then), otherwise):
            return _choice(condition, _steps(read, then, characters), _steps(read, otherwise, characters))
        case ("->", ("{}", condition), then):
            return _choice(condition, _steps(read, then, characters), "fail")
        case (("," | ";" | "|") as operator, _, _):
            return _joined(operator, [_steps(read, part, characters) for part in _operands(body, operator)])
        case ("{}", goals):
            return _goals(read, goals)
        case "{}":
            return "true"
        case String(text):
            words: Iterable[Term] = map(ord, text) if characters else text.split()
            return _joined(",", ["true", *((WORD, word) for word in words)])
    words, tail = split_list(body)
    if tail == NIL:
        return _joined(",", ["true", *((WORD, word) for word in words)])
    if words:
        raise read.error("the terminals of a rule must be a proper list.", body)
    if isinstance(body, Var) or (isinstance(body, tuple) and body[0] == "call"):
        raise read.error("a variable cannot stand for a part of a rule. Name the nonterminal.", body)
    if not isinstance(body, str | tuple):
        raise read.error(f"{write_term(body)} cannot be a nonterminal. A word goes in a list: [word].", body)
    _refuse_control(read, body)
    return CALL, body


def _goals(read: Read, goals: Term) -> Term:
    match goals:
        case (";" | "|", ("->" | "*->", _, _), _):
            return goals
        case ("once", condition):
            return "->", condition, "true"
        case (("," | ";" | "|") as operator, _, _):
            return _joined(operator, [_goals(read, part) for part in _operands(goals, operator)])
        case str() | tuple() if (name := predicate_of(goals).name) == "phrase" or name.startswith("$"):
            raise read.error(
                f"{name} cannot be called between braces. Call the nonterminal outside them.", goals
            )
    return goals


def _operands(chain: Term, operator: str) -> list[Term]:
    """Those of `a ; b ; c`, where an if-then-else keeps all that follows it as its else."""
    found: list[Term] = []
    while predicate_of(chain) == (operator, 2):
        first, rest = arguments(chain)
        if operator == ";" and predicate_of(first) == ("->", 2) and found:
            break
        found.append(first)
        chain = rest
    return [*found, chain]


def _choice(condition: Term, then: Term, otherwise: Term) -> Term:
    """Two alternatives, since the branches may read words."""
    return ";", (",", ("->", condition, "true"), then), (",", ("\\+", condition), otherwise)


def _refuse_control(read: Read, part: Term) -> None:
    if name := _REFUSED.get(predicate_of(part)):
        raise read.error(
            f"{name} is not supported: a chart has all the analyses, in no order. "
            "Write a rule for each case, and keep them apart by a test between braces.",
            part,
        )


def _check_nonterminals(rules: list[Clause], others: dict[Predicate, list[Read]]) -> None:
    defined = {rule.predicate for rule in rules}
    # What is declared dynamic may have no rule.
    for read in others.get(Predicate(":-", 1), ()):
        for directive in operands(arguments(read.term)[0], ","):
            for part in subterms(directive) if predicate_of(directive).name == "dynamic" else ():
                match part:
                    case (("/" | "//") as slash, str() as name, int() as arity):
                        defined.add(Predicate(name, arity - 2 * (slash == "/")))
    for rule in rules:
        for called in map(predicate_of, nonterminals_of(rule)):
            if called not in defined:
                hint = nearest(called, defined)
                if called in others or is_provided(called):
                    hint = f" To call the predicate {called}, put it between braces."
                elif (called.name, called.arity + 2) in others:
                    hint = ' Write its clauses with "-->".'
                hint = hint or f" If it is a word, put it in a list: [{write_term(called.name)}]."
                raise DeductionError(f"{indicator(called)} has no rule.{hint}", rule.place)


def _helpers(rules: list[Clause], others: dict[Predicate, list[Read]]) -> ClauseSet:
    """The clauses that the rules call, with the file's declarations of tables and of dynamic predicates."""
    declared = Declarations()
    for read in others.get(Predicate(":-", 1), ()):
        for directive in operands(arguments(read.term)[0], ","):
            if predicate_of(directive) in (("table", 1), ("dynamic", 1)):
                declared.add(read, directive)
    found: dict[Predicate, list[Clause]] = {
        predicate: [] for predicate in declared.inputs if predicate not in others
    }
    callers = list(rules)
    for caller in callers:
        steps = [step for step in caller.body if predicate_of(step).name not in (CALL, WORD)]
        for called in (predicate_of(goal) for step in steps for goal, _ in goals_in(step, others)):
            if called in others and called not in found:
                found[called] = [clause for read in others[called] for clause in _plain_clauses(read)]
                callers += found[called]
            elif called == CUT:
                raise DeductionError(NO_CUT, caller.place)
            elif called not in found and not is_provided(called):
                hint = suggestion(str(called), map(str, others))
                raise DeductionError(f"{called} is not defined, and is not built in.{hint}", caller.place)
    clauses = tuple(clause for listed in found.values() for clause in listed)
    # A nonterminal that is declared dynamic may have no rule.
    idle = [Predicate(f"{name}//{arity - 2}", arity + 1) for name, arity in declared.inputs]
    tabled, moded = frozenset(declared.tabled), tuple(declared.moded)
    helpers = ClauseSet(clauses, (*declared.inputs, *idle), tabled=tabled, moded=moded)
    check_stratified(helpers)
    return helpers


def _plain_clauses(read: Read) -> list[Clause]:
    if predicate_of(read.term) == (":-", 2):
        head, body = arguments(read.term)
        clauses = _clauses(read, head, _goals(read, body))
    else:
        clauses = translate(read)
    for clause in clauses:
        checked_weight(clause.weight, read.place)
    return clauses
