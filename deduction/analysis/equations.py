"""Linear equations that hold of every item, such as J = 2 U - 1, which no difference can say (Karr 1976).

The items of a predicate span a space of vectors, whose last coordinate stands for the constant 1.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from math import gcd
from operator import mul

from deduction.analysis.bounds import ZERO, Node
from deduction.analysis.modes import clauses_by_call
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.linear import Affine, linear
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of

Vector = list[int]

Ties = tuple[tuple[int, ...], ...]
"""Sets of argument positions from 0, in each of which any one is determined by the others."""


def infer_ties(program: ClauseSet) -> dict[Predicate, Ties]:
    """The arguments that equations tie together. Nothing, for a program whose equations are differences."""
    if all(_is_difference(form) for clause in program.clauses for form in _stated(clause)):
        return {}
    own = [clause for clause in program.clauses if clause.predicate not in program.inputs]
    derived = {clause.predicate for clause in own}
    equations: dict[Predicate, list[Vector]] = {}
    callers, pending = clauses_by_call(own), deque(own)
    while pending:
        clause = pending.popleft()
        predicate, width = clause.predicate, clause.predicate.arity + 1
        if all(callee in equations for callee in map(predicate_of, clause.body) if callee in derived):
            heads, old = _heads(clause, equations), equations.get(predicate)
            if any(head[-1] for head in heads):
                new = _null_space(heads + ([] if old is None else _null_space(old, width)), width)
                if old is None or len(new) < len(old):
                    equations[predicate] = new
                    pending += callers.get(predicate, ())
    return {
        predicate: tuple(tuple(at for at, c in enumerate(row[:-1]) if c) for row in rows)
        for predicate, rows in equations.items()
    }


def _stated(clause: Clause) -> Iterator[Affine]:
    """The sums that the built-ins of a clause make zero."""
    for atom in clause.body:
        match atom:
            case ("is" | "=:=", left, right) | ("=", Var() | int() as left, Var() | int() as right):
                if (form := linear(("-", left, right))) is not None:
                    yield form


def _is_difference(form: Affine) -> bool:
    return sorted(c for _, c in form.terms) in ([], [1], [-1], [-1, 1])


def _heads(clause: Clause, equations: Mapping[Predicate, list[Vector]]) -> list[Vector]:
    """Vectors that span the heads that a clause can derive. A term that is no integer is an unknown."""
    calls = [atom for atom in clause.body if predicate_of(atom) in equations]
    terms = [term for atom in (clause.head, *calls) for term in arguments(atom)]
    unknowns = dict.fromkeys([*clause.variables(), *(term for term in terms if not isinstance(term, int))])
    nodes: list[Node] = [*((term,) for term in unknowns), ZERO]

    def vector(term: Term) -> Vector:
        form: dict[Node, int] = {ZERO: term} if isinstance(term, int) else {(term,): 1}
        return [form.get(node, 0) for node in nodes]

    rows = [
        _combined(
            [form.constant, *(c for _, c in form.terms)], [vector(1), *(vector(Var(n)) for n in form.names)]
        )
        for form in _stated(clause)
    ]
    for atom in calls:
        columns = [vector(term) for term in (*arguments(atom), 1)]
        rows += [_combined(row, columns) for row in equations[predicate_of(atom)]]
    head = [vector(term) for term in (*arguments(clause.head), 1)]
    return [_combined(solution, list(zip(*head, strict=True))) for solution in _null_space(rows, len(nodes))]


def _combined(weights: Sequence[int], vectors: Sequence[Sequence[int]]) -> Vector:
    return [sum(map(mul, weights, column)) for column in zip(*vectors, strict=True)]


def _null_space(rows: Sequence[Vector], width: int) -> list[Vector]:
    """A basis of the vectors that are orthogonal to every row."""
    basis = [[int(i == j) for j in range(width)] for i in range(width)]
    for row in rows:
        products = [sum(map(mul, row, vector)) for vector in basis]
        # The last first, so that the constant is solved for and unrelated equations stay apart.
        if (last := max((at for at, product in enumerate(products) if product), default=None)) is not None:
            pivot, scale = basis.pop(last), products.pop(last)
            for at, product in enumerate(products):
                if product:
                    vector = _combined((scale, -product), (basis[at], pivot))
                    divisor = gcd(*vector)
                    basis[at] = [x // divisor for x in vector]
    return basis
