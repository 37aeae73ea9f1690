"""What SWI-Prolog needs to run a program with negation, aggregates and the like as plain Prolog."""

from deduction.base.errors import DeductionError, Place
from deduction.logic.builtins import ONCE, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import Construct, constructs_in, first_construct, recursive_groups
from deduction.logic.control import goals_in, has_open_goal
from deduction.logic.directives import INDEX
from deduction.logic.library import EFFECTS, is_borrowed, is_provided, printing_primitives, refusal
from deduction.logic.loading import undefined
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    lettered,
    predicate_of,
    split_list,
)

_SUMMED = frozenset({"==/2", "\\==/2", "dif/2", "memberchk/2"})
"""The constructs that prolog/swi/inference.pl knows."""
_NEGATIONS = frozenset({Predicate("\\+", 1), Predicate("not", 1), Predicate("forall", 2)})


def beyond_sums(program: ClauseSet, goal: Predicate) -> Construct | None:
    """The first construct that a goal reaches, if the interpreter that sums proofs does not know them all."""
    if (first := first_construct(program, [goal])) is None:
        return None
    reached = program.reachable([goal])
    found = (
        c for clause in program.clauses if clause.predicate in reached for c in constructs_in(program, clause)
    )
    return next(
        (c for c in found if c.name not in _SUMMED), None if reached.isdisjoint(program.modes) else first
    )


def plain_body(program: ClauseSet, clause: Clause) -> tuple[Term, ...]:
    """The body, with the terminals that follow a left-recursive nonterminal matched after the call.

    Loading turns `s --> s, [a]` into `s(S0, S) :- s(S0, [a|S])`, whose calls would grow for ever.
    """
    own, first = arguments(clause.head), arguments(clause.body[0]) if clause.body else ()
    if (
        min(len(own), len(first)) < 2
        or own[-2] != first[-2]
        or predicate_of(clause.body[0]) not in program.own
    ):
        return clause.body
    words, rest = split_list(first[-1])
    if not (words and isinstance(rest, Var) and rest == own[-1]):
        return clause.body
    position = Var("the rest")
    call = compound(predicate_of(clause.body[0]).name, (*first[:-1], position))
    return call, ("=", position, first[-1]), *clause.body[1:]


def plain_tables(program: ClauseSet, goal: Predicate) -> list[Term]:
    """The tables to declare: the file's, and recursive predicates whose proofs nothing counts or ranks.

    It refuses what could run a goal with a side effect.
    """
    reached, own = program.reachable([goal]), program.own
    ranked: set[Predicate] = set()
    for clause in (clause for clause in program.clauses if clause.predicate in reached):
        for at, atom in enumerate(clause.body):
            if has_open_goal(atom, own):
                raise DeductionError(
                    "the swi engine does not call a goal that is not known until it runs. The agenda does.",
                    clause.place_of(at),
                )
            for inner, test in goals_in(atom, own):
                if predicate_of(inner) not in own:
                    _require_pure(program, predicate_of(inner), clause.place_of(at))
                if test is not None and test not in _NEGATIONS:
                    ranked.add(predicate_of(inner))
    ranked = program.reachable(ranked)
    for clause in (clause for clause in program.clauses if clause.predicate in ranked):
        if any(
            predicate_of(atom) == ONCE and predicate_of(called(atom)) != ("member", 2) for atom in clause.body
        ):
            raise DeductionError(
                "the swi engine does not handle once/1 under an aggregate or a condition.", clause.place
            )
    # A table in a cycle with one that has modes would keep the values that the other has replaced.
    recursive = {
        p
        for p, group in recursive_groups(program).items()
        if group.isdisjoint(program.modes) and not is_borrowed(program.definitions[p][0])
    }
    tabled = ((recursive - ranked) | program.tabled) & reached & program.definitions.keys()
    return [
        compound(
            p.name, [lettered(at) if mode == INDEX else mode for at, mode in enumerate(program.modes[p])]
        )
        if p in program.modes
        else ("/", *p)
        for p in sorted(tabled)
    ]


def _require_pure(program: ClauseSet, predicate: Predicate, place: Place | None) -> None:
    # In SWI-Prolog a format can call goals, and a text that is read can hold a quasi quotation.
    if predicate in printing_primitives(program.operators):
        raise DeductionError(f"the swi engine does not run {predicate}. The agenda does.", place)
    if predicate in EFFECTS:
        raise DeductionError(refusal(predicate), place)
    if not is_provided(predicate):
        raise undefined(predicate, program.own, place)
