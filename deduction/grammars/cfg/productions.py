"""The rules of a context-free grammar."""

from typing import NamedTuple


class Terminal(NamedTuple):
    """A word in a right-hand side, where a plain string is a nonterminal."""

    text: str


Symbol = str | Terminal


class Production(NamedTuple):
    """`lhs -> rhs`. A grammar gives each a weight."""

    lhs: str
    rhs: tuple[Symbol, ...]

    def __str__(self) -> str:
        return " ".join([self.lhs, "->", *(s if isinstance(s, str) else repr(s.text) for s in self.rhs)])
