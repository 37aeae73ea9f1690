"""Options of a parser as rewritings of its schema, so that no engine has to know of them."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import chain, combinations, count, product

from deduction.analysis import ZERO, Bounds, infer_invariants
from deduction.base.errors import DeductionError
from deduction.logic.builtins import ONCE
from deduction.logic.clause_sets import ARC, GOAL, SIZE
from deduction.logic.clauses import Clause
from deduction.logic.control import goals_in
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of
from deduction.program import Program

LABELS = Predicate("labels", 3)

_LABELLED = "labelled arc"

_Body = tuple[Term, ...]


def guarded(program: Program) -> Program:
    """Column 0 and the diagonal are not read, even if a schema only multiplies them by zero.

    arc(U, V)   becomes   arc(U, V), V >= 1, U =\\= V
    """
    return _rewritten(program, lambda atom, _: [_with_guards(atom) if predicate_of(atom) == ARC else (atom,)])


def labelled(program: Program) -> Program:
    """Every arc also takes a label.

    arc(U, V)   becomes   'labelled arc'(U, V),   where   'labelled arc'(H, D) :- arc(H, D), labels(H, D, L).
    """

    def rename(atom: Term, _: Iterator[Var]) -> list[_Body]:
        return [((_LABELLED, *arguments(atom)) if predicate_of(atom) == ARC else atom,)]

    cell = (Var("H"), Var("D"))
    choice = Clause((_LABELLED, *cell), (*_with_guards((ARC.name, *cell)), (LABELS.name, *cell, Var("L"))))
    renamed = _rewritten(program, rename)
    return replace(renamed, clauses=(*renamed.clauses, choice), inputs=(*program.inputs, LABELS))


def multiple_roots(program: Program, factors: Collection[Predicate]) -> Program:
    """The root becomes word 1 of a longer sentence, where it can have any number of dependents.

    size(N)            becomes   size(N - 1)
    arc(U, V)          becomes   U = 0, V = 1 ; arc(U - 1, V - 1)
    sibling(H, S, D)   becomes   H =< 1 ; H > 1, sibling(H - 1, S - 1, D - 1)
    """

    def shift(atom: Term, fresh: Iterator[Var]) -> list[_Body]:
        predicate, old = predicate_of(atom), arguments(atom)
        if predicate not in (SIZE, ARC, *factors):
            return [(atom,)]
        pairs = [(position, next(fresh)) for position in old]
        # Both directions, so that a join can start from either side.
        links = [goal for a, b in pairs for goal in (("is", b, ("-", a, 1)), ("is", a, ("+", b, 1)))]
        shifted = ((predicate.name, *(new for _, new in pairs)), *links)
        if predicate == SIZE:
            return [shifted]
        if predicate == ARC:
            return [(("=", old[0], 0), ("=", old[1], 1)), shifted]
        return [(("=<", old[0], 1),), ((">", old[0], 1), *shifted)]

    return _rewritten(program, shift)


def single_root(program: Program) -> Program:
    """Only the proofs with exactly one arc from the root. Each item says whether it holds that arc.

    x(I, K) :- x(I, J), arc(J, K).   becomes   'x 0'(I, K) :- 'x 0'(I, J), arc(J, K), J > 0.
                                               'x 1'(I, K) :- 'x 1'(I, J), arc(J, K), J > 0.
                                               'x 1'(I, K) :- 'x 0'(I, J), arc(J, K), J =:= 0.
    """
    holders = _holders(program, [ARC])
    # The clauses as they were stay for the tests that call them.
    clauses = [Clause(GOAL.name, _holding(GOAL.name, 1, holders))]
    clauses += [clause for clause in program.clauses if clause.predicate != GOAL]
    for clause in [clause for clause in program.clauses if clause.predicate in holders]:
        for place in (None, *_places(clause, holders)):
            parts = [_holding(atom, int(at == place), holders) for at, atom in enumerate(clause.body)]
            (head,) = _holding(clause.head, int(place is not None), holders)
            clauses.append(replace(clause, head=head, body=tuple(chain(*parts))))
    return replace(program, clauses=tuple(clauses))


def may_have_several_roots(program: Program) -> bool:
    """False only if the bounds on items show that no clause joins two parts with a root each.

    Every proof with several roots has such a step, whatever the length of its sentence.
    """
    if not program.is_definite:
        return True
    holders = _holders(program, [ARC])
    natural = {
        p: Bounds().meet([(ZERO, at, 0) for at in range(p.arity)], range(p.arity)) for p in program.inputs
    }
    known = {predicate: bounds for predicate, bounds in natural.items() if bounds is not None}
    invariants = infer_invariants(single_root(program), parameters=[SIZE], inputs=known)
    for clause in program.clauses:
        for pair in combinations(_places(clause, holders), 2):
            parts = [_holding(a, 1, holders) if at in pair else (a,) for at, a in enumerate(clause.body)]
            if invariants.of_body(chain(*parts)) is not None:
                return True
    return False


def check_rewritable(program: Program, inputs: Collection[Predicate]) -> None:
    """The rewritings see only the goals of a body, and not those inside a condition's branch or a call."""
    scored = _holders(program, inputs) | {*inputs}
    needed = program.reachable()
    for clause in [clause for clause in program.clauses if clause.predicate in needed]:
        for at, atom in enumerate(clause.body):
            if predicate_of(atom) in program.own or predicate_of(atom) == ONCE:
                continue
            for goal, test in goals_in(atom, program.own):
                if test is None and predicate_of(goal) in scored:
                    raise DeductionError(
                        f"in a schema, {predicate_of(goal)} cannot stand inside {predicate_of(atom)}. "
                        "Write a clause for each case.",
                        clause.place_of(at),
                    )


def _holders(program: Program, inputs: Collection[Predicate]) -> set[Predicate]:
    """The predicates whose proofs can hold facts of these inputs."""
    return {p for p in program.definitions if not program.reachable([p]).isdisjoint(inputs)}


def _places(clause: Clause, holders: set[Predicate]) -> list[int]:
    return [at for at, atom in enumerate(clause.body) if predicate_of(atom) in {ARC, *holders}]


def _holding(atom: Term, roots: int, holders: set[Predicate]) -> _Body:
    """An atom whose proofs have so many arcs from the root."""
    if (predicate := predicate_of(atom)) == ARC:
        return atom, ("=:=" if roots else ">", arguments(atom)[0], 0)
    return (compound(f"{predicate.name} {roots}", arguments(atom)) if predicate in holders else atom,)


def _with_guards(arc: Term) -> _Body:
    head, dependent = arguments(arc)
    return arc, (">=", dependent, 1), ("=\\=", head, dependent)


def _rewritten(program: Program, cases: Callable[[Term, Iterator[Var]], list[_Body]]) -> Program:
    """A clause for each way to replace every body atom by one of its cases."""
    clauses = []
    for clause in program.clauses:
        taken = clause.variables()
        fresh = (variable for variable in map(Var, map("P{}".format, count())) if variable not in taken)
        for parts in product(*[cases(atom, fresh) for atom in clause.body]):
            clauses.append(replace(clause, body=tuple(atom for part in parts for atom in part)))
    return replace(program, clauses=tuple(clauses))
