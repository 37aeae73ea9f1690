"""The formats that each kind of data is drawn in."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from deduction.base.errors import DeductionError
from deduction.render import latex
from deduction.render.arcs import Arc, Layers, check_tree, word_forms
from deduction.render.dependencies import draw_dependencies
from deduction.render.graphs import Graph, tree_graph
from deduction.render.layout import draw_tree, write_dot
from deduction.render.picture import Displayed, Picture
from deduction.render.terminal import draw_layers


def arcs_picture(layers: Layers) -> Picture:
    """Words under their dependency arcs."""
    return Picture(
        {
            "text": lambda: draw_layers(layers),
            "svg": lambda: draw_dependencies(layers),
            "latex": lambda: latex.dependencies_latex(layers),
        }
    )


def tree_picture(tree: object, graph: Callable[[], Graph]) -> Picture:
    """A tree, which prints as its own text. Its graph is built only for the other formats."""
    return Picture(
        {
            "text": lambda: f"{tree}\n",
            "svg": lambda: draw_tree(graph()),
            "latex": lambda: latex.tree_latex(graph()),
            "dot": lambda: write_dot(graph()),
        }
    )


def phrase_picture(phrase: Any) -> Picture:
    """Anything with a `label` and `children`, of which the words are strings."""
    return tree_picture(phrase, lambda: tree_graph(phrase))


def heads_picture(heads: Iterable[int], words: str | Sequence[str] | None = None) -> Picture:
    """The tree in which word d has the head `heads[d - 1]`. A negative head is padding."""
    arcs = [Arc(head, word) for word, head in enumerate((int(head) for head in heads if head >= 0), 1)]
    check_tree(len(arcs), arcs)
    return arcs_picture(Layers(word_forms(words, len(arcs)), {"": arcs}))


def picture_of(thing: object) -> Picture:
    """The picture of an object that draws itself, of one whose `sentence` does, or of a phrase."""
    for candidate in (thing, getattr(thing, "sentence", None)):
        if isinstance(candidate, Displayed):
            return candidate._picture()
        if hasattr(candidate, "label") and hasattr(candidate, "children"):
            return phrase_picture(candidate)
    raise DeductionError(
        f"There is no picture of {thing!r:.60}. Draw a parse, heads, marginals, a proof, a chart, "
        "a program, a derivation or a verdict."
    )
