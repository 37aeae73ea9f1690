"""What the spelling of a word says about it, in any script."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from deduction.models.hashing import hashed
from deduction.models.perceptron import Hashes

_AFFIXES = range(1, 6)
_COLUMNS = (
    *("form", "word", "shape", "length"),
    *(f"prefix{size}" for size in _AFFIXES),
    *(f"suffix{size}" for size in _AFFIXES),
)
_DIGIT = re.compile(r"\d")
_REPEATS = re.compile(r"(.)\1+")


def spelling_columns(forms: Sequence[str]) -> dict[str, Hashes]:
    """`form` as written, `word` in lower case, `shape`, `length`, and `prefix1` to `suffix5`."""
    packed = np.frombuffer(b"".join(map(_spelling, forms)), np.uint32)
    return dict(zip(_COLUMNS, packed.reshape(-1, len(_COLUMNS)).T.copy(), strict=True))


@lru_cache(maxsize=1 << 16)
def _spelling(form: str) -> bytes:
    form = unicodedata.normalize("NFC", form)
    word = _DIGIT.sub("0", form.lower())
    shape = _REPEATS.sub(r"\1\1", "".join(map(_shape, form)))[:8]
    affixes = [word[:size] for size in _AFFIXES] + [word[-size:] for size in _AFFIXES]
    return np.array(
        [*map(hashed, (form, word, shape, str(min(len(form), 12)), *affixes))], np.uint32
    ).tobytes()


@lru_cache(maxsize=4096)
def _shape(character: str) -> str:
    """ "X" for a capital, "x" for any other part of a word, "9" for a digit; a mark is itself."""
    kind = unicodedata.category(character)
    return "X" if kind in ("Lu", "Lt") else {"L": "x", "M": "x", "N": "9"}.get(kind[0], character)
