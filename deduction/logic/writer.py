"""Terms, clauses and programs as Prolog text that reads back, here and in SWI-Prolog."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count, groupby
from typing import TYPE_CHECKING

from deduction.logic.operators import STANDARD, WEIGHT_OPERATOR, Operators
from deduction.logic.terms import (
    BRACKETS,
    CONS,
    NIL,
    Float,
    Predicate,
    String,
    Term,
    Var,
    compound,
    split_list,
    subterms,
)
from deduction.logic.unification import substitute

if TYPE_CHECKING:
    from deduction.logic.clause_sets import ClauseSet
    from deduction.logic.clauses import Clause

WIDTH = 100
_ALIGNED_HEAD = 32
_ARGUMENT = 998  # just below 999, the comma's left operand, where an operator atom needs brackets

_BARE = re.compile(r"[a-z][A-Za-z0-9_]*|(?!/\*|\.\Z)[-+*/\\^<>=~:.?@#&$]+|\[\]|\{\}|!|;")
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_TIGHT = frozenset({"/", ":", "^"})
# Operators in some versions of SWI-Prolog only: never written as operators, always bracketed as operands.
_RESERVED = frozenset({"$", ":=", "==>", "tnot", "divmod", "tdiv", "."})


def write_term(term: Term, priority: int = 1200, operators: Operators = STANDARD) -> str:
    """The text of a term, in brackets if its operator binds less tightly than `priority`."""
    if isinstance(term, Var):
        return term.name
    if isinstance(term, str):
        is_operand = priority not in (_ARGUMENT, 1200) and (term in operators or term in _RESERVED)
        return f"({write_atom(term)})" if is_operand else write_atom(term)
    if isinstance(term, String):
        return _quoted(term.text, '"')
    if isinstance(term, Float):
        return write_number(term.value)
    if not isinstance(term, tuple):
        return str(term)

    name, *args = term
    if len(args) == 2 and (operator := operators.infix.get(name)) and name != "|":
        left = write_term(args[0], operator.left, operators)
        right = write_term(args[1], operator.right, operators)
        if name == ",":
            text = f"{left}, {right}"
        elif name in _TIGHT and left[-1].isalnum() and right[0].isalnum():
            text = left + name + right
        else:
            text = f"{left} {write_atom(name)} {right}"
        return f"({text})" if operator.priority > priority else text
    if len(args) == 1 and name == "{}":
        return "{" + write_term(args[0], 1200, operators) + "}"
    if len(args) == 1 and name == "\\+" and priority >= 900 and isinstance(args[0], tuple):
        return "\\+ " + write_term(args[0], 900, operators)
    if len(args) == 1 and name == "-" and isinstance(args[0], Var) and priority >= 200:
        return "-" + args[0].name

    opening, closing = write_atom(name) + "(", ")"
    if name == CONS and len(args) == 2:
        args, tail = split_list(term)
        opening, closing = "[", "]" if tail == NIL else f"|{write_term(tail, _ARGUMENT, operators)}]"
    written = []
    for argument in args:
        written.append(write_term(argument, _ARGUMENT, operators))
    return opening + ", ".join(written) + closing


def plain_text(term: Term) -> str:
    """An atom or a string without its quotes; any other term as it is written."""
    return term if isinstance(term, str) else term.text if isinstance(term, String) else write_term(term)


def write_atom(name: str) -> str:
    """An atom, in quotes unless it is a plain ASCII word or symbol."""
    return name if _BARE.fullmatch(name) and name != BRACKETS else _quoted(name, "'")


def write_number(number: float) -> str:
    """An integer or a float."""
    if isinstance(number, int):
        return str(number)
    if math.isinf(number):
        return "1.0Inf" if number > 0 else "-1.0Inf"
    mantissa, mark, exponent = repr(float(number)).partition("e")
    return mantissa + ("" if "." in mantissa else ".0") + mark + exponent


def _quoted(text: str, quote: str) -> str:
    escapes = _ESCAPES | {quote: "\\" + quote}
    letters = (escapes.get(c) or (c if c.isprintable() else _escaped(ord(c))) for c in text)
    return quote + "".join(letters) + quote


def _escaped(code: int) -> str:
    # SWI-Prolog 9.0 refuses \xD8000\, whose first four digits it takes for a surrogate.
    return f"\\U{code:08X}" if code > 0xFFFF else f"\\x{code:X}\\"


def write_clause(clause: "Clause", head_width: int = 0) -> str:
    """One clause with its full stop. A variable that occurs once is written with an underscore."""
    head, body = _parts(clause)
    return _joined(head, body, head_width)


def _parts(clause: "Clause") -> tuple[str, list[str]]:
    names = _variable_names(clause)
    head = write_term(substitute(clause.head, names), 699)
    if clause.weight is not None:
        head = f"{write_number(clause.weight)} :: {head}"
    return head, [write_term(substitute(atom, names), 999) for atom in clause.body]


def _joined(head: str, body: list[str], head_width: int) -> str:
    text = f"{head.ljust(head_width)} :- {', '.join(body)}" if body else head
    if len(text) >= WIDTH and body:
        text = f"{head} :-\n    " + ",\n    ".join(body)
    return text + (" ." if text[-1] in "-+*/\\^<>=~:.?@#&$" else ".")


def _variable_names(clause: "Clause") -> dict[Var, Term]:
    """A renaming under which SWI-Prolog has no warning about singletons."""
    uses = Counter(term for term in subterms(clause.head, *clause.body) if isinstance(term, Var))
    taken = {variable.name for variable in uses}
    names: dict[Var, Term] = {}
    for variable, number in uses.items():
        stem = variable.name.lstrip("_")
        stem = stem if stem[:1].isupper() else ""
        if number == 1:
            free = stem and (variable.name == f"_{stem}" or f"_{stem}" not in taken)
            name = f"_{stem}" if free else "_"
        elif variable.name != stem:
            name = next(name for name in _numbered(stem or "X") if name not in taken)
        else:
            continue
        taken.add(name)
        names[variable] = Var(name)
    return names


def _numbered(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem}{number}" for number in count(1))


def write_clauses(clauses: Iterable["Clause"]) -> str:
    """Clauses, one to a line where they fit, with `:-` aligned."""
    parts = [_parts(clause) for clause in clauses]
    width = max((len(head) for head, body in parts if body and len(head) <= _ALIGNED_HEAD), default=0)
    return "".join(_joined(head, body, width) + "\n" for head, body in parts)


def write_program(program: "ClauseSet") -> str:
    """A whole file: the declarations, then the clauses in their order."""
    lines = []
    runs = Counter(
        Predicate("::", 2) if weighted else predicate
        for (predicate, weighted), _ in groupby(
            program.clauses, lambda c: (c.predicate, c.weight is not None)
        )
    )
    if any(clause.weight is not None for clause in program.clauses):
        lines.append(":- op({}, {}, {}).\n".format(*WEIGHT_OPERATOR))
    if program.inputs:
        lines.append(_declaration("dynamic", program.inputs))
    # Only a construct can tell whether a predicate is tabled.
    if not program.is_definite and (tabled := sorted(program.tabled - program.modes.keys())):
        lines.append(_declaration("table", tabled))
    for name, *modes in (table for table in program.moded if isinstance(table, tuple)):
        pattern = compound(name, [Var("_") if mode == "index" else mode for mode in modes])
        lines.append(f":- table {write_term(pattern, 999)}.\n")
    if scattered := [predicate for predicate, number in runs.items() if number > 1]:
        lines.append(_declaration("discontiguous", scattered))
    if optional := [predicate for predicate in program.inputs if predicate in program.optional]:
        lines.append("\n% Optional: weighs one everywhere, unless facts are supplied in its place.\n")
        lines += [write_term(compound(name, [Var("_")] * arity), 999) + ".\n" for name, arity in optional]
    return "".join(lines) + ("\n" if lines and program.clauses else "") + write_clauses(program.clauses)


def _declaration(directive: str, predicates: Iterable[Predicate]) -> str:
    indicators = (
        f"{write_atom(name)}/{arity}"
        if name.isidentifier() and name not in STANDARD
        else f"({write_atom(name)})/{arity}"
        for name, arity in predicates
    )
    return f":- {directive} {', '.join(indicators)}.\n"
