"""The order in which the goals of a body are solved, which is chosen from what is bound."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set

from deduction.agenda.planning.rules import Literal, Role, Rule
from deduction.logic.terms import Term, Var, arguments, variables


def needs(rule: Rule, builtin: Literal) -> Set[Var]:
    """The variables that must have values before a built-in or a negation can run."""
    if builtin.role is Role.NEGATION:
        return builtin.variables
    name, args = builtin.relation.predicate.name, arguments(builtin.atom)
    if name == "is":
        return set(variables(args[1]))
    if name == "between":
        return set(variables(*args[:2]))
    if name == "\\=":
        # A variable that occurs nowhere else stands for any term, as in `X \= f(_)`.
        elsewhere = variables(rule.head, *(goal.atom for goal in rule.body if goal is not builtin))
        return builtin.variables.intersection(elsewhere)
    return builtin.variables


def ready_builtin(rule: Rule, goals: Iterable[Literal], bound: Set[Var], *, ranges: bool) -> Literal | None:
    """A test that can run; or else a calculation; or else, if `ranges`, a `between/3` that enumerates."""
    ready = [goal for goal in goals if goal.is_test and needs(rule, goal) <= bound]
    for goal in ready:
        if goal.variables <= bound or goal.relation.predicate.name == "\\=":
            return goal
    for goal in ready:
        if goal.relation.predicate.name == "is":
            return goal
    return ready[0] if ready and ranges else None


def computed_keys(call: Literal, goals: Iterable[Literal], bound: Set[Var]) -> Iterator[tuple[Term, Var]]:
    """Each `Known is Expression` whose expression is over the call alone, so that it can be indexed.

    In `down(N) :- wanted(N), M is N - 1, down(M)`, a new `down(M)` then finds its N in one lookup.
    """
    for goal in goals:
        if goal.role is Role.BUILTIN and goal.relation.predicate.name == "is":
            result, expression = arguments(goal.atom)
            used = set(variables(expression))
            if isinstance(result, Var) and result in bound and used <= call.variables and not used <= bound:
                yield expression, result


def most_bound(calls: Sequence[Literal], goals: Sequence[Literal], bound: Set[Var]) -> tuple[Literal, bool]:
    """The call that promises the fewest matches, and whether anything that is bound narrows them."""

    def promise(call: Literal) -> tuple[bool, int]:
        keys = len(call.variables & bound) + sum(1 for _ in computed_keys(call, goals, bound))
        return call.variables <= bound, keys

    best = max(calls, key=promise)
    return best, any(promise(best))


def offsets(variable: Term, goals: Iterable[Literal], bound: Set[Var]) -> Iterator[tuple[Term, str, Term]]:
    """Each `Known is Variable + Step` or `- Step` with a known step, which leaves the variable one value."""
    for goal in goals:
        match goal.atom:
            case ("is", result, ("+" | "-" as sign, left, right)) if goal.role is Role.BUILTIN:
                step = right if left == variable else left if (sign, right) == ("+", variable) else None
                if step is not None and all(
                    isinstance(term, int) or term in bound for term in (result, step)
                ):
                    yield result, sign, step


def join_order(
    rule: Rule,
    first: Literal | None = None,
    outermost: Literal | None = None,
    fan_out: Callable[[Literal, Set[Var]], float] | None = None,
) -> Iterator[Literal]:
    """The goals but `first`, when every relation is a table. Built-ins that cannot run are left out.

    `outermost` is the call that is to make the first loop. `fan_out` estimates the matches of a call when
    some variables are bound; without it, the call with the most of them bound comes next.
    """
    bound = set(first.variables if first else ())
    goals = [goal for goal in rule.body if goal is not first]
    while True:
        calls = [goal for goal in goals if not goal.is_test]
        call, narrowed = most_bound(calls, goals, bound) if calls else (None, False)
        if call and fan_out and not call.variables <= bound:
            call = min(calls, key=lambda other: fan_out(other, bound))
            narrowed = narrowed and most_bound([call], goals, bound)[1]
        if call and outermost in goals and not call.variables <= bound:
            call = outermost
        goal = ready_builtin(rule, goals, bound, ranges=not narrowed) or call
        if goal is None:
            return
        yield goal
        goals.remove(goal)
        bound |= goal.variables
