"""The limit on the memory that compiled code may fill."""

import os
import re

from deduction.base.errors import DeductionError

DEFAULT_MEMORY_LIMIT = 4 << 30


def memory_limit() -> int:
    """The bytes that the tables of one call may take, over all its threads: $DEDUCTION_MEMORY_LIMIT."""
    text = os.environ.get("DEDUCTION_MEMORY_LIMIT")
    if not text:
        return DEFAULT_MEMORY_LIMIT
    if not (match := re.fullmatch(r"(\d{1,18}(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", text.strip().upper())):
        raise DeductionError(f"DEDUCTION_MEMORY_LIMIT is {text!r}. Set it to a size such as 500M or 16G.")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
