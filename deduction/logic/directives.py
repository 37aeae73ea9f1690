"""The directives of a file: what they declare, and which are passed over. None is executed."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from deduction.logic.builtins import BUILTINS
from deduction.logic.reader import DOUBLE_QUOTES, Read
from deduction.logic.terms import CONS, NIL, Predicate, Term, Var, arguments, operands, predicate_of
from deduction.logic.writer import write_term

INDEX = "index"
"""The mode of an argument that tells the answers of a table apart."""

# Directives that matter only to the reader, or to SWI-Prolog.
_PASSED_OVER = frozenset(
    "op discontiguous use_module module encoding multifile meta_predicate style_check public".split()  # noqa: SIM905
)
_PASSED_OVER |= {"set_prolog_stack", "autoload"}
_LOADING = frozenset({"include", "consult", "ensure_loaded", "load_files", CONS})
_HARMLESS_FLAGS = frozenset({"verbose", "optimise", "stack_limit", "table_space", "encoding"})


@dataclass
class Declarations:
    """What the directives of one text have declared so far."""

    inputs: list[Predicate] = field(default_factory=list)
    tabled: set[Predicate] = field(default_factory=set)
    moded: list[Term] = field(default_factory=list)
    at_start: list[tuple[Read, Term]] = field(default_factory=list)
    """The goals that SWI-Prolog would run once the file is loaded."""
    commands: list[tuple[Read, Term]] = field(default_factory=list)
    """The directives that declare nothing known, such as `:- main.` or `?- path(a, X).`"""

    def add(self, read: Read, directive: Term) -> None:
        match directive:
            case ("dynamic", listed) | ("dynamic", listed, _):
                self.inputs += [_indicator(read, term) for term in _listed(listed)]
            case ("table", listed):
                for term in _listed(listed):
                    self._table(read, term)
            case ("initialization", goal) | ("initialization", goal, _):
                self.at_start.append((read, goal))
            case ("ensure_loaded", ("library", _)):
                pass
            case ("set_prolog_flag", "double_quotes", value) if value in DOUBLE_QUOTES:
                pass
            case ("set_prolog_flag", flag, _) if flag in _HARMLESS_FLAGS:
                pass
            case (name, _, *_) if name in _LOADING:
                raise read.error(
                    f"{write_term(directive)[:60]} is not supported: a file loads no other. Remove this "
                    "directive, and give both files.",
                    directive,
                )
            case _ if predicate_of(directive).name not in _PASSED_OVER:
                self.commands.append((read, directive))

    def _table(self, read: Read, term: Term) -> None:
        if predicate_of(term) in (("/", 2), ("//", 2)):
            self.tabled.add(_indicator(read, term))
            return
        modes = [_mode(read, term, argument) for argument in arguments(term)]
        self.tabled.add(predicate_of(term))
        if any(mode != INDEX for mode in modes):
            self.moded.append((predicate_of(term).name, *modes))


def _listed(term: Term) -> Iterator[Term]:
    """The elements of a list, or of terms joined by commas, without options such as `as incremental`."""
    for part in operands(term, ","):
        match part:
            case ("as", inner, _) | (":", str(), inner):
                yield from _listed(inner)
            case (name, first, rest) if name == CONS:
                yield from _listed(first)
                yield from _listed(rest)
            case _ if part != NIL:
                yield part


def _mode(read: Read, table: Term, mode: Term) -> Term:
    match mode:
        case Var() | "index" | "+":
            return INDEX
        case "min" | "max":
            return mode
        case ("lattice", (str() as name) | ("/", str() as name, 3) | (str() as name, Var(), Var(), Var())):
            return "lattice", ("/", name, 3)
    raise read.error(
        f"the mode {write_term(mode)[:40]} is not supported. The modes of a table are min, max and "
        "lattice(Name/3), whose results do not depend on the order of the answers.",
        table,
    )


def _indicator(read: Read, term: Term) -> Predicate:
    match term:
        case (("/" | "//") as slash, str() as name, int() as arity) if 0 <= arity <= 1024:
            predicate = Predicate(name, arity + 2 * (slash == "//"))
            if predicate in BUILTINS:
                raise read.error(f"{predicate} is built in and cannot be declared.", term)
            return predicate
    raise read.error(f"expected a name and an arity, such as arc/2, not {write_term(term)[:40]}.", term)
