"""From terms as read to definite clauses: weights, `;`, DCG rules, and what the language leaves out."""

from collections.abc import Iterator
from itertools import count

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.logic.builtins import BUILTINS, COMPARISONS, FUNCTIONS, ONCE, TYPE_TEST, TYPES, calculate
from deduction.logic.clauses import Clause
from deduction.logic.operators import DEFAULT, Operators
from deduction.logic.reader import Read, read_one
from deduction.logic.terms import (
    CONS,
    NIL,
    Predicate,
    String,
    Term,
    Var,
    arguments,
    make_list,
    operands,
    predicate_of,
    split_list,
    subterms,
    variables,
)
from deduction.logic.unification import substitute
from deduction.logic.writer import write_term

MAX_ALTERNATIVES = 10_000
"""The clauses that the `;` of one rule may expand to."""
MAX_BODY = 500
"""The goals in one body."""

_Body = list[tuple[Term, Place]]

_SYNONYMS: dict[Predicate, str] = {
    Predicate("\\==", 2): "\\=",
    Predicate("==", 2): "=",
    Predicate("dif", 2): "\\=",
}
_NO_ORDER = "A value is a sum over all proofs, in no order"
_REFUSED = {
    Predicate("!", 0): f"cut is not supported. {_NO_ORDER}: make the clauses exclusive instead.",
    **dict.fromkeys(
        [Predicate("\\+", 1), Predicate("not", 1)],
        "negation is not supported. Use \\= or a comparison, or a side condition on the swi engine.",
    ),
    **dict.fromkeys(
        [Predicate("->", 2), Predicate("*->", 2)],
        f"if-then-else is not supported. {_NO_ORDER}: write one clause for each case.",
    ),
    **{
        Predicate(
            name, 1
        ): f"{name}/1 is not supported: a program cannot change itself. Supply inputs instead."
        for name in ("assert", "asserta", "assertz", "retract", "retractall")
    },
}
_CONNECTIVES = {Predicate(name, 2) for name in (",", ";", "|", ":-", "-->", "::", CONS)}
_RESERVED = BUILTINS | _CONNECTIVES | _REFUSED.keys() | _SYNONYMS.keys() | {Predicate("true", 0)}


def read_clause(text: str) -> Clause:
    """One clause from text; the full stop may be left out."""
    read = read_one(text)
    clauses = translate(read)
    if len(clauses) != 1:
        raise read.error("expected one clause, without alternatives.")
    return clauses[0]


def read_goal(text: str, file: str = "<goal>", operators: Operators = DEFAULT) -> Term:
    """An atom to query. `phrase(s, Words)` becomes `s(Words, [])`."""
    read = read_one(text, file, operators)
    match _Rule(read).goals(read.term):
        case [[(atom, _)]]:
            return atom
    raise read.error("a goal is one atom. Define a predicate for anything more.")


def translate(read: Read) -> list[Clause]:
    """The clauses that a fact, a rule or a DCG rule stands for: one for each way through its `;`."""
    term = read.term
    neck, head, body = (
        term
        if isinstance(term, tuple) and len(term) == 3 and term[0] in (":-", "-->")
        else ("", term, "true")
    )
    weight, head = split_weight(read, head)
    if not isinstance(head, str | tuple):
        raise read.error(f"{write_term(head)} cannot be the head of a clause.")
    if predicate_of(head) in _RESERVED:
        raise read.error(f"{predicate_of(head)} is built in and cannot be defined.")
    if not neck:
        return [Clause(head, (), weight, read.place)]

    rule = _Rule(read)
    if neck == ":-":
        return [_clause(head, goals, weight, read.place) for goals in rule.goals(body)]
    start, end = rule.position(), rule.position()
    head = _extended(head, start, end)
    return [
        _clause(head, goals, weight, read.place, rule.positions) for goals in rule.phrase(body, start, end)
    ]


def split_weight(read: Read, head: Term) -> tuple[float | None, Term]:
    """The weight of `Weight :: Head`, or None, and the head itself."""
    if not (isinstance(head, tuple) and len(head) == 3 and head[0] == "::"):
        return None, head
    try:
        weight = calculate(head[1])
        float(weight)
    except (DeductionError, OverflowError):
        way_out = ' Put it on the facts, as in "3 :: edge(a, b)."' if variables(head[1]) else ""
        raise read.error(f"a weight is a number, not {write_term(head[1])[:40]}.{way_out}", head) from None
    return weight, head[2]


