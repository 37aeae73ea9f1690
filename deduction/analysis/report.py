"""A cost as `deduction analyze` prints it."""

from collections.abc import Sequence
from typing import Any

from deduction.analysis.cost import Cost, expression
from deduction.logic.clauses import Clause


def cost_table(cost: Cost) -> str:
    """A line for each clause, then the totals and the costliest clause."""
    rows = [("time", "space", "clause")]
    for each in cost.clauses:
        time, space = (
            cost.by_sort([(each.clause, count)]) for count in (each.instance_count, each.item_count)
        )
        rows.append((str(time.expression), space.order, one_line(each.clause)))
    lines = [columns(rows), ""]
    for title, whole in (("time: ", cost.time_by_sort), ("space:", cost.space_by_sort)):
        lines.append(f"{title} {whole.order}, about {whole.expression}")
    if len(cost.sorts) > 1:
        lines += [
            f"{letter} counts the values in {', '.join(where) or 'a range'}"
            for letter, where in cost.sorts.items()
        ]
        lines.append(
            f"with one size for all: time degree {cost.time_degree}, space degree {cost.space_degree}"
        )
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
        "sorts": cost.sorts,
        "time_by_sort": str(cost.time_by_sort.expression),
        "space_by_sort": str(cost.space_by_sort.expression),
        "time_order": cost.time_by_sort.order,
        "space_order": cost.space_by_sort.order,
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
