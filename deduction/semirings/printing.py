"""The value of an item as text, and as what JSON can hold."""

import json
from math import inf, isfinite
from typing import Any

from deduction.semirings.structured import Packed


def value_text(value: Any) -> str:
    """A value as a report prints it: `true`, `infinity`, a float to 12 digits, a tuple as a list."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return {inf: "infinity", -inf: "-infinity"}.get(value) or f"{value + 0.0:.12g}"
    return f"[{', '.join(map(value_text, value))}]" if isinstance(value, tuple) else str(value)


def value_json(value: Any) -> Any:
    """JSON has no infinity. It is a string that both Python's `float` and JavaScript's `Number` read."""
    if isinstance(value, float) and not isfinite(value):
        return json.dumps(value)
    if isinstance(value, Packed):
        return {"proofs": value.count}
    return list(map(value_json, value)) if isinstance(value, tuple) else value
