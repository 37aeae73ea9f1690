"""The small pieces of a grammar file: names, lists, labels and paths. A mistake gets its place."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from deduction.base.errors import DeductionError, suggestion
from deduction.grammars.xdg.lexicon import DELETED, ROOT, Dimension, Path, Step
from deduction.logic.operators import DEFAULT
from deduction.logic.reader import Read
from deduction.logic.terms import CONS, NIL, String, Term, operands, split_list
from deduction.logic.writer import write_term

OPERATORS = DEFAULT.declare(200, "xf", "!", "?", "*")


@dataclass(frozen=True)
class Notation:
    """One clause of the file, and the dimensions that the file declares."""

    read: Read
    dimensions: Mapping[str, Dimension]

    def expected(self, wanted: str, found: Term) -> DeductionError:
        return self.read.error(f"expected {wanted}, but found {write_term(found)[:60]}.", found)

    def name(self, term: Term, wanted: str) -> str:
        text = term.text if isinstance(term, String) else str(term) if isinstance(term, str | int) else ""
        if not text or term == NIL or any(character in text for character in "\t\r\n"):
            raise self.expected(f"{wanted}, in quotes if it starts with a capital", term)
        return text

    def known(self, term: Term, names: Collection[str], kind: str) -> str:
        name = self.name(term, kind)
        if name not in names:
            listed = f" Declared are: {', '.join(names)}." if names else ""
            raise self.read.error(f"{name} is not {kind}.{suggestion(name, names) or listed}", term)
        return name

    def elements(self, term: Term) -> list[Term]:
        """The elements of a list. Any other term stands for the list of itself."""
        if term != NIL and not (isinstance(term, tuple) and term[0] == CONS):
            return [term]
        listed, tail = split_list(term)
        if tail != NIL:
            raise self.expected("a list without a tail", term)
        return listed

    def pairs(self, term: Term, operator: str, example: str) -> Iterator[tuple[Term, Term]]:
        for element in self.elements(term):
            if not (isinstance(element, tuple) and len(element) == 3 and element[0] == operator):
                raise self.expected(f"something like {example}", element)
            yield element[1], element[2]

    def dimension(self, term: Term) -> str:
        return self.known(term, self.dimensions, "a dimension")

    def label(self, term: Term, dimension: str, *, incoming: bool = False) -> str:
        labels = (*self.dimensions[dimension].labels, *((ROOT, DELETED) if incoming else ()))
        return self.known(term, labels, f"a label of {dimension}")

    def path(self, term: Term, dimension: str) -> Path:
        """`self`, or steps `Label` and `up(Label)` joined by `/`; `Dimension: Path` walks elsewhere."""
        match term:
            case "self":
                return ()
            case (":", other, rest):
                dimension, term = self.dimension(other), rest
        return tuple(self._step(step, dimension) for step in operands(term, "/"))

    def _step(self, term: Term, dimension: str) -> Step:
        match term:
            case ("up", label):
                return Step("up", dimension, self.label(label, dimension))
        return Step("down", dimension, self.label(term, dimension))

    def order(self, term: Term, dimension: str) -> tuple[Path, ...]:
        fields = tuple(self.path(element, dimension) for element in self.elements(term))
        if len(set(fields)) < len(fields):
            raise self.read.error("this order names a field twice.", term)
        return fields
