"""Variables that are bound in place and unbound on backtracking, and terms that hold them.

A term of a running proof has `Cell`s. A *frozen* term has the variables A, B, ... instead, so two that differ
only in their variables are equal. A *pattern* is a term of a clause in which each compound part that has
variables is a list, so that what is ground is never walked.
"""

from collections.abc import Callable, Container
from typing import Any

from deduction.base.errors import LimitError
from deduction.logic.terms import Cell, Term, Var, lettered

MAX_PARTS = 1_500_000
"""The compound parts of a term that is copied or unified. A term that contains itself has more."""


class Frame(dict[Var, Any]):
    """The values of a clause's variables in one use of it, and what is known of its callers."""

    __slots__ = ("ancestry",)
    ancestry: Any


def pattern(term: Any, ground: Container[int] = ()) -> Any:
    """The pattern for a term of a clause, or a frozen term. `ground` has the ids of parts to pass over."""
    if type(term) is not tuple or id(term) in ground:
        return term
    parts, is_ground = [term[0]], True
    for argument in term[1:]:
        parts.append(part := pattern(argument, ground))
        is_ground = is_ground and type(part) is not list and type(part) is not Var
    return term if is_ground else parts


def build(part: Any, frame: dict[Var, Any]) -> Any:
    """The term for a pattern. A variable that the frame lacks gets a new cell."""
    kind = type(part)
    if kind is Var:
        value = frame.get(part)
        if value is None:
            value = frame[part] = Cell()
        return value
    if kind is not list:
        return part
    parts = []
    for argument in part:
        parts.append(argument if type(argument) is str else build(argument, frame))
    return tuple(parts)


def value_of(term: Any) -> Any:
    """The term itself or, for a cell that is bound, what it stands for."""
    while type(term) is Cell and term.value is not None:
        term = term.value
    return term


def too_large() -> LimitError:
    return LimitError(f"a term contains itself, is nested too deeply, or has more than {MAX_PARTS:,} parts.")


