"""Negations and conditions that only compare values, as definite clauses with the same proofs.

    p(T) :- q(S, T), ( S =:= T -> stay ; switch ).

becomes

    p(T) :- q(S, T), S =:= T, stay.
    p(T) :- q(S, T), S =\\= T, switch.
"""

from collections.abc import Iterator, Set
from dataclasses import replace
from typing import TypeAlias, TypeVar

from deduction.logic.builtins import COMPARISONS
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import first_construct
from deduction.logic.control import is_choice
from deduction.logic.library.linking import bound_by, grounding_predicates
from deduction.logic.terms import Predicate, Term, Var, predicate_of, variables

P = TypeVar("P", bound=ClauseSet)

_Cases: TypeAlias = list[tuple[Term, ...]]
"""Conjunctions, of which at most one holds."""

_MAX_CASES = 64
"""The clauses that one clause may become."""

_PAIRS = [("<", ">="), (">", "=<"), ("=:=", "=\\="), ("=", "\\="), ("@<", "@>="), ("@>", "@=<")]
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_FOR_GROUND_TERMS = {"==": "=", "\\==": "\\="}


class _NoCasesError(Exception):
    """A test looks at more than values, or has too many cases."""


def without_conditions(program: P, root: Predicate) -> P:
    """The program in cases, if all that `root` needs is then definite. Otherwise the program as it is.

    `succ/2` and `plus/3` become arithmetic too.
    """
    if first_construct(program, [root]) is None:
        return program
    needed, clauses = program.reachable([root]), list[Clause]()
    plain = replace(program, clauses=tuple(_with_arithmetic(c, program.own) for c in program.clauses))
    grounding = grounding_predicates(plain)
    try:
        for clause in plain.clauses:
            clauses += _clauses(clause, grounding) if clause.predicate in needed else [clause]
    except _NoCasesError:
        return program
    expanded = replace(program, clauses=tuple(clauses))
    return program if first_construct(expanded, [root]) else expanded


def _with_arithmetic(clause: Clause, own: Set[Predicate]) -> Clause:
    """An equation for each direction, so that a join can start from either side."""
    body: list[Term] = []
    for goal in clause.body:
        match None if predicate_of(goal) in own else goal:
            case ("succ", Var() | int() as a, Var() | int() as b):
                body += [("is", b, ("+", a, 1)), ("is", a, ("-", b, 1)), (">=", a, 0)]
            case ("plus", Var() | int() as a, Var() | int() as b, Var() | int() as c):
                body += [("is", c, ("+", a, b)), ("is", a, ("-", c, b)), ("is", b, ("-", c, a))]
            case _:
                body.append(goal)
    return replace(clause, body=tuple(body))


def _clauses(clause: Clause, grounding: Set[Predicate]) -> Iterator[Clause]:
    pending: list[tuple[tuple[Term, ...], tuple[Term, ...]]] = [((), clause.body)]
    cases = 1
    while pending:
        done, rest = pending.pop()
        if not rest:
            yield clause if done == clause.body else Clause(clause.head, done, clause.weight, clause.place)
        elif (ways := _ways(rest[0], bound_by(done, grounding))) is None:
            pending.append(((*done, rest[0]), rest[1:]))
        elif (cases := cases + len(ways) - 1) > _MAX_CASES:
            raise _NoCasesError
        else:
            pending += [(done, (*way, *rest[1:])) for way in reversed(ways)]


def _ways(goal: Term, bound: set[Var]) -> list[tuple[Term, ...]] | None:
    """The conjunctions that replace a goal, or None if it stays."""
    match goal:
        case "true":
            return [()]
        case (",", first, second):
            return [(first, second)]
        case (";", ("->", test, then), otherwise):
            holds, fails = _outcomes(test, bound)
            return [(*case, then) for case in holds] + [(*case, otherwise) for case in fails]
        case (";", first, second) if not is_choice(goal):
            return [(first,), (second,)]
        case ("->", test, then):
            return [(*case, then) for case in _outcomes(test, bound)[0]] or [("fail",)]
        case ("\\+", _) | ("==" | "\\==", _, _):
            return _outcomes(goal, bound)[0] or [("fail",)]
    return None


def _outcomes(test: Term, bound: set[Var]) -> tuple[_Cases, _Cases]:
    """The cases in which a test holds, and those in which it fails."""
    match test:
        case "true":
            return [()], []
        case "fail":
            return [], [()]
        case ("\\+", inner):
            holds, fails = _outcomes(inner, bound)
            return fails, holds
        case (",", first, second):
            (holds, fails), (then_holds, then_fails) = _outcomes(first, bound), _outcomes(second, bound)
            return _both(holds, then_holds), fails + _both(holds, then_fails)
        case (";", first, second) if not is_choice(test):
            (holds, fails), (else_holds, else_fails) = _outcomes(first, bound), _outcomes(second, bound)
            return holds + _both(fails, else_holds), _both(fails, else_fails)
        case ("between", low, high, value) if bound >= {*variables(test)}:
            return _outcomes((",", ("=<", low, value), ("=<", value, high)), bound)
        # A comparison of numbers cannot give a variable a value, as `=` can.
        case (str(written), left, right) if written in COMPARISONS or bound >= {*variables(test)}:
            if (name := _FOR_GROUND_TERMS.get(written, written)) in _OPPOSITES:
                return [((name, left, right),)], [((_OPPOSITES[name], left, right),)]
    raise _NoCasesError


def _both(first: _Cases, second: _Cases) -> _Cases:
    if len(first) * len(second) > _MAX_CASES:
        raise _NoCasesError
    return [(*one, *other) for one in first for other in second]
