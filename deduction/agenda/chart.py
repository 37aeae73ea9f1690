"""The result of evaluating a program."""

from typing import Any

from deduction.agenda.evaluator import Evaluator
from deduction.agenda.forest import Forest, Item
from deduction.agenda.inside import Inside
from deduction.logic.terms import Term, predicate_of
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term
from deduction.semirings import Algebra
from deduction.semirings.algebra import same


class Chart:
    """The values of a program's items."""

    def __init__(self, evaluator: Evaluator, algebra: Algebra, goal: Term | None) -> None:
        self._evaluator, self._algebra = evaluator, algebra
        self._inside = Inside(algebra)
        self._forests: dict[Term | None, Forest] = {goal: evaluator.run(goal=goal)}

    def _find(self, query: str | Term) -> list[Item]:
        goal = read_goal(query) if isinstance(query, str) else query
        if goal not in self._forests:
            for forest in self._forests.values():
                if table := forest.whole(predicate_of(goal)):
                    return table.find(goal)
            self._forests[goal] = self._evaluator.run(goal=goal)
        return self._forests[goal].goals

    def __getitem__(self, query: str | Term) -> Any:
        return self._algebra.result(self._inside.total(self._find(query)))

    def answers(self, query: str | Term = "goal") -> dict[str, Any]:
        values = {write_term(item.term): self._inside[item] for item in self._find(query)}
        return {
            text: self._algebra.result(v) for text, v in values.items() if not same(v, self._algebra.zero)
        }
