"""A cost as `deduction analyze` prints it."""

from collections.abc import Sequence
from typing import Any

from deduction.analysis.cost import Cost, expression, order
from deduction.logic.clauses import Clause


def cost_table(cost: Cost) -> str:
    """A line for each clause, then the totals and the costliest clause."""
    rows = [("time", "space", "clause")]
    rows += [(str(each.time), order(each.space_degree), one_line(each.clause)) for each in cost.clauses]
    lines = [columns(rows), "", f"time:  {order(cost.time_degree)}, about {cost.time}"]
    lines.append(f"space: {order(cost.space_degree)}, about {cost.space}")
    if cost.costliest is not None:
        lines.append(f"costliest clause: {one_line(cost.costliest)}")
    return "\n".join(lines)


def cost_record(cost: Cost) -> dict[str, Any]:
    """The same facts as JSON values. The expressions are text that `sympy.sympify` reads."""
    return {
        "time_degree": cost.time_degree,
        "space_degree": cost.space_degree,
        "time": str(cost.time),
        "space": str(cost.space),
        "costliest": cost.costliest and one_line(cost.costliest),
        "clauses": [
            {
                "clause": one_line(each.clause),
                "time_degree": each.time_degree,
                "space_degree": each.space_degree,
                "time": str(each.time),
            }
            for each in cost.clauses
        ],
    }


def leading_terms(cost: Cost) -> tuple[str, str]:
    """The highest terms of time and of space."""
    return str(expression(cost.time_terms[:1])), str(expression(cost.space_terms[:1]))


def columns(rows: Sequence[Sequence[str]]) -> str:
    """Rows of text, aligned."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def one_line(clause: Clause) -> str:
    """A clause without line breaks."""
    return str(clause).replace("\n    ", " ")
