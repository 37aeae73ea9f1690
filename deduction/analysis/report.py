"""A cost as `deduction analyze` prints it."""

from typing import Any

from deduction.analysis.cost import Cost, order
from deduction.logic.clauses import Clause


def cost_table(cost: Cost) -> str:
    """A line for each clause, then the totals and the costliest clause."""
    rows = [("time", "space", "clause")]
    rows += [(str(each.time), order(each.space_degree), _one_line(each.clause)) for each in cost.clauses]
    time, space = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [f"{row[0]:{time}}  {row[1]:{space}}  {row[2]}" for row in rows]
    lines += ["", f"time:  {order(cost.time_degree)}, about {cost.time}"]
    lines.append(f"space: {order(cost.space_degree)}, about {cost.space}")
    if cost.costliest is not None:
        lines.append(f"costliest clause: {_one_line(cost.costliest)}")
    return "\n".join(lines)


def cost_record(cost: Cost) -> dict[str, Any]:
    """The same facts as JSON values. The expressions are text that `sympy.sympify` reads."""
    return {
        "time_degree": cost.time_degree,
        "space_degree": cost.space_degree,
        "time": str(cost.time),
        "space": str(cost.space),
        "costliest": cost.costliest and _one_line(cost.costliest),
        "clauses": [
            {
                "clause": _one_line(each.clause),
                "time_degree": each.time_degree,
                "space_degree": each.space_degree,
                "time": str(each.time),
            }
            for each in cost.clauses
        ],
    }


def _one_line(clause: Clause) -> str:
    return str(clause).replace("\n    ", " ")
