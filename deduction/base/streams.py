"""Lazy sequences, which may have no end."""

import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def at_most(items: Iterable[T], count: int | None) -> Iterator[T]:
    """The first `count` items, or all for None. Unlike `islice`, it takes a user's count of any size."""
    return islice(items, None if count is None else min(count, sys.maxsize))
