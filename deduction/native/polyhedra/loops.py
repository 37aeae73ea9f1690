"""Loops that visit each integer point of a polyhedron once (Ancourt and Irigoin 1991)."""

from collections.abc import Sequence
from dataclasses import dataclass

from deduction.logic.inequalities import System, eliminate, prune, simplify
from deduction.logic.linear import Affine
from deduction.native.refusal import NotDenseError


@dataclass(frozen=True)
class Loop:
    """A variable that takes every value that its constraints allow."""

    variable: str
    constraints: System
    descending: bool = False

    def __post_init__(self) -> None:
        if not self.lower or not self.upper:
            raise NotDenseError(f"the sizes of the inputs do not bound the variable {self.variable}.")

    @property
    def lower(self) -> list[tuple[Affine, int]]:
        """Fractions that the variable is at least, as numerator and denominator."""
        return [
            (-c.without(self.variable), c[self.variable]) for c in self.constraints if c[self.variable] > 0
        ]

    @property
    def upper(self) -> list[tuple[Affine, int]]:
        """Fractions that the variable is at most."""
        return [
            (c.without(self.variable), -c[self.variable]) for c in self.constraints if c[self.variable] < 0
        ]


@dataclass(frozen=True)
class Scan:
    """A test on the variables that are already bound, and loops inside it, outermost first."""

    guard: System = ()
    loops: tuple[Loop, ...] = ()

    @property
    def constraints(self) -> System:
        """What holds inside the innermost loop."""
        return self.guard + tuple(form for loop in self.loops for form in loop.constraints)


def scan(system: System, variables: Sequence[str], context: System) -> Scan:
    """Loops over `variables`, with no bound or test that `context` already ensures."""
    current = simplify(system)
    guard = prune(tuple(form for form in current if not any(form[name] for name in variables)), context)
    levels = []
    for name in reversed(variables):
        levels.append((name, tuple(form for form in current if form[name])))
        current = eliminate(current, name)
    loops: list[Loop] = []
    for name, bounds in reversed(levels):
        loops.append(Loop(name, prune(bounds, context + Scan(guard, tuple(loops)).constraints)))
    # A test is needless if the loops are empty whenever it fails.
    return Scan(prune(guard, context + Scan((), tuple(loops)).constraints), tuple(loops))
