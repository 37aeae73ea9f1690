"""What holds of every item of each predicate: a fixpoint over difference bounds."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from deduction.analysis.bounds import LARGEST, ZERO, Bounds, Difference, Node
from deduction.analysis.constraints import anchored, constrain
from deduction.analysis.equations import Ties
from deduction.analysis.modes import clauses_by_call
from deduction.logic.builtins import COMPARISONS, is_builtin
from deduction.logic.clause_sets import SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import require_definite
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, variables

_EXACT_ROUNDS = 4
"""How often the bounds of a predicate may grow before those that still move are given up."""


@dataclass(frozen=True)
class Invariants:
    """Bounds that every item satisfies.

    In `items`, the nodes are argument positions from 0, `ZERO`, and the `parameters`: inputs such as
    size/1 that are taken to have one fact, an integer of at least 0. A predicate that is missing from
    `items` has no items at all. `ties` are only inferred for the analysis of cost.
    """

    items: Mapping[Predicate, Bounds]
    parameters: tuple[Predicate, ...]
    ties: Mapping[Predicate, Ties] = field(default_factory=dict)

    def of_body(self, body: Iterable[Term]) -> Bounds | None:
        """Bounds on the variables whenever the atoms all hold; None if they never do."""
        body = tuple(body)
        builtins = [atom for atom in body if is_builtin(atom)]
        bounds = Bounds().meet([(ZERO, parameter, 0) for parameter in self.parameters], self.parameters)
        for atom in body:
            if bounds is not None and not is_builtin(atom):
                bounds = self._meet_item(bounds, atom)
        # One built-in can show that the operand of an earlier one is an integer, or bound it.
        for _ in builtins:
            before = bounds
            for atom in builtins:
                bounds = bounds and constrain(bounds, atom)
            if bounds == before:
                break
        return bounds

    def of_head(self, clause: Clause) -> Bounds | None:
        """Bounds on the arguments of the items that one clause derives."""
        bounds = self.of_body(clause.body)
        sources: dict[Node, Node] = {parameter: parameter for parameter in self.parameters}
        for position, term in enumerate(arguments(clause.head)):
            sources[position] = term if isinstance(term, Var) else ("constant", term)
            if isinstance(term, int) and bounds is not None:
                bounds = bounds.meet([(sources[position], ZERO, term), (ZERO, sources[position], -term)])
        return bounds and bounds.project(sources)

    def _meet_item(self, bounds: Bounds, atom: Term) -> Bounds | None:
        known = self.items.get(predicate_of(atom))
        if known is None:
            return None
        nodes: dict[Node, tuple[Node, int]] = {node: (node, 0) for node in (ZERO, *self.parameters)}
        nodes |= {i: anchored(term) for i, term in enumerate(arguments(atom)) if isinstance(term, Var | int)}
        differences: list[Difference] = [
            (nodes[x][0], nodes[y][0], c - nodes[x][1] + nodes[y][1])
            for x, y, c in known.differences()
            if x in nodes and y in nodes
        ]
        return bounds.meet(differences, [nodes[node][0] for node in known.integers if node in nodes])


def size_parameters(program: ClauseSet) -> tuple[Predicate, ...]:
    """The inputs that give a size: size/1, and any other of one argument that ends a between/3 range."""
    found = {SIZE}
    for clause in program.clauses:
        ends = variables(*(arguments(a)[1] for a in clause.body if predicate_of(a) == ("between", 3)))
        found |= {predicate_of(a) for a in clause.body if len(arguments(a)) == 1 and arguments(a)[0] in ends}
    # An input that one clause reads twice is meant to have several facts.
    for clause in program.clauses:
        reads = Counter(predicate_of(atom) for atom in set(clause.body))
        found -= {predicate for predicate, times in reads.items() if times > 1}
    return tuple(predicate for predicate in program.inputs if predicate in found)


def infer_invariants(
    program: ClauseSet,
    *,
    parameters: Iterable[Predicate] | None = None,
    inputs: Mapping[Predicate, Bounds] | None = None,
) -> Invariants:
    """The invariants of a program, whatever facts are supplied for its inputs.

    `parameters` are the inputs with a single integer fact; by default, `size_parameters`. `inputs` may
    give bounds that hold of the supplied facts, for instance that the indices of an array are integers.
    """
    require_definite(program, "the analysis")
    scalars = size_parameters(program) if parameters is None else tuple(parameters)
    supplied = {predicate: (inputs or {}).get(predicate, Bounds()) for predicate in program.inputs}
    supplied |= {p: Bounds({(0, p): 0, (p, 0): 0}, frozenset([ZERO, 0, p])) for p in scalars}
    items = dict(supplied)
    invariants = Invariants(items, scalars)
    rules = {p: clauses for p, clauses in program.definitions.items() if p not in scalars}
    callers = clauses_by_call(clause for clauses in rules.values() for clause in clauses)

    def derived(predicate: Predicate) -> Bounds | None:
        total = supplied.get(predicate)
        for clause in rules[predicate]:
            if (bounds := invariants.of_head(clause)) is not None:
                total = total.join(bounds) if total else bounds
        return total

    rounds, thresholds = Counter[Predicate](), _thresholds(program)
    pending = dict.fromkeys(reversed(rules))
    while pending:
        del pending[predicate := next(iter(pending))]
        old, new = items.get(predicate), derived(predicate)
        if old and new:
            new = old.join(new) if rounds[predicate] < _EXACT_ROUNDS else old.widen(new, thresholds)
        if new and new != old:
            items[predicate] = new
            rounds[predicate] += 1
            pending |= dict.fromkeys(caller.predicate for caller in callers.get(predicate, ()))
    if any(times > _EXACT_ROUNDS for times in rounds.values()):
        # Applying the clauses again wins back bounds that a test enforces, as in a counter with a limit.
        for predicate in [*rules, *reversed(rules)]:
            if predicate in items:
                items[predicate] = derived(predicate) or items[predicate]
    return replace(invariants, items=dict(items))


def _thresholds(program: ClauseSet) -> set[int]:
    """Where a bound may stop moving: next to a number that a clause tests for, such as a capacity."""
    tests = [
        a for c in program.clauses for a in c.body if is_builtin(a) and predicate_of(a).name in COMPARISONS
    ]
    numbers = {n for test in tests for n in arguments(test) if isinstance(n, int) and abs(n) < LARGEST}
    return {sign * number + step for number in numbers for sign in (1, -1) for step in (-1, 0)}
