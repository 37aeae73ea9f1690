"""Operator tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

_PLACES = {
    "fx": "prefix",
    "fy": "prefix",
    "xfx": "infix",
    "xfy": "infix",
    "yfx": "infix",
    "xf": "postfix",
    "yf": "postfix",
}
KINDS = frozenset(_PLACES)


class Operator(NamedTuple):
    """An operator's priority, and the highest priority that each operand may have."""

    priority: int
    left: int
    right: int


@dataclass(frozen=True)
class Operators:
    """The operators in force, by name."""

    prefix: Mapping[str, Operator] = field(default_factory=dict)
    infix: Mapping[str, Operator] = field(default_factory=dict)
    postfix: Mapping[str, Operator] = field(default_factory=dict)

    def declare(self, priority: int, kind: str, *names: str) -> "Operators":
        """The table after `op(priority, kind, names)`. Priority 0 removes an operator."""
        operator = Operator(priority, priority - (kind[0] == "x"), priority - (kind[-1] == "x"))
        table = {**getattr(self, _PLACES[kind]), **dict.fromkeys(names, operator)}
        return replace(self, **{_PLACES[kind]: {name: op for name, op in table.items() if op.priority}})

    def __or__(self, other: "Operators") -> "Operators":
        return Operators(
            {**self.prefix, **other.prefix}, {**self.infix, **other.infix}, {**self.postfix, **other.postfix}
        )

    def __contains__(self, name: object) -> bool:
        return name in self.infix or name in self.prefix or name in self.postfix


def _table(rows: str) -> Operators:
    table = Operators()
    for row in rows.strip().splitlines():
        priority, kind, *names = row.split()
        table = table.declare(int(priority), kind, *names)
    return table


STANDARD = _table(r"""
    1200 xfx :- --> =>
    1200 fx  :- ?-
    1150 fx  dynamic discontiguous initialization meta_predicate module_transparent multifile public
    1150 fx  table thread_initialization thread_local volatile
    1105 xfy |
    1100 xfy ;
    1050 xfy -> *->
    1000 xfy ,
    900  fy  \+
    700  xfx < = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<
    600  xfy :
    500  yfx + - /\ \/
    400  yfx * / // mod rdiv << >> rem div xor
    200  xfx **
    200  xfy ^
    200  fy  - + \
""")
"""The operators that SWI-Prolog starts with."""

WEIGHT_OPERATOR = (700, "xfx", "::")
DEFAULT = STANDARD.declare(*WEIGHT_OPERATOR)
"""What the reader starts with: the standard operators, and `::` for weights."""
