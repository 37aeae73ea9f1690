"""A kernel step as it was taken, with the programs on both sides and words for what it did."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from deduction.analysis.report import one_line
from deduction.logic.clauses import Clause
from deduction.logic.terms import predicate_of
from deduction.logic.writer import write_term
from deduction.program import Program
from deduction.transform.kernel import Attach, Define, Fold, Prune, Reshape, Rule, Unfold


@dataclass(frozen=True)
class Step:
    """One checked step of a derivation."""

    rule: Rule
    before: Program
    after: Program

    @property
    def kind(self) -> str:
        """One of define, unfold, fold, reshape, prune and attach."""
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

    def __str__(self) -> str:
        changes = [f"- {clause}" for clause in self.removed] + [f"+ {clause}" for clause in self.added]
        return "\n".join([self.description, *changes]).replace("\n", "\n    ")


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
