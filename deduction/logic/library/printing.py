"""Terms to text and back, as SWI-Prolog spells them: `format/3`, `term_to_atom/2` and `term_string/2`."""

import re
from collections.abc import Callable
from functools import partial

from deduction.base.errors import DeductionError
from deduction.logic.builtins import calculate
from deduction.logic.library.text import Rows, any_text, integer, joined, text_of, wrong
from deduction.logic.operators import STANDARD, Operators
from deduction.logic.reader import read_term
from deduction.logic.terms import (
    CONS,
    NIL,
    Cell,
    Float,
    Predicate,
    String,
    Term,
    Var,
    atom_named,
    split_list,
    variables,
)
from deduction.logic.unification import substitute
from deduction.logic.writer import write_term

_ARGUMENT = 999
_PLAIN_OPERATORS = frozenset({"+", "-", "*", "/", ":", "=", "<", ">", "^", ","})
"""Those that SWI-Prolog writes without spaces."""
_DIRECTIVE = re.compile(r"~([0-9]{0,2})(.?)", re.DOTALL)


def printing_primitives(operators: Operators) -> dict[Predicate, Callable[..., Rows]]:
    """The predicates, for a program that has these operators."""
    return {
        Predicate("format", 3): partial(_format, operators),
        Predicate("term_to_atom", 2): partial(_term_to_text, operators, atom_named),
        Predicate("term_string", 2): partial(_term_to_text, operators, String),
    }


def _printed(term: Term, operators: Operators, *, quoted: bool) -> str:
    """What `writeq/1` or `write/1` prints. A term whose spacing follows subtler rules is refused."""

    def refusal(part: Term) -> DeductionError:
        return DeductionError(
            f"{write_term(part)[:40]} cannot be made into text. That takes a ground term, with no operators "
            f"but {' '.join(sorted(_PLAIN_OPERATORS))} between words, numbers and compound terms."
        )

    def constant(part: Term) -> str:
        if part == NIL:
            return "[]"
        text = text_of(part)
        if not quoted or isinstance(part, int | Float):
            return text
        if isinstance(part, str) and text.isidentifier() and text[0].islower():
            return text
        if not (text.isascii() and text.isprintable()):
            raise refusal(part)
        return write_term(part)

    def operand(part: Term, priority: int) -> str:
        text = written(part, priority)
        if not re.fullmatch(r"""[\w(\['"](.*[\w)\]'"])?""", text, re.DOTALL) or part in operators:
            raise refusal(part)
        return text

    def written(part: Term, priority: int) -> str:
        if isinstance(part, Var):
            raise refusal(part)
        if not isinstance(part, tuple):
            return constant(part)
        name, *args = part
        if name == CONS and len(args) == 2:
            items, tail = split_list(part)
            listed = ",".join([written(item, _ARGUMENT) for item in items])
            return f"[{listed}]" if tail == NIL else f"[{listed}|{written(tail, _ARGUMENT)}]"
        if name in _PLAIN_OPERATORS and len(args) == 2 and (operator := operators.infix.get(name)):
            if operator != STANDARD.infix[name]:
                raise refusal(part)
            text = operand(args[0], operator.left) + name + operand(args[1], operator.right)
            return f"({text})" if operator.priority > priority else text
        if name in operators or name in ("{}", "$VAR"):
            raise refusal(part)
        return f"{constant(name)}({','.join([written(argument, _ARGUMENT) for argument in args])})"

    return joined([written(term, 1200)])


def _term_to_text(operators: Operators, make: Callable[[str], Term], term: Term, text: Term) -> Rows:
    if isinstance(text, Var):
        return [(None, make(_printed(term, operators, quoted=True)))]
    try:
        read = read_term(text_of(text), operators=operators)
    except DeductionError:
        raise wrong("the text of one term", text) from None
    return [(substitute(read, {variable: Cell() for variable in variables(read)}), None)]


def _format(operators: Operators, sink: Term, template: Term, values: Term) -> Rows:
    """Only into `atom(A)` or `string(S)`, and without columns."""
    if not (isinstance(sink, tuple) and len(sink) == 2 and sink[0] in ("atom", "string")):
        raise DeductionError("a program prints nothing, so it can only format into atom(A) or string(S).")
    listed, tail = split_list(values)
    pending = listed[::-1] if tail == NIL else [values]

    def filled(found: re.Match[str]) -> str:
        match found.groups():
            case "", "n":
                return "\n"
            case "", "~":
                return "~"
            case "", ("w" | "q") as letter if pending:
                return _printed(pending.pop(), operators, quoted=letter == "q")
            case "", "a" if pending:
                return text_of(pending.pop())
            case "", "s" if pending:
                return any_text(pending.pop())
            case "", "d" if pending:
                return text_of(integer(pending.pop()))
            case digits, "f" if pending:
                return _fixed_point(pending.pop(), int(digits or 6))
        raise DeductionError("it takes ~n, ~~, and ~w, ~q, ~a, ~s, ~d and ~2f with an argument for each.")

    text = joined([_DIRECTIVE.sub(filled, any_text(template))])
    if pending:
        raise DeductionError("there are more arguments than the format takes.")
    return [((sink[0], atom_named(text) if sink[0] == "atom" else String(text)), None, None)]


def _fixed_point(term: Term, digits: int) -> str:
    number = calculate(term)
    if isinstance(number, int):
        return f"{number}.{'0' * digits}".removesuffix(".")
    return f"{number:.{digits}f}"
