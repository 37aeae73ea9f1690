"""The model file: safetensors, with all that is not an array as JSON in its metadata."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import safetensors.numpy
from safetensors import SafetensorError

from deduction.base.errors import DeductionError, Place

State = Mapping[str, Any]
"""JSON values and NumPy arrays, nested in any way."""

FORMAT_VERSION = 2
"""Since version 2 the tokenizer has a sentence splitter, and words are learned in plain spelling."""

# One entry holds everything, because safetensors writes several in an order that varies.
_ENTRY = "deduction"
_ARRAY = "$array"
_SPARSE = "$sparse"
_OPENING = b'{"__metadata__":{"deduction":'


def encode(method: str, state: State) -> bytes:
    """The file for a model of this method. Equal states give equal bytes."""
    arrays: dict[str, np.ndarray] = {}

    def named(array: np.ndarray) -> dict[str, object]:
        name = str(len(arrays))
        arrays[name] = np.ascontiguousarray(array)
        return {_ARRAY: name}

    def set_aside(array: np.ndarray) -> dict[str, object]:
        # A small treebank leaves most of a hashed table untouched.
        if array.ndim == 1 and 2 * np.count_nonzero(array) < len(array):
            return {_SPARSE: [len(array), named(np.packbits(array != 0)), named(array[array != 0])]}
        return named(array)

    text = json.dumps(state, default=set_aside, separators=(",", ":"))
    entry = {"version": FORMAT_VERSION, "method": method, "checksum": _checksum(text, arrays), "state": text}
    return safetensors.numpy.save(arrays, {_ENTRY: json.dumps(entry)})


def check_opening(content: bytes, place: Place | None) -> None:
    """Refuse a file that is not a model, by its first bytes."""
    if not content.startswith(_OPENING, 8):
        raise DeductionError("this is not a model file. Make one with `deduction train`.", place)


def decode(content: bytes, place: Place | None) -> tuple[str, State]:
    """The method and the state in a file."""
    check_opening(content, place)
    try:
        data = 8 + int.from_bytes(content[:8], "little")
        if data > len(content):
            raise damaged(place)
        header = json.loads(content[8:data])
        entry = json.loads(header["__metadata__"][_ENTRY])
        if entry["version"] > FORMAT_VERSION:
            raise DeductionError(
                f"this model has format version {entry['version']}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade deduction, or train the model again.",
                place,
            )
        if any(own["data_offsets"][1] > len(content) - data for own in header.values() if "shape" in own):
            raise damaged(place)
        # NumPy gives its own large arrays huge pages, which makes scattered reads faster.
        arrays = {name: array.copy() for name, array in safetensors.numpy.load(content).items()}
        if _checksum(entry["state"], arrays) != entry["checksum"]:
            raise damaged(place)
        state = json.loads(entry["state"], object_hook=lambda value: _array_or(value, arrays))
        return str(entry["method"]), state
    except DeductionError:
        raise
    except (
        SafetensorError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ):
        raise damaged(place) from None


def damaged(place: Place | None) -> DeductionError:
    """The error for a file that was a model once."""
    return DeductionError("this model file is truncated or damaged. Copy it or train it again.", place)


def _array_or(value: dict[str, Any], arrays: Mapping[str, np.ndarray]) -> object:
    if len(value) == 1 and isinstance(value.get(_SPARSE), list):
        length, bits, nonzero = value[_SPARSE]
        present = np.unpackbits(bits)[:length].view(bool)
        array = np.zeros(len(present), nonzero.dtype)
        array[np.flatnonzero(present)] = nonzero
        return array
    return arrays[value[_ARRAY]] if len(value) == 1 and isinstance(value.get(_ARRAY), str) else value


def _checksum(text: str, arrays: Mapping[str, np.ndarray]) -> int:
    checksum = zlib.crc32(text.encode())
    for name in sorted(arrays):
        checksum = zlib.crc32(arrays[name].data, checksum)
    return checksum
