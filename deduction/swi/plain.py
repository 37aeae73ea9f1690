"""What SWI-Prolog needs to run a program with negation, aggregates and the like as plain Prolog."""

from deduction.base.errors import DeductionError
from deduction.logic.builtins import ONCE, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.constructs import Construct, constructs_in, first_construct, recursive_groups
from deduction.logic.control import goals_in, has_open_goal
from deduction.logic.directives import INDEX
from deduction.logic.library import EFFECTS, is_borrowed, refusal
from deduction.logic.terms import Predicate, Term, compound, lettered, predicate_of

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
                if predicate_of(inner) in EFFECTS - own:
                    raise DeductionError(refusal(predicate_of(inner)), clause.place_of(at))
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
    recursive = {p for p in recursive_groups(program) if not is_borrowed(program.definitions[p][0])}
    tabled = ((recursive - ranked) | program.tabled) & reached & program.definitions.keys()
    return [
        compound(
            p.name, [lettered(at) if mode == INDEX else mode for at, mode in enumerate(program.modes[p])]
        )
        if p in program.modes
        else ("/", *p)
        for p in sorted(tabled)
    ]
