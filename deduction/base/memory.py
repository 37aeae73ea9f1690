"""The limit on the memory that one call may fill, and what the system says of its own."""

import mmap
import os
import re
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from deduction.base.errors import DeductionError

DEFAULT_MEMORY_LIMIT = 4 << 30
_SHARE = 3
"""By default, the tables of all processes together take at most a third of the machine."""
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def memory_limit(processes: int = 1) -> int:
    """The bytes that the tables of one call may take, over all its threads: $DEDUCTION_MEMORY_LIMIT.

    The default is lower on a small machine, or if several `processes` work side by side.
    """
    text = os.environ.get("DEDUCTION_MEMORY_LIMIT")
    if not text:
        return min(DEFAULT_MEMORY_LIMIT, machine_memory() // (_SHARE * processes))
    if not (match := re.fullmatch(r"(\d{1,18}(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", text.strip().upper())):
        raise DeductionError(f"DEDUCTION_MEMORY_LIMIT is {text!r}. Set it to a size such as 500M or 16G.")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


@cache
def machine_memory() -> int:
    """The bytes of the machine, or of the container that this runs in. Very many if neither is known."""
    sizes = [sys.maxsize]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE)
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            sizes.append(int(Path(path).read_bytes()))
    return min(size for size in sizes if size > 0)


def process_memory() -> int:
    """The bytes that this process holds. On macOS it is the most that it has held, and on Windows 0."""
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with suppress(OSError), open("/proc/self/statm", "rb", buffering=0) as pages:
        return int(pages.read().split()[1]) * mmap.PAGESIZE
    return 0