def _clause(
    head: Term,
    goals: _Body,
    weight: float | None,
    place: Place,
    positions: frozenset[Var] | set[Var] = frozenset(),
) -> Clause:
    """A clause, with the equations that the DCG translation made for `positions` solved."""
    if len(goals) > MAX_BODY:
        raise LimitError(f"a body may have at most {MAX_BODY} goals.", place)
    solved: dict[Var, Term] = {}
    kept: _Body = []
    for atom, where in reversed(goals):
        atom = substitute(atom, solved) if solved else atom
        match atom:
            case ("=", Var() as position, value) if position in positions:
                solved[position] = value
            case _:
                kept.append((atom, where))
    body = tuple(substitute(atom, solved) for atom, _ in reversed(kept))
    return Clause(substitute(head, solved), body, weight, place, tuple(where for _, where in reversed(kept)))


def _extended(atom: Term, *more: Term) -> Term:
    return (predicate_of(atom).name, *arguments(atom), *more)


class _Rule:
    """Expands the body of one rule into its alternatives."""

    def __init__(self, read: Read) -> None:
        self.read = read
        self.positions: set[Var] = set()
        self.unused = self._unused_variables()

    def _unused_variables(self) -> Iterator[Var]:
        taken = set(variables(self.read.term))
        yield from (variable for number in count() if (variable := Var(f"S{number}")) not in taken)

    def position(self) -> Var:
        variable = next(self.unused)
        self.positions.add(variable)
        return variable

    def goals(self, body: Term) -> list[_Body]:
        match body:
            case (",", _, _):
                return self._product([self.goals(part) for part in operands(body, ",")])
            case ((";" | "|") as operator, _, _):
                return [way for part in operands(body, operator) for way in self.goals(part)]
            case "true":
                return [[]]
            case ("phrase", _, String(), *_):
                raise self.read.error("phrase takes a list. For character codes, use `back quotes`.", body)
            case ("phrase", str() | tuple() as nonterminal, words, *rest) if len(rest) < 2:
                return [[(_extended(nonterminal, words, *(rest or [NIL])), self.read.place_of(body))]]
        return [[(self._checked(body), self.read.place_of(body))]]

    def phrase(self, body: Term, start: Var, end: Var) -> list[_Body]:
        place = self.read.place_of(body)
        match body:
            case (",", _, _):
                parts = operands(body, ",")
                stops = [start, *(self.position() for _ in parts[1:]), end]
                return self._product(
                    [self.phrase(part, *stops[at : at + 2]) for at, part in enumerate(parts)]
                )
            case ((";" | "|") as operator, _, _):
                return [way for part in operands(body, operator) for way in self.phrase(part, start, end)]
            case ("{}", goals):
                return [[*way, (("=", start, end), place)] for way in self.goals(goals)]
            case String(text):
                return [[(("=", start, make_list(map(ord, text), end)), place)]]
        words, tail = split_list(body)
        if tail == NIL:
            return [[(("=", start, make_list(words, end)), place)]]
        if words:
            raise self.read.error("the terminals of a DCG rule must be a proper list.", body)
        self._require_callable(body)
        return [[(_extended(body, start, end), place)]]

    def _product(self, parts: list[list[_Body]]) -> list[_Body]:
        ways: list[_Body] = [[]]
        for part in parts:
            if len(ways) * len(part) > MAX_ALTERNATIVES or len(parts) > MAX_BODY:
                raise LimitError(
                    f"a body may have at most {MAX_BODY} goals, and its ; at most {MAX_ALTERNATIVES:,} "
                    "combinations. Give a part of it a predicate of its own.",
                    self.read.place,
                )
            ways = [way + more for way in ways for more in part]
        return ways

    def _require_callable(self, atom: Term) -> None:
        if not isinstance(atom, str | tuple):
            raise self.read.error(f"{write_term(atom)} cannot be a goal: it must start with a name.", atom)
        if refusal := _REFUSED.get(predicate_of(atom)):
            raise self.read.error(refusal, atom)

    def _checked(self, atom: Term) -> Term:
        self._require_callable(atom)
        predicate, args = predicate_of(atom), arguments(atom)
        if predicate in _SYNONYMS:
            return (_SYNONYMS[predicate], *args)
        if predicate == ONCE:
            self._require_callable(args[0])
            if predicate_of(args[0]) in _RESERVED:
                raise self.read.error("once/1 takes one atom that is not built in.", atom)
        elif predicate == TYPE_TEST and args[0] not in TYPES:
            raise self.read.error(f"the types are {', '.join(map(str, TYPES))}.", atom)
        elif predicate.arity == 2 and (predicate.name == "is" or predicate.name in COMPARISONS):
            for part in subterms(*args[predicate.name == "is" :]):
                if isinstance(part, str | tuple | String) and predicate_of(part) not in FUNCTIONS:
                    raise self.read.error(
                        f"{write_term(part)} is not a number or an arithmetic function.", part
                    )
        return "fail" if atom == "false" else atom
