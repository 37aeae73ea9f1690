"""Goals that hold other goals: control constructs, aggregates, higher-order calls and grammar bodies."""

from collections.abc import Callable, Container, Iterator
from functools import reduce

from deduction.base.errors import DeductionError
from deduction.logic.terms import (
    NIL,
    Predicate,
    String,
    Term,
    Var,
    arguments,
    compound,
    make_list,
    operands,
    predicate_of,
    split_list,
    variables,
)
from deduction.logic.writer import write_term

CUT = Predicate("!", 0)
CONDITIONS = frozenset({Predicate("->", 2), Predicate("*->", 2)})
CONNECTIVES = frozenset({Predicate(",", 2), Predicate(";", 2), Predicate("|", 2)})
MAX_EXTRA = 7
"""The arguments that `call/N` can add."""

TESTING: dict[Predicate, dict[int, int]] = {
    **{Predicate(name, 1): {0: 0} for name in ("\\+", "not", "tnot", "ignore")},
    Predicate("forall", 2): {0: 0, 1: 0},
    **{Predicate(name, 3): {1: 0} for name in ("findall", "bagof", "setof", "aggregate_all", "aggregate")},
    Predicate("findall", 4): {1: 0},
    Predicate("aggregate_all", 4): {2: 0},
    Predicate("include", 3): {0: 1},
    Predicate("exclude", 3): {0: 1},
    Predicate("partition", 4): {0: 1},
    Predicate("convlist", 3): {0: 2},
    Predicate("predsort", 3): {0: 3},
}
"""The predicates that need to know all the answers of a goal, or that it has none. Each has the positions of
its goals, with the number of arguments that it adds to each."""

CALLING: dict[Predicate, dict[int, int]] = {
    Predicate("once", 1): {0: 0},
    Predicate("^", 2): {1: 0},
    Predicate("catch", 3): {0: 0, 2: 0},
    Predicate("time", 1): {0: 0},
    **{Predicate("call", 1 + extra): {0: extra} for extra in range(MAX_EXTRA + 1)},
    **{Predicate("maplist", 1 + lists): {0: lists} for lists in range(1, 5)},
    **{Predicate("foldl", 3 + lists): {0: lists + 2} for lists in range(1, 4)},
}
"""As `TESTING`, for the predicates that only call their goals."""

_COMPOUND = frozenset({",", ";", "|", "->", "*->", "phrase", ">>", *(p.name for p in (*TESTING, *CALLING))})
_UNKNOWN = Var("_")


def extended(goal: Term, *more: Term) -> Term:
    """A goal with more arguments, as `call/N` makes it."""
    return compound(predicate_of(goal).name, (*arguments(goal), *more))


def conjunction(goals: list[Term]) -> Term:
    """The goals joined by commas; `true` if there are none."""
    return reduce(lambda rest, goal: (",", goal, rest), reversed(goals)) if goals else "true"


def is_choice(goal: Term) -> bool:
    """Whether a goal is `(If -> Then ; Else)`, which is no disjunction."""
    return predicate_of(goal) in ((";", 2), ("|", 2)) and predicate_of(arguments(goal)[0]) in CONDITIONS


def alternatives(goal: Term) -> list[Term]:
    """Those of `a ; b ; c`. An if-then-else is one, with all that follows it as its else."""
    found, pending = [], [goal]
    while pending:
        goal = pending.pop()
        if predicate_of(goal) in ((";", 2), ("|", 2)) and not is_choice(goal):
            pending += reversed(arguments(goal))
        else:
            found.append(goal)
    return found


def goals_in(goal: Term, own: Container[Predicate]) -> Iterator[tuple[Term, Predicate | None]]:
    """A goal and all that it is known to call, each with the innermost test that it stands in, if any.

    The `own` predicates of a program are no constructs, whatever their names.
    """
    pending: list[tuple[Term, Predicate | None]] = [(goal, None)]
    while pending:
        goal, test = pending.pop()
        if isinstance(goal, Var):
            continue
        yield goal, test
        if isinstance(goal, tuple) and goal[0] in _COMPOUND and predicate_of(goal) not in own:
            pending += reversed(list(_inner_goals(goal, test)))


