"""The result of evaluating a program, the same whichever engine found the values."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, reduce
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from deduction.agenda.forest import EVERYTHING, IN_ORDER, Edges, Forest, Item, Keep, instances
from deduction.agenda.limits import Limits, check_listing, room_to_work
from deduction.agenda.search import Evaluator, Policy, declared
from deduction.agenda.values import (
    Answers,
    Inside,
    ListedAnswers,
    Profile,
    Proof,
    Ranking,
    as_array,
    best_scores,
    by_clause,
    derivatives,
    outside,
    profile,
    widest,
)
from deduction.base.errors import DeductionError
from deduction.base.progress import Report, silent
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.columns import Columns, packed
from deduction.logic.constructs import refuse_modes
from deduction.logic.terms import Term, Var, predicate_of, standard_order
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term
from deduction.semirings import Algebra
from deduction.semirings.algebra import same
from deduction.semirings.numeric import BOOLEAN, MAX_PLUS, MIN_PLUS, VITERBI
from deduction.tables import answers_frame

if TYPE_CHECKING:
    from deduction.agenda.compiled import Stored, StoredTable

Solver = Callable[[Term], Mapping[Term, Any] | None]
"""Another engine: the value of each instance of a query, or None to leave the query to the agenda."""

_BRIEFLY = 200_000
"""The items and inferences that may go into explaining a failure."""
_RECENT = 8
"""The forests, besides the first, in which a new query is looked for before it is derived."""


class Chart:
    """The values of a program's items, and their proofs.

    A query is Prolog text such as "path(a, X)"; the default is the chart's goal. What a query needs
    is derived when it is first asked, and kept.
    """

    def __init__(
        self,
        program: ClauseSet,
        algebra: Algebra,
        inputs: Mapping[str, Any],
        goal: Term | None,
        limits: Limits,
        policy: Policy | None = None,
        solver: Solver | None = None,
        conditions: Callable[[Term], Mapping[str, Any]] | None = None,
        report: Report = silent,
        dense_gradient: Callable[[Term, str | None], Any] | None = None,
    ) -> None:
        self._program, self._algebra, self._inputs, self._limits = program, algebra, inputs, limits
        self._policy, self._solver, self._report = policy, solver, report
        self._conditions = conditions
        """The side conditions that hold, as more inputs. They are known only as far as one goal needs."""
        self._dense_gradient = dense_gradient
        """Another engine's derivatives of a goal, by one array or else by each origin; or None."""
        self._goal = GOAL.name if goal is None else goal
        self._inside = Inside(algebra)
        self._derived: dict[tuple[Term, Keep], Forest | Stored] = {}
        self._values: dict[Term, Answers] = {}
        self._outside: dict[Term, dict[Term, Any]] = {}
        if goal is not None:
            self._values_of(goal)
        elif solver is None:
            self._evaluator  # noqa: B018  Bad inputs are reported now.

    def __getitem__(self, query: str | Term) -> Any:
        """The value of an item; with variables, the sum over its instances. Zero if there is no proof."""
        algebra = self._algebra if self._algebra.infinity is None else self._algebra.with_infinity()
        return algebra.result(
            reduce(algebra.plus, self._values_of(self._term(query)).summands(), algebra.zero)
        )

    def __contains__(self, query: str | Term) -> bool:
        return bool(self._values_of(self._term(query)))

    def __iter__(self) -> Iterator[str]:
        return iter(self.answers())

    def answers(self, query: str | Term | None = None) -> dict[str, Any]:
        """The instances of a query whose value is not zero, in Prolog's standard order."""
        values, result = self._values_of(self._term(query)), self._algebra.result
        check_listing(len(values))
        with room_to_work(self._limits.max_depth):
            return {text: result(value) for text, value in values.written()}

    def columns(self, query: str | Term | None = None) -> Columns:
        """The same answers in bulk: a column for each argument of the query, and the values as `weights`.

        A column is an array of 64-bit integers if it holds nothing else, or else `Categories`. The values are
        an array where they are truth values, floats or counts below 2⁶³, or else a list.
        """
        with room_to_work(self._limits.max_depth):
            columns = self._values_of(self._term(query)).columns()
        if self._algebra.scale is None and isinstance(columns.weights, list):
            return replace(columns, weights=packed(list(map(self._algebra.result, columns.weights))))
        return columns

    def table(self, query: str | Term | None = None, library: str | None = None) -> Any:
        """The same answers as a data frame, with a column for each variable of the query.

        In any semiring but boolean, the column `value` has their values. `library` is "pandas", "polars" or
        "pyarrow"; by default, the first of these that is installed.
        """
        with room_to_work(self._limits.max_depth):
            valued = self._algebra is not BOOLEAN
            return answers_frame(self._term(query), self.columns(query), library, valued=valued)

    def proofs(self, query: str | Term | None = None) -> Iterator[Proof]:
        """The proofs, best first, each made when it is asked for."""
        return self._ranking.proofs(self._items(self._term(query)))

    def why(self, query: str | Term | None = None) -> Proof | None:
        """The best proof, which prints as a tree; None if there is none."""
        with room_to_work():
            items = self._items(self._term(query), Keep(Edges.BEST, self._algebra))
            return next(self._ranking.proofs(items), None)

    def widest(self, query: str | Term | None = None, limit: int = 5) -> list[str]:
        """How far a query came: the widest items that were derived for it."""
        term = self._term(query)
        forest = self._forest(term)
        if not isinstance(self._derive(term, EVERYTHING), Forest) and not self._conditions:
            forest = self._evaluator.run(goal=term, keep=IN_ORDER)
        if not forest.goals and isinstance(term, tuple) and len(term) > 2 and not self._conditions:
            # Only what could end where the query ends has been derived: let it end anywhere.
            brief = replace(self._limits, max_items=_BRIEFLY, max_inferences=_BRIEFLY)
            with suppress(DeductionError):
                forest = self._evaluator.run(goal=(*term[:-1], Var("any end")), limits=brief, keep=IN_ORDER)
        with room_to_work(self._limits.max_depth):
            return [write_term(item.term) for item in widest(forest, limit)]

    def forest(self, query: str | Term | None = None) -> Forest:
        """All the proofs, packed, as `deduction.draw` takes them."""
        term = self._term(query)
        return replace(self._forest(term), goals=self._items(term))

    def profile(self, query: str | Term | None = None) -> Profile:
        """The items and inferences of each clause, on the agenda. It prints as a table."""
        return profile(self._forest(self._term(query)))

    def outside(self, query: str | Term, goal: str | Term | None = None) -> Any:
        """The outside value of an item in the proofs of the goal; with variables, the sum."""
        values = self._outside_values(query, goal).values()
        return self._algebra.result(reduce(self._algebra.plus, values, self._algebra.zero))

    def outsides(self, query: str | Term, goal: str | Term | None = None) -> dict[str, Any]:
        """The outside value of each instance of a query that a proof of the goal uses."""
        values = self._outside_values(query, goal)
        return {write_term(t): self._algebra.result(values[t]) for t in sorted(values, key=standard_order)}

    def gradient(self, name: str | None = None, goal: str | Term | None = None) -> Any:
        """The derivative of the goal's value by each weight, in a dict from the text of a clause.

        With the name of an input, only its facts; if it was given as an array, an array of that shape.
        """
        predicate = None if name is None else declared(self._program, name)
        given: Any = predicate and self._inputs.get(predicate.name, self._inputs.get(str(predicate)))
        array = predicate.name if predicate and len(getattr(given, "shape", ())) else None
        slopes = self._dense_gradient(self._term(goal), array) if self._dense_gradient else None
        if slopes is None:
            with room_to_work():
                slopes = derivatives(self._inside, self._items(self._term(goal)))
        elif array is not None:
            return slopes
        if predicate is None:
            return by_clause(slopes, self._program.clauses)
        slopes = {origin: slope for origin, slope in slopes.items() if predicate_of(origin.head) == predicate}
        if array is not None:
            return as_array(slopes, given.shape)
        return by_clause(slopes, self._program.definitions.get(predicate, ()))

    def __repr__(self) -> str:
        return f"<Chart of {self._program.name} in {self._algebra.name}>"

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._program, self._inputs, limits=self._limits, report=self._report)

    @cached_property
    def _best_scores(self) -> Inside:
        return best_scores(self._algebra)

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self._best_scores)

    def _term(self, query: str | Term | None) -> Term:
        return self._goal if query is None else query_term(query, self._program)

    def _values_of(self, term: Term) -> Answers:
        if term not in self._values:
            if self._algebra is not BOOLEAN:
                refuse_modes(self._program, predicate_of(term), self._algebra.name)
            values = self._solver(term) if self._solver else None
            self._values[term] = self._on_agenda(term) if values is None else self._listed(term, values)
        return self._values[term]

    def _listed(self, term: Term, values: Mapping[Term, Any]) -> Answers:
        nonzero = {atom: value for atom, value in values.items() if not same(value, self._algebra.zero)}
        return ListedAnswers(nonzero, predicate_of(term).arity)

    def _on_agenda(self, term: Term) -> Answers:
        """Truth needs only the items, and a best value only a score for each."""
        algebra, keep = self._algebra, EVERYTHING
        if algebra in (BOOLEAN, VITERBI, MAX_PLUS, MIN_PLUS):
            keep = Keep(Edges.NONE, None if algebra is BOOLEAN else algebra)
        found = self._find(term, keep)
        with room_to_work(self._limits.max_depth):
            if not isinstance(found, list):
                return found.answers(term, None if algebra is BOOLEAN else self._inside)
            values = [True] * len(found) if algebra is BOOLEAN else self._inside.of_items(found)
        return self._listed(term, {item.term: value for item, value in zip(found, values, strict=True)})

    def _derive(self, goal: Term, keep: Keep) -> "Forest | Stored":
        """A run that kept everything serves every question."""
        derived = self._derived.get((goal, keep)) or self._derived.get((goal, EVERYTHING))
        if derived is None:
            held = self._conditions(goal) if self._conditions else None
            derived = self._evaluator.derive(held, goal=goal, policy=self._policy, keep=keep)
            self._derived[goal, EVERYTHING if isinstance(derived, Forest) else derived.keep] = derived
        return derived

    def _forest(self, goal: Term) -> Forest:
        derived = self._derive(goal, EVERYTHING)
        return derived if isinstance(derived, Forest) else derived.forest

    def _find(self, term: Term, keep: Keep) -> "list[Item] | StoredTable":
        """The items that match a query, or a table of the compiled back end that has them."""
        if self._policy and self._policy.best_first:
            # A search that could not stop early has found every answer, and not only the best.
            items = self._forest(term).goals
            if len(items) < 2:
                return items
            return [
                max(
                    sorted(items, key=lambda item: standard_order(item.term)),
                    key=self._best_scores.__getitem__,
                )
            ]
        runs = self._derived
        if (term, keep) not in runs and (term, EVERYTHING) not in runs and not self._conditions:
            for (_, kept), run in chain(islice(runs.items(), 1), islice(reversed(runs.items()), _RECENT)):
                if isinstance(run, Forest):
                    if table := run.answering(term):
                        return table.find(term)
                elif kept in (keep, EVERYTHING) and (stored := run.answering(term)):
                    return stored
        derived = self._derive(term, keep)
        return derived.goals if isinstance(derived, Forest) else derived.root

    def _items(self, term: Term, keep: Keep = EVERYTHING) -> list[Item]:
        found = self._find(term, keep)
        return found if isinstance(found, list) else found.find(term)

    def _outside_values(self, query: str | Term, goal: str | Term | None) -> dict[Term, Any]:
        root, pattern = self._term(goal), self._term(query)
        self._evaluator.check(pattern)
        if root not in self._outside:
            values: dict[Term, Any] = {}
            for node, value in outside(self._inside, self._items(root)).items():
                if isinstance(node, Item):
                    # An item that was demanded in two ways is in the forest twice.
                    values[node.term] = self._algebra.plus(values.get(node.term, self._algebra.zero), value)
            self._outside[root] = values
        return instances(pattern, self._outside[root])


def query_term(query: str | Term, program: ClauseSet) -> Term:
    """A query that is text or a term already, as a term."""
    if isinstance(query, str):
        return read_goal(query, operators=program.operators)
    if isinstance(query, tuple) and len(query) > 1 and isinstance(query[0], str):
        return query
    raise DeductionError(f'a query is text such as "path(a, X)", not {query!r:.60}.')