class Bindings:
    """The cells that are bound, in order, and the ground terms that are known to be so."""

    def __init__(self) -> None:
        self.trail: list[Cell] = []
        self._extents: dict[int, tuple[int, int, Term]] = {}
        """The depth and size of ground terms by identity, each with the term to keep it alive."""
        self._parts = 0
        self.occurs_check = False

    def undo(self, mark: int) -> None:
        """Unbind all but the first `mark` cells."""
        trail = self.trail
        while len(trail) > mark:
            trail.pop().value = None

    def unify(self, left: Any, right: Any) -> bool:
        """Unify two terms. A failure may leave cells to undo."""
        for _ in range(MAX_PARTS):
            while type(left) is Cell and left.value is not None:
                left = left.value
            while type(right) is Cell and right.value is not None:
                right = right.value
            if left is right:
                return True
            if type(left) is Cell:
                if self.occurs_check and self._occurs(left, right):
                    return False
                left.value = right
                self.trail.append(left)
                return True
            if type(right) is Cell:
                if self.occurs_check and self._occurs(right, left):
                    return False
                right.value = left
                self.trail.append(right)
                return True
            if type(left) is not tuple:
                return type(right) is not tuple and bool(left == right)
            if type(right) is not tuple or len(left) != len(right) or left[0] != right[0]:
                return False
            for at in range(1, len(left) - 1):
                if left[at] is not right[at] and not self.unify(left[at], right[at]):
                    return False
            left, right = left[-1], right[-1]
        raise too_large()

    def _occurs(self, cell: Cell, term: Any) -> bool:
        pending, seen = [term], set()
        while pending:
            if (term := value_of(pending.pop())) is cell:
                return True
            if type(term) is tuple and id(term) not in self._extents and id(term) not in seen:
                seen.add(id(term))
                pending += term[1:]
        return False

    def match(self, part: Any, term: Any, frame: dict[Var, Any]) -> bool:
        """Unify a pattern with a term, building only what a cell of the term is bound to."""
        if type(part) is not list:
            return self.unify(build(part, frame), term)
        while type(term) is Cell:
            if term.value is None:
                return self.unify(term, build(part, frame))
            term = term.value
        if type(term) is not tuple or len(term) != len(part) or term[0] != part[0]:
            return False
        for at in range(1, len(part)):
            argument = part[at]
            if type(argument) is Var and argument not in frame:
                frame[argument] = term[at]
            elif not self.match(argument, term[at], frame):
                return False
        return True

    def compare(self, left: Any, right: Any) -> bool | None:
        """True if two terms are identical, False if they cannot be unified, and else None."""
        mark = len(self.trail)
        result = self.unify(left, right) and (len(self.trail) == mark or None)
        self.undo(mark)
        return result

    def resolved(self, term: Any, rename: Callable[[Cell], Term] | None = None) -> Any:
        """A term in which no cell is bound. `rename` replaces those that are left."""
        self._parts = 0
        return self._resolved(term, rename)

    def _resolved(self, term: Any, rename: Callable[[Cell], Term] | None) -> Any:
        # The last argument is followed by a loop, so a list may have any length.
        spine = []
        while True:
            while type(term) is Cell and term.value is not None:
                term = term.value
            if type(term) is not tuple or id(term) in self._extents:
                break
            self._parts += 1
            if self._parts > MAX_PARTS:
                raise too_large()
            parts = [term[0]]
            for argument in term[1:-1]:
                while type(argument) is Cell and argument.value is not None:
                    argument = argument.value
                is_leaf = type(argument) is str or type(argument) is int
                parts.append(argument if is_leaf else self._resolved(argument, rename))
            spine.append(parts)
            term = term[-1]
        if rename is not None and type(term) is Cell:
            term = rename(term)
        while spine:
            term = (*spine.pop(), term)
        return term

    def frozen(self, term: Any) -> tuple[Any, dict[Cell, Var]]:
        """The frozen term, and its cells in order."""
        names: dict[Cell, Var] = {}
        return self.resolved(
            term, lambda cell: names.get(cell) or names.setdefault(cell, lettered(len(names)))
        ), names

    def pattern(self, frozen: Any) -> Any:
        return pattern(frozen, self._extents)

    def copied(self, term: Any, kept: tuple[Var, ...] = ()) -> Any:
        """The term with new cells, other than those that are `kept`."""
        cells = {cell: cell for cell in kept}
        return self.resolved(term, lambda cell: cells.get(cell) or cells.setdefault(cell, Cell()))

    def is_variant(self, term: Any, frozen: Any, names: dict[Cell, Var]) -> bool:
        """Whether a term would freeze to `frozen`. It stops at the first difference."""
        term = value_of(term)
        if type(term) is Cell:
            return names.setdefault(term, lettered(len(names))) is frozen
        if term is frozen or type(term) is not tuple or type(frozen) is not tuple:
            return term is frozen or (type(term) is not tuple and bool(term == frozen))
        if len(term) != len(frozen):
            return False
        for mine, theirs in zip(term, frozen, strict=True):  # noqa: SIM110  all() would use the C stack.
            if not self.is_variant(mine, theirs, names):
                return False
        return True

    def extent(self, frozen: Any) -> tuple[int, int, bool]:
        """The depth and size of a frozen term, and whether it is ground. Its ground parts are remembered."""
        if type(frozen) is not tuple:
            return 0, 0, type(frozen) is not Var
        depth, size, is_ground = 0, 1, True
        for part in frozen[1:]:
            if type(part) is tuple:
                if known := self._extents.get(id(part)):
                    levels, parts, _ = known
                else:
                    levels, parts, ground = self.extent(part)
                    if ground:
                        self._extents[id(part)] = levels, parts, part
                    else:
                        is_ground = False
                depth, size = max(depth, levels), size + parts
            elif type(part) is Var:
                is_ground = False
        return depth + 1, size, is_ground