def visible_variables(goal: Term, own: Container[Predicate]) -> list[Var]:
    """Those that a goal can give values: not those that only a negation has, or that an aggregate hides."""
    predicate, args = predicate_of(goal), arguments(goal)
    if predicate in own:
        return variables(goal)
    if predicate in CONNECTIVES or predicate in CONDITIONS:
        return list(dict.fromkeys(variable for part in args for variable in visible_variables(part, own)))
    if predicate in (("\\+", 1), ("not", 1), ("forall", 2)):
        return []
    return variables(args[2] if predicate in (("findall", 3), ("aggregate_all", 3)) else goal)


def has_open_goal(goal: Term, own: Container[Predicate]) -> bool:
    """Whether a goal may call something that is not known until it runs."""
    return any(
        isinstance(part, Var)
        for outer, _ in goals_in(goal, own)
        if predicate_of(outer) not in own
        for part, _ in _inner_goals(outer, None)
    )


def _inner_goals(goal: Term, test: Predicate | None) -> Iterator[tuple[Term, Predicate | None]]:
    predicate, args = predicate_of(goal), arguments(goal)
    if predicate in CONNECTIVES:
        yield from ((part, test) for part in args)
    elif predicate in CONDITIONS:
        yield from ((args[0], predicate), (args[1], test))
    elif predicate in (("phrase", 2), ("phrase", 3)):
        is_open = isinstance(args[0], Var)
        yield args[0] if is_open else grammar_goal(args[0], _UNKNOWN, _UNKNOWN, lambda: _UNKNOWN), test
    elif predicate.name == ">>" and len(args) >= 2:
        parameters = arguments(args[0])[1] if predicate_of(args[0]) == ("/", 2) else args[0]
        names, tail = split_list(parameters)
        is_open = isinstance(args[1], Var) or tail != NIL
        yield _UNKNOWN if is_open else extended(args[1], *args[2 + len(names) :]), test
    else:
        for at, extra in (TESTING.get(predicate) or CALLING.get(predicate, {})).items():
            if isinstance(args[at], Var):
                yield args[at], test
            elif isinstance(args[at], str | tuple):
                yield extended(args[at], *[_UNKNOWN] * extra), predicate if predicate in TESTING else test


def grammar_goal(body: Term, start: Term, end: Term, position: Callable[[], Term]) -> Term:
    """The goal that the body of a DCG rule stands for, between two positions. `position` makes a new one."""

    def between(part: Term, start: Term, end: Term) -> Term:
        return grammar_goal(part, start, end, position)

    match body:
        case Var():
            return "phrase", body, start, end
        case (",", _, _):
            parts = operands(body, ",")
            stops = [start, *(position() for _ in parts[1:]), end]
            return conjunction([between(part, *stops[at : at + 2]) for at, part in enumerate(parts)])
        case (";" | "|", left, right):
            return ";", between(left, start, end), between(right, start, end)
        case (("->" | "*->") as arrow, condition, then):
            middle = position()
            return arrow, between(condition, start, middle), between(then, middle, end)
        case ("\\+", inner):
            return ",", ("\\+", between(inner, start, position())), ("=", start, end)
        case ("{}", goals):
            return ",", goals, ("=", start, end)
        case String(text):
            return "=", start, make_list(map(ord, text), end)
        case "!":
            return body
    words, tail = split_list(body)
    if tail == NIL:
        return "=", start, make_list(words, end)
    if words:
        raise DeductionError("the terminals of a DCG rule must be a proper list.")
    if not isinstance(body, str | tuple):
        raise DeductionError(f"{write_term(body)} cannot be a goal: it must start with a name.")
    return extended(body, start, end)
