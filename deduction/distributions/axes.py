"""What the clauses say about the axes of the inputs: which go together, and which must cover a size."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from deduction.analysis import ProgramSorts, Sort, is_arithmetic, size_parameters
from deduction.base.errors import DeductionError
from deduction.distributions.inputs import Form
from deduction.logic.builtins import COMPARISONS, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, variables
from deduction.native import Array, Extent, Signature

Axis: TypeAlias = tuple[str, int]
"""An input, and one of its arguments."""


class _Meeting(NamedTuple):
    """The axes that one variable of a clause indexes."""

    axes: list[Axis]
    is_given: bool
    """Whether an item in the body gives the variable its values. If not, the axes do."""


class Axes:
    """The axes of a program's inputs.

    Some are indexed by a distance between positions, such as the length of a segment. An array may be
    shorter there than the input is long, which is how a caller limits that distance.
    """

    def __init__(self, program: ClauseSet) -> None:
        self._sorts = ProgramSorts(program)
        self._inputs = {predicate.name: predicate for predicate in program.inputs}
        self._of_sizes = {self._sorts.of(size)[0] for size in size_parameters(program)}
        self._meetings: list[_Meeting] = []
        self._widths: set[Axis] = set()
        self._calculated: set[Sort] = set()
        for clause in program.clauses:
            self._read(clause)

    def sort(self, axis: Axis) -> Sort:
        return self._sorts.of(self._inputs[axis[0]])[axis[1]]

    def sorts(self, predicate: Predicate) -> list[Sort]:
        return self._sorts.of(predicate)

    def signature(self, forms: Iterable[Form], scalars: tuple[str, ...]) -> Signature:
        """Axes of one sort and one length share a size."""
        by_name = {form.name: form for form in forms}
        lengths = lengths_of(by_name.values())
        shared: dict[object, Extent] = {}

        def extent(axis: Axis) -> Extent:
            key = (self.sort(axis), lengths[axis]) if axis in lengths else axis
            return shared.setdefault(key, Extent(f"{axis[0]} {axis[1]}"))

        arrays = []
        for name, is_function, examples, own in by_name.values():
            if name not in scalars:
                extents = [extent((name, at)) for at in range(len(own))]
                if is_function:
                    value = (name, len(own))
                    extents.append(extent(self.indexed_by(value, lengths) or value))
                arrays.append(Array(name, tuple(extents), shared=examples is None, function=is_function))
        return Signature(scalars, tuple(arrays))

    def indexed_by(self, value: Axis, lengths: Mapping[Axis, int]) -> Axis | None:
        """The longest axis that the values of an input of integers index, if they index one."""
        if self._is_symbol(sort := self.sort(value)):
            axes = [axis for axis in lengths if self.sort(axis) is sort]
        else:
            axes = [a for meeting in self._meetings if value in meeting.axes for a in meeting.axes]
        return max((axis for axis in axes if axis in lengths), key=lengths.__getitem__, default=None)

    def sizes(self, sort: Sort, scalars: Iterable[str]) -> list[str]:
        """Those of the scalars that are sizes of this sort."""
        return [] if self._is_symbol(sort) else [name for name in scalars if self.sort((name, 0)) is sort]

    def positions(self, forms: Iterable[Form], scalars: tuple[str, ...]) -> dict[Axis, list[str]]:
        """The axes that must cover a size, each with the sizes of its sort."""
        axes = [(form.name, at) for form in forms for at in range(len(form.lengths))]
        sizes = {axis: self.sizes(self.sort(axis), scalars) for axis in axes if axis not in self._widths}
        return {axis: own for axis, own in sizes.items() if own}

    def _is_symbol(self, sort: Sort) -> bool:
        """Symbols are never calculated with, and so are not padded."""
        return not sort.is_numeric and sort not in self._of_sizes

    def check_symbols(self, given: Iterable[Form]) -> None:
        """Lengths may differ within a sort only as in a grammar whose preterminals have no binary rules.

        That is, whatever reads an item's symbols is as long as something that gave them, and the
        longest of those is read to its end. An axis may also have more symbols that are named, by a constant
        or by an input, as a table of transitions has for the start and the end.
        """
        forms = {form.name: form for form in given}
        lengths = lengths_of(forms.values())
        naming = [self.sort((f.name, 0)) for f in forms.values() if f.is_function and not f.lengths]

        def require_equal(axis: Axis, model: Axis) -> None:
            sort, further = self.sort(axis), range(*sorted([lengths[axis], lengths[model]]))
            named = [constant for constant in sort.constants if type(constant) is int and constant in further]
            if len(further) > len(named) + naming.count(sort):
                form = forms[axis[0]]
                raise DeductionError(
                    f"{form.name} has the shape {form.shape()}, and needs "
                    f"{form.shape(axis[1], lengths[model])}: its argument {axis[1] + 1} ranges over the "
                    f"same symbols as argument {model[1] + 1} of {model[0]}, which has the shape "
                    f"{forms[model[0]].shape()}."
                )

        givers: dict[Sort, list[Axis]] = defaultdict(list)
        readers: dict[Sort, list[Axis]] = defaultdict(list)
        order = {axis: number for number, axis in enumerate(lengths)}
        for meeting in self._meetings:
            axes = sorted([axis for axis in meeting.axes if axis in lengths], key=order.__getitem__)
            if axes and (sort := self.sort(axes[0])) not in self._calculated | self._of_sizes:
                for axis in axes:
                    require_equal(axis, axes[0])
                (readers if meeting.is_given else givers)[sort].append(axes[0])
        for sort in [sort for sort in readers if sort in givers]:
            longest = max(givers[sort], key=lengths.__getitem__)
            widest = max(readers[sort], key=lengths.__getitem__)
            if lengths[widest] < lengths[longest]:
                require_equal(widest, longest)
            for reader in readers[sort]:
                if not sort.constants and all(lengths[reader] != lengths[giver] for giver in givers[sort]):
                    require_equal(reader, longest)

    def _read(self, clause: Clause) -> None:
        indexed: dict[Term, list[Axis]] = defaultdict(list)
        given: set[Var] = set()
        sorts = self._sorts.of_variables(clause)
        for atom in map(called, clause.body):
            predicate = predicate_of(atom)
            if self._inputs.get(predicate.name) == predicate:
                for at, term in enumerate(arguments(atom)):
                    indexed[term].append((predicate.name, at))
            elif not is_arithmetic(atom):
                given.update(variables(atom))
            elif predicate.name not in COMPARISONS or any(isinstance(a, tuple) for a in arguments(atom)):
                self._calculated.update(sorts[variable] for variable in variables(atom))
        self._meetings += [_Meeting(axes, v in given) for v, axes in indexed.items() if isinstance(v, Var)]
        for variable in _distances(clause, given | {*variables(clause.head)}):
            self._widths.update(indexed[variable])


def lengths_of(forms: Iterable[Form]) -> dict[Axis, int]:
    """The length of each axis on which the examples agree."""
    return {(form.name, at): n for form in forms for at, n in enumerate(form.lengths) if n is not None}


def _distances(clause: Clause, of_items: set[Var]) -> set[Var]:
    """The variables in sums that are neither an argument of an item, nor such a one plus a constant."""
    equations = [variables(atom) for atom in clause.body if predicate_of(atom).name in ("is", "=:=")]
    positions = set(of_items)
    for _ in equations:
        positions.update(*[pair for pair in equations if len(pair) == 2 and positions.intersection(pair)])
    return {variable for own in equations for variable in own} - positions
