"""Weighted definite clauses."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count

from deduction.base.errors import Place
from deduction.logic.terms import Predicate, Term, Var, predicate_of, variables
from deduction.logic.unification import Substitution, substitute
from deduction.logic.writer import write_clause


@dataclass(frozen=True, slots=True)
class Clause:
    """`weight :: head :- body.` A weight of None is the semiring's one."""

    head: Term
    body: tuple[Term, ...] = ()
    weight: float | None = None
    place: Place | None = field(default=None, compare=False, repr=False)
    body_places: tuple[Place, ...] = field(default=(), compare=False, repr=False)

    @property
    def predicate(self) -> Predicate:
        return predicate_of(self.head)

    def variables(self) -> list[Var]:
        """The distinct variables, in order of first occurrence."""
        return variables(self.head, *self.body)

    def place_of(self, index: int) -> Place | None:
        """Where a body atom was written, or else the clause."""
        return self.body_places[index] if len(self.body_places) == len(self.body) else self.place

    def substitute(self, bindings: Substitution) -> "Clause":
        body = tuple([substitute(atom, bindings) for atom in self.body])
        return replace(self, head=substitute(self.head, bindings), body=body)

    def renamed_apart(self, taken: Iterable[Var]) -> "Clause":
        """The same clause without any of the variables in `taken`: J becomes J1, J2 and so on."""
        clashing, own = set(taken), self.variables()
        used = clashing | set(own)
        renaming: dict[Var, Term] = {}
        for variable in own:
            if variable in clashing:
                stem = variable.name.rstrip("0123456789")
                fresh = next(new for number in count(1) if (new := Var(f"{stem}{number}")) not in used)
                used.add(fresh)
                renaming[variable] = fresh
        return self.substitute(renaming) if renaming else self

    def __str__(self) -> str:
        return write_clause(self)
