"""A kernel step as it was taken, with the programs on both sides and words for what it did."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from deduction.analysis.report import one_line
from deduction.logic.builtins import TYPE_TEST
from deduction.logic.clauses import Clause
from deduction.logic.terms import predicate_of
from deduction.logic.writer import write_term
from deduction.program import Program, load
from deduction.transform.kernel import (
    Attach,
    Backwards,
    Define,
    Fold,
    Induct,
    Prune,
    Reshape,
    Rule,
    Slash,
    State,
    Unfold,
)

_MOVES = {"unfold": "unfolding", "split": "case split"}


@dataclass(frozen=True)
class Step:
    """One checked step of a derivation."""

    rule: Rule
    before: Program
    after: Program
    reached: State | None = field(default=None, compare=False, repr=False)
    """The kernel's state after it, from which the steps inside a `Backwards` start."""

    @property
    def kind(self) -> str:
        """One of define, unfold, fold, reshape, prune, attach, slash, induct and backwards."""
        return type(self.rule).__name__.lower()

    @property
    def removed(self) -> list[Clause]:
        return _only_in(self.before, self.after)

    @property
    def added(self) -> list[Clause]:
        return _only_in(self.after, self.before)

    @property
    def description(self) -> str:
        match self.rule:
            case Define(clause):
                return f"define {clause.predicate}"
            case Unfold(number, atom):
                return (
                    f"unfold {write_term(self.before.clauses[number - 1].body[atom - 1])} in clause {number}"
                )
            case Fold(number, atoms, definition):
                body = self.before.clauses[number - 1].body
                folded = ", ".join(write_term(body[atom - 1], 999) for atom in atoms) or "the weight"
                return f"fold {folded} into {definition} in clause {number}"
            case Reshape(pairs):
                return "write " + ", ".join(f"{write_term(old)} as {write_term(new)}" for old, new in pairs)
            case Prune():
                return "remove " + ", ".join(dict.fromkeys(str(clause.predicate) for clause in self.removed))
            case Attach(number, result):
                return f"attach {predicate_of(result.body[-1])} to clause {number}, which changes the model"
            case Slash(spine, from_top):
                numbers = ", ".join(str(number) for number, _ in spine)
                end = "top" if from_top else "bottom"
                return f"slash clause{'s' * (len(spine) > 1)} {numbers}, to build their chains from the {end}"
            case Induct():
                return "show that both programs satisfy the same equations"
            case Backwards():
                return "take these steps from the other end, in reverse"

    def __str__(self) -> str:
        lines = [f"- {clause}" for clause in self.removed] + [f"+ {clause}" for clause in self.added]
        match self.rule:
            case Induct() as rule:
                lines = [*_reasons(rule), *lines]
            case Backwards(_, rules):
                lines = list(self._reversed(rules))
        return "\n".join([self.description, *lines]).replace("\n", "\n    ")

    def _reversed(self, rules: Sequence[Rule]) -> Iterator[str]:
        assert self.reached is not None
        state = self.reached
        for number, rule in enumerate(rules, 1):
            before, state = load(state.program), rule.apply(state)
            yield f"{number}. {Step(rule, before, load(state.program), state)}"


def _reasons(rule: Induct) -> Iterator[str]:
    """What the new predicates mean, what is known of the old ones, and how each equation was shown."""
    for clause in rule.meanings:
        yield f"the new {_joined(clause, 'stands for')}"
    for clause in rule.invariants:
        if clause.body == ("fail",):
            yield f"there is no old {write_term(clause.head)}"
        elif any(predicate_of(atom) != TYPE_TEST for atom in clause.body):
            yield f"every old {_joined(clause, 'has')}"
    for predicate, new, old in rule.equations:
        moves = Counter(predicate_of(move).name for move in (*new, *old))
        work = [
            f"{moves[name]} {noun}{'s' * (moves[name] > 1)}" for name, noun in _MOVES.items() if moves[name]
        ]
        alike = f"{moves['keep']} clause{'s' * (moves['keep'] != 1)}"
        yield f"{predicate} has the same {alike} on both sides" + f", after {' and '.join(work)}" * bool(work)


def _joined(clause: Clause, verb: str) -> str:
    """Without the tests that say which variables are integers: a reader sees that from the arithmetic."""
    body = (
        ", ".join(write_term(atom, 999) for atom in clause.body if predicate_of(atom) != TYPE_TEST) or "true"
    )
    return f"{write_term(clause.head, 999)} {verb} {body}"


def meanings(steps: Sequence[Step]) -> list[str]:
    """The definitions of the invented predicates whose clauses no longer show what they stand for."""
    invented = [step.rule.clause for step in steps if isinstance(step.rule, Define)]
    return [
        f"{clause.predicate} stands for {one_line(clause)}"
        for clause in invented
        if len(steps[-1].after.definitions.get(clause.predicate, ())) > 1
    ]


def _only_in(program: Program, other: Program) -> list[Clause]:
    return list((Counter(program.clauses) - Counter(other.clauses)).elements())
