"""Weighted definite clauses."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count

from deduction.base.errors import Place
from deduction.logic.terms import Predicate, Term, Var, predicate_of, variables
from deduction.logic.unification import Substitution, is_equation, solve_equations, substitute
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

    def without_equations(self) -> "Clause | None":
        """The clause with its `=` atoms solved and removed; None if they cannot all hold."""
        bindings = solve_equations(self.body)
        if bindings is None:
            return None
        kept = [at for at, atom in enumerate(self.body) if not is_equation(atom)]
        if len(kept) == len(self.body):
            return self
        places = tuple(self.body_places[at] for at in kept) if len(self.body_places) == len(self.body) else ()
        return replace(self, body=tuple(self.body[at] for at in kept), body_places=places).substitute(
            bindings
        )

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
