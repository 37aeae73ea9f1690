"""The memory of large arrays of cells.

Much of a run's time would go to the system's clearing of fresh pages. So a large array lies at the start of
a far larger mapping, where it grows without moving, and a mapping that is no longer used serves a later run.
"""

import mmap
import weakref
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.int32]

_LARGE = 1 << 18
"""The cells from which an array gets a mapping."""
_LEAST_MAPPED = 1 << 24
_SPARE = 1 << 26
"""The most cells, in pages that have been touched, that are kept for later runs: 256 MiB."""
_SLACK = 8
"""An array takes no spare mapping of which more than so many times its size has been touched."""


class _Block:
    def __init__(self, room: int) -> None:
        self.room, self.touched = room, 0
        try:
            private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
            self.memory = mmap.mmap(-1, 4 * room, **private)
        except OSError:
            raise MemoryError from None
        with suppress(AttributeError, OSError):
            self.memory.madvise(mmap.MADV_HUGEPAGE)


_spare: list[_Block] = []
_blocks: dict[int, _Block] = {}
"""Those in use, by the identity of the array that spans each."""


def enlarged(cells: Cells, used: int, room: int) -> Cells:
    """An array of `room` cells that starts with the first `used` of these."""
    if room < _LARGE:
        larger = np.empty(room, np.int32)
    else:
        block = _blocks.get(id(cells.base))
        other = None if block and block.touched >= room else _take_spare(room)
        if other is None and block and block.room >= room and cells.base is not None:
            block.touched = max(block.touched, room)
            return cells.base[:room]
        block = other or _Block(max(_LEAST_MAPPED, 2 * room))
        block.touched = max(block.touched, room)
        whole = np.frombuffer(block.memory, np.int32)
        _blocks[id(whole)] = block
        weakref.finalize(whole, _release, id(whole)).atexit = False
        larger = whole[:room]
    if used:
        larger[:used] = cells[:used]
    return larger


def _take_spare(room: int) -> _Block | None:
    fitting = [block for block in list(_spare) if room <= block.touched <= _SLACK * room]
    for block in sorted(fitting, key=lambda block: block.touched):
        # Another thread may have taken it.
        with suppress(ValueError):
            _spare.remove(block)
            return block
    return None


def _release(identity: int) -> None:
    """The oldest spare mappings make way."""
    block = _blocks.pop(identity)
    if block.touched <= _SPARE // 8:
        _spare.append(block)
    with suppress(IndexError):
        while sum([block.touched for block in list(_spare)]) > _SPARE:
            del _spare[0]
