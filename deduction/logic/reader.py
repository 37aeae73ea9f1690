"""Prolog text as terms, read as SWI-Prolog reads them."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.logic.operators import DEFAULT, KINDS, Operator, Operators
from deduction.logic.terms import (
    MAX_DEPTH,
    NIL,
    Float,
    String,
    Term,
    Var,
    atom_named,
    depth,
    make_list,
    operands,
    split_list,
)
from deduction.logic.tokens import Source, Token, sentences

MAX_NESTING = 200
"""Brackets inside one another."""
MAX_CHAIN = 10_000
"""Operators in a row, such as the alternatives of one rule."""

DOUBLE_QUOTES: dict[Term, Callable[[str], Term]] = {
    "string": String,
    "atom": atom_named,
    "chars": make_list,
    "codes": lambda text: make_list(map(ord, text)),
}
"""What "text" is under each value of the flag."""

_CONTROL = frozenset({":-", "-->", ",", ";", "|"})
_STARTS = frozenset({"name", "variable", "constant", "(", "[", "{"})


class Read(NamedTuple):
    """A term as it was read, with the place of each of its parts."""

    term: Term
    place: Place
    source: Source
    offsets: dict[object, int]

    def place_of(self, part: Term) -> Place:
        """Where a part of `term` starts. Of equal atoms it finds the first; of anything else, `place`."""
        offset = self.offsets.get(_key(part))
        return self.place if offset is None else self.source.place(offset)

    def error(self, message: str, part: Term | None = None) -> DeductionError:
        """An error at a part of the term, or at its start."""
        return DeductionError(message, self.place if part is None else self.place_of(part))


def _key(part: Term) -> object:
    return id(part) if isinstance(part, tuple | int) else part


def read_terms(text: str, file: str = "<text>", operators: Operators = DEFAULT) -> Iterator[Read]:
    """The terms of a text. `op/3` and the flag `double_quotes` take effect, and are yielded too."""
    source = Source(text.removeprefix("\ufeff"), file)
    quotes: Term = "string"
    for tokens in sentences(source):
        if quotes != "string":
            tokens[:] = [
                (kind, DOUBLE_QUOTES[quotes](value.text) if isinstance(value, String) else value, start, end)
                for kind, value, start, end in tokens
            ]
        read = _Parser(source, tokens, operators).read()
        if tokens[-1][1] is None:
            raise source.error("the last clause has no full stop.", tokens[-1][2])
        if isinstance(read.term, tuple) and read.term[0] == ":-" and len(read.term) == 2:
            operators = declared_in(read, read.term[1], operators)
            for goal in operands(read.term[1], ","):
                match goal:
                    case ("set_prolog_flag", "double_quotes", value) if value in DOUBLE_QUOTES:
                        quotes = value
        yield read


def read_one(text: str, file: str = "<text>", operators: Operators = DEFAULT) -> Read:
    """The only term of a text, whose full stop may be left out."""
    source = Source(text, file)
    found = list(sentences(source))
    if len(found) != 1:
        raise source.error("expected exactly one term.", found[1][0][2] if found else 0)
    return _Parser(source, found[0], operators).read()


def read_term(text: str, file: str = "<text>", operators: Operators = DEFAULT) -> Term:
    """`read_one`, without the places."""
    return read_one(text, file, operators).term


def declared_in(read: Read, directive: Term, operators: Operators) -> Operators:
    """The operators after the `op/3` goals of a directive."""
    for goal in operands(directive, ","):
        match goal:
            case ("op", priority, kind, names):
                listed, tail = split_list(names)
                listed += [] if tail == NIL else [tail]
                atoms = [name for name in listed if isinstance(name, str) and name not in (",", "|")]
                valid = isinstance(priority, int) and 0 <= priority <= 1200 and kind in KINDS
                if not valid or len(atoms) != len(listed):
                    raise read.error(
                        "op/3 takes a priority from 0 to 1200, a type such as xfx, and names.", goal
                    )
                operators = operators.declare(priority, kind, *atoms)
    return operators


class _Parser:
    """Operator-precedence parsing of one term. Only brackets and prefix operators recurse."""

    def __init__(self, source: Source, tokens: list[Token], operators: Operators) -> None:
        self.source = source
        self.tokens = tokens
        self.operators = operators
        self.at = 0
        self.nesting = 0
        self.offsets: dict[object, int] = {}
        self.anonymous: Iterator[Var] | None = None

    def read(self) -> Read:
        term = self.term(1200, in_arguments=False)
        self.expect("end", "an operator or a full stop")
        read = Read(term, self.source.place(self.tokens[0][2]), self.source, self.offsets)
        if self.tokens[-1][3] - self.tokens[0][2] > MAX_DEPTH:
            _check_depth(read)
        return read

    def term(self, limit: int, in_arguments: bool) -> Term:
        self.nesting += 1
        start = self.tokens[self.at][2]
        if self.nesting > MAX_NESTING:
            raise LimitError(f"brackets may nest at most {MAX_NESTING} deep.", self.source.place(start))
        waiting: list[tuple[Term, str, Operator, int]] = []
        term, priority = self.primary(limit, in_arguments)
        for links in count():
            kind, name, offset, _ = self.tokens[self.at]
            operator = None
            if kind == "name" or (kind in ",|" and not in_arguments):
                operator = self.operators.infix.get(name)
                postfix = self.operators.postfix.get(name)
                if postfix and not (operator and self.tokens[self.at + 1][0] in _STARTS):
                    operator = postfix
            if operator and operator.priority > limit:
                operator = None
            while waiting and (operator is None or operator.priority > waiting[-1][2].right):
                left, functor, applied, start = waiting.pop()
                term, priority = self.placed((functor, left, term), start), applied.priority
            if operator is None:
                break
            if priority > operator.left:
                raise self.source.error(f"the priority of {name} clashes here. Add brackets.", offset)
            if links >= MAX_CHAIN:
                message = f"at most {MAX_CHAIN:,} operators may follow one another."
                raise LimitError(message, self.source.place(offset))
            self.at += 1
            if operator is postfix:
                term, priority = self.placed((name, term), start), operator.priority
            else:
                waiting.append((term, name, operator, start))
                start = self.tokens[self.at][2]
                term, priority = self.primary(operator.right, in_arguments)
        self.nesting -= 1
        return term

    def primary(self, limit: int, in_arguments: bool) -> tuple[Term, int]:
        kind, value, start, end = self.tokens[self.at]
        if kind not in _STARTS:
            raise self.unexpected("a term")
        self.at += 1
        if kind == "constant":
            return value, 0
        if kind == "variable":
            return self.placed(self.fresh_variable() if value == "_" else Var(value), start), 0
        if kind == "(":
            inner = self.term(1200, in_arguments=False)
            self.expect(")", 'an operator or ")"')
            return inner, 0
        if kind == "[" and not self.accept("]"):
            elements = self.arguments()
            tail = self.term(1200, in_arguments=True) if self.accept("|") else NIL
            self.expect("]", '",", "|" or "]"')
            if len(elements) > MAX_DEPTH:
                raise _too_deep(self.source.place(start))
            return self.placed(make_list(elements, tail), start), 0
        if kind == "{" and not self.accept("}"):
            inner = self.term(1200, in_arguments=False)
            self.expect("}", 'an operator or "}"')
            return self.placed(("{}", inner), start), 0
        if kind != "name":
            value, end = NIL if kind == "[" else "{}", self.tokens[self.at - 1][3]

        following, operand, next_start, _ = self.tokens[self.at]
        if following == "(" and next_start == end:
            self.at += 1
            args = self.arguments()
            self.expect(")", '"," or ")"')
            return self.placed((value, *args), start), 0
        if value == "-" and next_start == start + 1 and isinstance(operand, int | Float):
            self.at += 1
            return -operand if isinstance(operand, int) else Float(-operand.value), 0
        operator = self.operators.prefix.get(value)
        if operator and self.source.text[start] != "'" and self.operand_follows():
            inner = self.term(min(operator.right, limit), in_arguments)
            return self.placed((value, inner), start), min(operator.priority, limit)
        return self.placed(value, start), 0

    def arguments(self) -> list[Term]:
        found = [self.term(1200, in_arguments=True)]
        while self.accept(","):
            found.append(self.term(1200, in_arguments=True))
        return found

    def operand_follows(self) -> bool:
        """Whether a prefix operator has an operand, as in `- a`, or is a plain atom, as in `- = a`."""
        kind, name, start, end = self.tokens[self.at]
        if kind != "name":
            return kind in _STARTS
        after = self.tokens[self.at + 1]
        return (
            name not in self.operators.infix
            or name in self.operators.prefix
            or self.source.text[start] == "'"
            or after[0] not in _STARTS
            or (after[0] == "name" and after[1] == "/")
            or (after[0] == "(" and after[2] == end)
        )

    def fresh_variable(self) -> Var:
        if self.anonymous is None:
            taken = {name for kind, name, _, _ in self.tokens if kind == "variable"}
            self.anonymous = (Var(f"_{number}") for number in count(1) if f"_{number}" not in taken)
        return next(self.anonymous)

    def placed(self, term: Term, start: int) -> Term:
        self.offsets.setdefault(id(term) if isinstance(term, tuple) else term, start)
        return term

    def accept(self, kind: str) -> bool:
        if self.tokens[self.at][0] != kind:
            return False
        self.at += 1
        return True

    def expect(self, kind: str, wanted: str) -> None:
        if not self.accept(kind):
            raise self.unexpected(wanted)

    def unexpected(self, wanted: str) -> DeductionError:
        _, value, start, end = self.tokens[self.at]
        found = "the end of the text" if value is None else f'"{self.source.text[start:end][:40]}"'
        return self.source.error(f"expected {wanted}, but found {found}.", start)


def _check_depth(read: Read) -> None:
    """Limit the depth of each goal. The connectives between goals are only walked by loops."""
    pending = [(read.term, 0)]
    while pending:
        term, nesting = pending.pop()
        if isinstance(term, tuple) and len(term) == 3 and term[0] in _CONTROL and nesting < MAX_NESTING:
            pending += [(part, nesting + 1) for part in operands(term, term[0])]
        elif depth(term) > MAX_DEPTH:
            raise _too_deep(read.place_of(term))


def _too_deep(place: Place) -> LimitError:
    return LimitError(
        f"a term may be at most {MAX_DEPTH} levels deep, and each element of a list is a level. "
        "Write a long list as separate facts.",
        place,
    )
