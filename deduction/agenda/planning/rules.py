"""Rules over relations whose items are ground: what the planner makes and the joins run."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple

from deduction.base.errors import DeductionError, Place
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    is_ground,
    variables,
)
from deduction.logic.unification import Substitution, substitute


class Unplanned(DeductionError):
    """Ground rules cannot be sure to give Prolog's answers to a goal, so it is left to resolution."""


class Origin:
    """What licenses an inference and gives it its weight: a clause, or an input fact if `clause` is None."""

    __slots__ = ("clause", "head", "weight")
    edges: ClassVar[tuple[tuple[Any, ...], ...]] = ()
    parts: ClassVar[tuple[Any, ...]] = ()

    def __init__(self, head: Term, weight: Any = None, clause: Clause | None = None) -> None:
        self.head = head
        self.weight = weight
        self.clause = clause

    @property
    def is_fact(self) -> bool:
        return self.clause is None or not self.clause.body

    @property
    def place(self) -> Place | None:
        return self.clause.place if self.clause else None

    def __repr__(self) -> str:
        return f"<Origin {self.clause or Clause(self.head)}>"


Fact = tuple[Term, Origin]


class Relation(NamedTuple):
    """A set of items with a table of its own.

    With a `mode`, such as "bf", it holds only what calls with those arguments bound (b) and free (f)
    have demanded; the calls themselves are in the relation that also has `demand` set. `helper`
    numbers the relations that the engine invents.
    """

    predicate: Predicate
    mode: str = ""
    demand: bool = False
    helper: int = 0

    @property
    def internal(self) -> bool:
        return self.demand or self.helper > 0

    @property
    def whole(self) -> "Relation":
        return Relation(self.predicate, helper=self.helper)


class Role(Enum):
    PREMISE = auto()
    FILTER = auto()
    """It must have a proof, and adds nothing to the value."""
    ROW = auto()
    """It gives the constants, and the origin, of one of the clauses that were merged."""
    BUILTIN = auto()
    NEGATION = auto()
    """It must have no proof. Its variables have values, and its relation is complete, by the time it runs."""


@dataclass(frozen=True, slots=True, eq=False)
class Literal:
    """One goal of a body."""

    atom: Term
    relation: Relation
    role: Role
    place: Place | None = None
    variables: frozenset[Var] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", frozenset(variables(self.atom)))

    @property
    def is_test(self) -> bool:
        """Whether it waits for values, and is never looped over: a built-in or a negation."""
        return self.role is Role.BUILTIN or self.role is Role.NEGATION

    def as_filter(self) -> "Literal":
        return self if self.is_test else replace(self, role=Role.FILTER)


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """A clause over relations. Without an origin or a ROW, its inferences are not recorded."""

    relation: Relation
    head: Term
    body: tuple[Literal, ...]
    origin: Origin | None
    place: Place | None
    fold: str = ""
    """With "sum", "min" or "max", the relation has one item for each value of its other arguments, and its
    last argument is that aggregate of all inferences. A premise is then a fact, and counts as often as it is
    stated."""

    @property
    def calls(self) -> list[Literal]:
        return [literal for literal in self.body if literal.role is not Role.BUILTIN]

    @property
    def builds_terms(self) -> bool:
        return any(isinstance(part, tuple) and not is_ground(part) for part in arguments(self.head))

    def substitute(self, bindings: Substitution) -> "Rule":
        body = tuple(replace(literal, atom=substitute(literal.atom, bindings)) for literal in self.body)
        return replace(self, head=substitute(self.head, bindings), body=body)
