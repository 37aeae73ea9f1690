"""Clauses as products of table cells, over the integer points of a polyhedron."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from deduction.logic.builtins import is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of
from deduction.logic.writer import write_term
from deduction.native.lowering.tables import Cell, Table
from deduction.native.polyhedra import Affine, System, equation, is_feasible, solve, substitute
from deduction.native.refusal import NotDenseError

MAX_CASES = 64
"""The rules that one clause may become."""

MAX_CONSTANT = 2**31
MAX_GROWTH = 2**20
"""Larger integers, or a clause that multiplies them by more, could overflow the arithmetic on positions."""


@dataclass(frozen=True)
class Rule:
    """At each integer point of `constraints`, the product of the factors is added to the head."""

    head: Cell
    factors: tuple[Cell, ...]
    constraints: System
    variables: tuple[str, ...]
    clause: Clause


def lower(clause: Clause, tables: Mapping[Predicate, Table], context: System) -> list[Rule]:
    """The rules of one clause: one for each disjoint case of its `=\\=`, `abs`, `min` and `max`.

    The constraints include the domain of every cell, so a rule never leaves its tables.
    """
    atoms = [clause.head, *(atom for atom in clause.body if not is_builtin(atom))]
    if any(predicate_of(atom) not in tables for atom in atoms):
        return []
    reader = _Reader(clause)
    cells = [Cell(predicate_of(atom), tuple(map(reader.position, arguments(atom)))) for atom in atoms]
    for index, cell in enumerate(cells):
        reader.require(*cell.within(tables[cell.predicate].domain))
        if tables[cell.predicate].is_scalar:
            # A scalar has one fact, so two reads of it need only one loop.
            first = next(other for other in cells[: index + 1] if other.predicate == cell.predicate)
            reader.require(*equation(cell.indices[0], first.indices[0]))
    for atom in filter(is_builtin, clause.body):
        reader.builtin(atom)
    rules = []
    for case in reader.cases(context):
        solved, constraints = solve(case, reversed(reader.variables))
        head, *factors = [Cell(cell.predicate, substitute(cell.indices, solved)) for cell in cells]
        # Only where sizes differ between lanes can a scalar be anything but one.
        factors = [
            f for f in factors if tables[f.predicate].signature.ragged or not tables[f.predicate].is_scalar
        ]
        free = tuple(name for name in reader.variables if name not in solved)
        rules.append(Rule(head, tuple(factors), constraints, free, clause))
    return rules


class _Reader:
    """Collects what the atoms of one clause say about its variables."""

    def __init__(self, clause: Clause) -> None:
        self.clause = clause
        self.variables = [variable.name for variable in clause.variables()]
        self.required: list[Affine] = []
        self.alternatives: list[tuple[System, System]] = []
        self._growth = 1

    def require(self, *constraints: Affine) -> None:
        self.required += constraints

    def cases(self, context: System) -> list[System]:
        cases = [case for case in [tuple(self.required)] if is_feasible(case + context)]
        for either in self.alternatives:
            cases = [case + more for case in cases for more in either if is_feasible(case + more + context)]
            if len(cases) > MAX_CASES:
                raise NotDenseError(f"this clause has more than {MAX_CASES} cases.", self.clause.place)
        return cases

    def position(self, term: Term) -> Affine:
        if isinstance(term, Var):
            return Affine.of(term.name)
        if isinstance(term, int) and abs(term) < MAX_CONSTANT:
            return Affine(constant=term)
        raise NotDenseError(f"{write_term(term)} is not an integer position.", self.clause.place)

    def builtin(self, atom: Term) -> None:
        match atom:
            case "fail":
                self.require(Affine(constant=-1))
            case ("=", left, right):
                self.require(*equation(self.position(left), self.position(right)))
            case ("is", left, right):
                self.require(*equation(self.position(left), self.expression(right)))
            case ("=:=", left, right):
                self.require(*equation(self.expression(left), self.expression(right)))
            case ("\\=", left, right):
                self._differ(self.position(left) - self.position(right))
            case ("=\\=", left, right):
                self._differ(self.expression(left) - self.expression(right))
            case ("=<", left, right) | (">=", right, left):
                self.require(self.expression(right) - self.expression(left))
            case ("<", left, right) | (">", right, left):
                self.require(self.expression(right) - self.expression(left) - 1)
            case ("between", low, high, value):
                position = self.position(value)
                self.require(position - self.position(low), self.position(high) - position)
            case _:
                raise NotDenseError(f"{predicate_of(atom)} is not arithmetic.", self.clause.place)

    def expression(self, term: Term) -> Affine:
        if not isinstance(term, tuple):
            return self.position(term)
        match (term[0], *map(self.expression, arguments(term))):
            case ("+", Affine() as a):
                return a
            case ("-", Affine() as a):
                return -a
            case ("+", Affine() as a, Affine() as b):
                return self._grown(a + b, 2 if a.terms and b.terms else 1)
            case ("-", Affine() as a, Affine() as b):
                return self._grown(a - b, 2 if a.terms and b.terms else 1)
            case ("*", Affine() as a, Affine((), factor)) | ("*", Affine((), factor), Affine() as a):
                return self._grown(a * factor, abs(factor) or 1)
            case ("abs", Affine() as a):
                return self._choose(a, a, -a)
            case ("max", Affine() as a, Affine() as b):
                return self._choose(a - b, a, b)
            case ("min", Affine() as a, Affine() as b):
                return self._choose(a - b, b, a)
            case ("div" | "mod" | "//" | "rem" as name, Affine() as a, Affine((), divisor)) if divisor > 0:
                quotient = self._grown(self._floor(a, divisor), divisor)
                if name in ("//", "rem"):
                    quotient = self._choose(a, quotient, -self._floor(-a, divisor))
                return quotient if name in ("div", "//") else a - quotient * divisor
        raise NotDenseError(f"{write_term(term)} is not linear in the positions.", self.clause.place)

    def _grown(self, form: Affine, factor: int) -> Affine:
        self._growth *= factor
        if self._growth > MAX_GROWTH or abs(form.constant) >= MAX_CONSTANT:
            raise NotDenseError(
                "this clause calculates with numbers too large for positions.", self.clause.place
            )
        return form

    def _differ(self, difference: Affine) -> None:
        self.alternatives.append(((-difference - 1,), (difference - 1,)))

    def _choose(self, test: Affine, then: Affine, otherwise: Affine) -> Affine:
        """`then` where the test is at least 0."""
        result = self._fresh()
        self.alternatives.append(((test, *equation(result, then)), (-test - 1, *equation(result, otherwise))))
        return result

    def _floor(self, form: Affine, divisor: int) -> Affine:
        quotient = self._fresh()
        self.require(form - quotient * divisor, quotient * divisor + (divisor - 1) - form)
        return quotient

    def _fresh(self) -> Affine:
        self.variables.append(next(name for name in variants("Q") if name not in self.variables))
        return Affine.of(self.variables[-1])


def variants(name: str) -> Iterator[str]:
    """A variable's name, then others like it: J, J1, J2 and so on."""
    yield name
    yield from (f"{name.rstrip('0123456789')}{number}" for number in count(1))


def apart(wanted: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Distinct names, as near to those wanted as the names already taken allow."""
    used, names = set(taken), []
    for name in wanted:
        names.append(next(variant for variant in variants(name) if variant not in used))
        used.add(names[-1])
    return names
