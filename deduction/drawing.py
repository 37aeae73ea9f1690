"""`deduction.draw`: the picture of an object, or of an array of heads or marginals."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from deduction.agenda import Chart, Forest, forest_picture
from deduction.distributions.trees import Trees
from deduction.render import Displayed, Picture, heads_picture, picture_of
from deduction.render.arcs import word_forms
from deduction.render.heat import check_marginals, draw_heat


def draw(thing: Any, words: str | Sequence[str] | None = None) -> Picture:
    """A picture of a parse, a result of `Parser.parse`, marginals, a proof, a packed forest, a program,
    a derivation or a verdict. `words` name the positions of a `Parser` result, of heads or of marginals.
    """
    match thing:
        case Picture():
            return thing
        case Trees():
            return thing._picture(words)
        case Chart():
            return forest_picture(thing.forest())
        case Forest():
            return forest_picture(thing)
        case Displayed():
            return thing._picture()
    try:
        array = np.asarray(thing.detach().cpu() if hasattr(thing, "detach") else thing)
    except ValueError:
        return picture_of(thing)
    if array.ndim == 1 and array.dtype.kind in "iu":
        return heads_picture(array, words)
    if array.ndim < 2 or array.dtype.kind not in "fiub":
        return picture_of(thing)
    marginals = array.astype(np.float64)
    check_marginals(marginals)
    forms = word_forms(words, len(marginals) - 1)
    return Picture({"svg": lambda: draw_heat(marginals, forms)})
