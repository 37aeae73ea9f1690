"""From terms as read to definite clauses: weights, `;`, DCG rules, and what the language leaves out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.logic.builtins import (
    BUILTINS,
    COMPARISONS,
    FUNCTIONS,
    ONCE,
    TYPE_TEST,
    TYPES,
    calculate,
    not_a_function,
)
from deduction.logic.clauses import Clause
from deduction.logic.control import (
    CONDITIONS,
    CONNECTIVES,
    CUT,
    TESTING,
    alternatives,
    conjunction,
    extended,
    grammar_goal,
    is_choice,
)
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
    compound,
    operands,
    predicate_of,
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

SYNONYMS: dict[Predicate, str] = {
    Predicate("\\==", 2): "\\=",
    Predicate("==", 2): "=",
    Predicate("dif", 2): "\\=",
}
"""What each means for ground terms."""

NO_CUT = "cut is not supported. Write an if-then-else instead: ( Condition -> Then ; Else )."

_NEGATIONS = {Predicate("\\+", 1), Predicate("not", 1)}
_NECKS = {Predicate(name, 2) for name in (":-", "-->", "::", CONS)}
_RESERVED = frozenset().union(
    BUILTINS, CONNECTIVES, CONDITIONS, SYNONYMS, _NEGATIONS, _NECKS, {CUT, Predicate("true", 0)}
)
_SEE_BINDINGS = {
    *(predicate.name for predicate in (*TESTING, *CONDITIONS)),
    ";",
    "var",
    "nonvar",
    "==",
    "\\==",
}
"""Goals whose result may change if a later equation is solved before them."""
_IMPURE_FUNCTIONS = {("random", 1), ("random_float", 0), ("cputime", 0), ("realtime", 0)}
"""These may stand in a clause that no query reaches."""


def read_clause(text: str) -> Clause:
    """One clause over ground items from text; the full stop may be left out."""
    read = read_one(text)
    clauses = translate(read)
    if len(clauses) != 1:
        raise read.error("expected one clause, without alternatives.")
    body = [
        (SYNONYMS[predicate_of(atom)], *arguments(atom)) if predicate_of(atom) in SYNONYMS else atom
        for atom in clauses[0].body
    ]
    return replace(clauses[0], body=tuple(body))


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
    pushed_back = None
    if neck == "-->" and predicate_of(head) == (",", 2):
        head, pushed_back = arguments(head)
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
    if pushed_back is None:
        ways = rule.phrase(body, start, end)
    else:
        middle = rule.position()
        ways = rule.product([rule.phrase(body, start, middle), rule.phrase(pushed_back, end, middle)])
    return [_clause(extended(head, start, end), goals, weight, read.place, rule.positions) for goals in ways]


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
    first_test = next(
        (at for at, (a, _) in enumerate(goals) if predicate_of(a).name in _SEE_BINDINGS), MAX_BODY
    )
    for at, (atom, where) in reversed(list(enumerate(goals))):
        atom = substitute(atom, solved) if solved else atom
        match atom:
            case ("=", Var() as position, value) if position in positions and at < first_test:
                solved[position] = value
            case _:
                kept.append((atom, where))
    body = tuple(substitute(atom, solved) for atom, _ in reversed(kept))
    return Clause(substitute(head, solved), body, weight, place, tuple(where for _, where in reversed(kept)))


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
                return self.product([self.goals(part) for part in operands(body, ",")])
            case (";" | "|", _, _) if not is_choice(body):
                return [way for part in alternatives(body) for way in self.goals(part)]
            case "true":
                return [[]]
        return [[(self._checked(body), self.read.place_of(body))]]

    def phrase(self, body: Term, start: Var, end: Var) -> list[_Body]:
        place = self.read.place_of(body)
        match body:
            case (",", _, _):
                parts = operands(body, ",")
                stops = [start, *(self.position() for _ in parts[1:]), end]
                return self.product([self.phrase(part, *stops[at : at + 2]) for at, part in enumerate(parts)])
            case (";" | "|", _, _) if not is_choice(body):
                return [way for part in alternatives(body) for way in self.phrase(part, start, end)]
            case ("{}", goals):
                return [[*way, (("=", start, end), place)] for way in self.goals(goals)]
        try:
            goal = grammar_goal(body, start, end, self.position)
        except DeductionError as error:
            raise self.read.error(error.message, body) from None
        if isinstance(body, Var) or body == CUT.name or predicate_of(body) in _RESERVED - BUILTINS:
            return [[(self._checked(part), place) for part in operands(goal, ",")]]
        return [[(goal, place)]]

    def product(self, parts: list[list[_Body]]) -> list[_Body]:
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

    def _checked(self, goal: Term) -> Term:
        """A goal in the one spelling that the engines know."""
        match goal:
            case Var():
                return "call", goal
            case "!":
                raise self.read.error(_without_cut(self.read.term), goal)
            case "false":
                return "fail"
            case (",", _, _):
                return conjunction([self._checked(part) for part in operands(goal, ",")])
            case ((";" | "|" | "->" | "*->") as name, left, right):
                return ";" if name == "|" else name, self._checked(left), self._checked(right)
            case ("\\+" | "not", inner):
                return "\\+", self._checked(inner)
            case ("once", inner):
                inner = self._checked(inner)
                return ("->", inner, "true") if predicate_of(inner) in _RESERVED else (ONCE.name, inner)
            case ("phrase", _, String(), *_):
                raise self.read.error("phrase takes a list. For character codes, use `back quotes`.", goal)
            case ("phrase", str() | tuple() as nonterminal, words, *rest) if len(rest) < 2:
                is_body = predicate_of(nonterminal) in _RESERVED or predicate_of(nonterminal) == ("{}", 1)
                return (
                    goal if is_body or nonterminal == NIL else extended(nonterminal, words, *(rest or [NIL]))
                )
            case str() | tuple():
                self._check_arguments(goal)
                return goal
        raise self.read.error(f"{write_term(goal)} cannot be a goal: it must start with a name.", goal)

    def _check_arguments(self, atom: Term) -> None:
        predicate, args = predicate_of(atom), arguments(atom)
        if predicate == TYPE_TEST and args[0] not in TYPES:
            raise self.read.error(f"the types are {', '.join(map(str, TYPES))}.", atom)
        if predicate.arity == 2 and (predicate.name == "is" or predicate.name in COMPARISONS):
            for part in subterms(*args[predicate.name == "is" :]):
                known = predicate_of(part) in FUNCTIONS or predicate_of(part) in _IMPURE_FUNCTIONS
                if isinstance(part, str | tuple | String) and not known:
                    raise self.read.error(not_a_function(part), part)


def _without_cut(rule: Term) -> str:
    """The refusal of a cut, with the if-then-else that does the same where that is plain to see."""
    if predicate_of(rule) not in ((":-", 2), ("-->", 2)):
        return NO_CUT
    head, body = arguments(rule)
    goals, is_grammar = operands(body, ","), predicate_of(rule).name == "-->"
    if goals.count(CUT.name) != 1:
        return NO_CUT
    # What the head matches is a part of the condition.
    taken = set(variables(rule))
    fresh = (variable for number in count(1) if (variable := Var(f"A{number}")) not in taken)
    args: list[Term] = []
    matches: list[Term] = []
    for argument in arguments(head):
        args.append(argument if isinstance(argument, Var) and argument not in args else next(fresh))
        if args[-1] is not argument:
            equation = ("=", args[-1], argument)
            matches.append(("{}", equation) if is_grammar else equation)
    at, nothing = goals.index(CUT.name), NIL if is_grammar else "true"
    sides = ([*matches, *goals[:at]], goals[at + 1 :])
    condition, then = (", ".join(write_term(goal, 999) for goal in side or [nothing]) for side in sides)
    shown = f"{write_term(compound(predicate_of(head).name, args))} {predicate_of(rule).name}"
    shown = re.sub(r"\b_[0-9]+\b", "_", f"{shown} ( {condition} -> {then} ; Else ).")
    return f"cut is not supported. Write an if-then-else, with the later clauses as its Else: {shown}"
