"""Writes the Python that builds and takes apart terms.

No text of a program ever enters the source. Atoms, numbers and tables are parameters with made-up
names, so a word cannot inject code, and rules of one shape share one compiled function.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import count
from typing import Any

from deduction.logic.terms import Term, Var, is_ground, variables

Step = Callable[..., Any]
"""A generated function of an item."""

_MAX_LOOPS = 16
"""Python refuses more than 20 nested loops, so a longer join goes on in another function."""


def key_text(names: list[str]) -> str:
    """The source of a key. One of a single part is that part, which spares a tuple."""
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


class Source:
    """The text of one function of an item, and the values that it is closed over."""

    def __init__(self) -> None:
        self.parameters: list[object] = []
        self.names: dict[Var, str] = {}
        """The local that holds each variable that is bound so far."""
        self._locals = ["item"]
        self._lines = ["    def step(item, most=0):", "        nonlocal fuel"]
        self._loops = self._blocks = 0
        self._numbers = count()
        self._loop_start = 0
        self.varying: list[Var] = []
        """The variables that the innermost loop binds."""

    def parameter(self, value: object) -> str:
        self.parameters.append(value)
        return f"p{len(self.parameters) - 1}"

    def local(self, variable: Var | None = None) -> str:
        """A new local, which from here on holds `variable`."""
        name = f"v{next(self._numbers)}"
        if not self._blocks:
            self._locals.append(name)
        if variable is not None:
            self._bind(variable, name)
        return name

    def _bind(self, variable: Var, name: str) -> None:
        self.names[variable] = name
        self.varying.append(variable)

    def line(self, text: str) -> None:
        self._lines.append("    " * (2 + self._loops + self._blocks) + text)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        """Lines under a condition. They may not start a loop."""
        self.line(header)
        self._blocks += 1
        yield
        self._blocks -= 1

    def assign(self, expression: str) -> str:
        name = self.local()
        self.line(f"{name} = {expression}")
        return name

    def give_up_if(self, condition: str) -> None:
        self.line(f"if {condition}: {'continue' if self._loops else 'return'}")

    @property
    def has_looped(self) -> bool:
        return self._loop_start > 0

    def before_loop(self, expression: str) -> str:
        """As `assign`, but once for all the turns of the innermost loop."""
        name = self.local()
        self._lines.insert(self._loop_start, "    " * (1 + self._loops) + f"{name} = {expression}")
        self._loop_start += 1
        return name

    def split(self, atom: Term) -> tuple[str, str] | None:
        """Keys for the variables of an atom that the innermost loop does not bind, and that it does."""
        inner = [self.names[v] for v in variables(atom) if v in self.varying]
        outer = [self.names[v] for v in variables(atom) if v not in self.varying]
        return (key_text(outer), key_text(inner)) if self._loops and inner and outer else None

    def loop(self, outputs: list[Var], iterable: str) -> str:
        """Loop over tuples of the values of the outputs and one more, for which a new local is returned."""
        self.varying, self._loop_start = [], len(self._lines)
        targets = [*map(self.local, outputs), self.local()]
        self.line(f"for {', '.join(targets)} in {iterable}:")
        self._loops += 1
        if self._loops == _MAX_LOOPS:
            call = f"rest{next(self._numbers)}({', '.join(self._locals)})"
            self.line(call)
            self._lines += [f"    def {call}:", "        nonlocal fuel"]
            self._loops = 0
        return targets[-1]

    def is_bound(self, term: Term) -> bool:
        return all(variable in self.names for variable in variables(term))

    def build(self, term: Term) -> str:
        """A name for the value of a term whose variables are bound."""
        if isinstance(term, Var):
            return self.names[term] if term in self.names else self.parameter(term)
        if not isinstance(term, tuple) or is_ground(term):
            return self.parameter(term)
        names = []
        for part in term:
            names.append(self.build(part))
        return self.assign(f"({', '.join(names)})")

    def match(self, pattern: Term, value: str) -> None:
        """Bind the free variables of a pattern to the parts of a value, or give up."""
        pending = [(pattern, value)]
        while pending:
            pattern, value = pending.pop()
            if self.is_bound(pattern):
                self.give_up_if(f"{value} != {self.build(pattern)}")
            elif isinstance(pattern, Var):
                self._bind(pattern, value)
            elif isinstance(pattern, tuple):
                functor = self.parameter(pattern[0])
                self.give_up_if(
                    f"type({value}) is not tuple or len({value}) != {len(pattern)} or {value}[0] != {functor}"
                )
                pending += reversed(self._unpack(pattern, value))

    def match_item(self, atom: Term) -> None:
        """As `match`, on the argument of the function, which is known to have the right predicate."""
        if isinstance(atom, tuple):
            for argument, name in self._unpack(atom, "item.term"):
                self.match(argument, name)

    def _unpack(self, pattern: tuple[Any, ...], value: str) -> list[tuple[Term, str]]:
        named = [(argument, self.local()) for argument in pattern[1:]]
        self.line(f"_, {', '.join(name for _, name in named)} = {value}")
        return named

    def compiled(self, fuel: int = 0) -> Callable[..., Step]:
        """A function from the values of the parameters to the function that was written."""
        parameters = ", ".join(f"p{number}" for number in range(len(self.parameters)))
        lines = [f"def link({parameters}):", f"    fuel = {fuel}", *self._lines, "    return step"]
        return _compile("\n".join(lines))


@lru_cache(maxsize=4096)
def _compile(text: str) -> Callable[..., Step]:
    namespace: dict[str, Any] = {}
    exec(compile(text, "<generated join>", "exec"), namespace)
    link: Callable[..., Step] = namespace["link"]
    return link
