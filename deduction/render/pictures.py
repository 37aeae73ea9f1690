"""`draw`: which picture a thing gets, and in which formats."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from deduction.agenda import Chart
from deduction.agenda.forest import Forest
from deduction.agenda.proofs import Proof
from deduction.corpora import Sentence
from deduction.errors import DeductionError
from deduction.files import PathLike, write_text
from deduction.grammars import Parses
from deduction.logic.program import Program
from deduction.render import html, latex
from deduction.render.arcs import layers_of
from deduction.render.dependencies import draw_dependencies
from deduction.render.graphs import Graph, forest_graph, proof_graph, tree_graph
from deduction.render.heat import check_marginals, draw_heat
from deduction.render.layout import draw_forest, draw_tree, write_dot
from deduction.render.terminal import draw_layers
from deduction.transform import Derivation
from deduction.trees.distribution import Trees

SUFFIXES = {".svg": "svg", ".html": "html", ".htm": "html", ".tex": "latex", ".dot": "dot", ".txt": "text"}

FORMATS = tuple(dict.fromkeys(SUFFIXES.values()))

Writers = Mapping[str, Callable[[], str]]


class Picture:
    """A drawing, made when a format is asked for. It shows itself in a notebook, and prints as text."""

    def __init__(self, writers: Writers) -> None:
        self._writers = dict(writers)
        if "svg" in writers:
            self._writers["html"] = lambda: html.figure(writers["svg"]())

    @property
    def formats(self) -> tuple[str, ...]:
        """Those of text, svg, html, latex and dot that this picture has."""
        return tuple(self._writers)

    def render(self, format: str) -> str:
        """The picture in one format. HTML and LaTeX are parts of a document."""
        if format not in self._writers:
            raise DeductionError(f"This picture has no format {format}. It has: {', '.join(self.formats)}.")
        return self._writers[format]()

    def save(self, path: PathLike, format: str | None = None) -> None:
        """Write the format that the name ends in: .svg, .html, .tex, .dot or .txt. HTML is a whole page."""
        format = format or format_of(path)
        text = self.render(format)
        write_text(path, html.PAGE_START + text + html.PAGE_END if format == "html" else text)

    def __str__(self) -> str:
        return self.render("text") if "text" in self._writers else repr(self)

    def __repr__(self) -> str:
        return f"<Picture in {', '.join(self.formats)}>"

    def _repr_html_(self) -> str:
        return self.render("html")


def format_of(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise DeductionError(f"{path} names no format. End it in one of {', '.join(SUFFIXES)}, or give one.")
    return SUFFIXES[suffix]


def draw(thing: Any, words: str | Sequence[str] | None = None) -> Picture:
    """A picture of a parse, a result of `Parser.parse`, marginals, a proof, a chart's forest, a program,
    a derivation or a verdict. `words` name the positions of a `Parser` result, of heads or of marginals.
    """
    match thing:
        case Picture():
            return thing
        case Sentence():
            return Picture(_sentence(thing))
        case Parses():
            if not thing:
                raise DeductionError(f"There is no parse to draw: {thing.reason}.")
            return draw(thing.best)
        case Trees():
            return Picture(_best_tree(thing, words))
        case Program():
            return Picture(_written(thing, html.program_html, latex.program_latex))
        case Derivation():
            return Picture(_written(thing, html.derivation_html, latex.derivation_latex))
        case Proof():
            return Picture(_tree(thing, lambda: proof_graph(thing)))
        case Chart():
            return draw(thing.forest())
        case Forest():
            graph = forest_graph(thing.goals)
            return Picture({"svg": lambda: draw_forest(graph), "dot": lambda: write_dot(graph)})
    if hasattr(thing, "verdict"):
        text = str(thing)
        return Picture({"text": lambda: f"{text}\n", "html": lambda: html.report_html(thing.verdict, text)})
    if hasattr(thing, "label") and hasattr(thing, "children"):
        return Picture(_tree(thing, lambda: tree_graph(thing)))
    if isinstance(getattr(thing, "sentence", None), Sentence):
        return draw(thing.sentence)
    return Picture(_array(thing, words))


def notebook_html(thing: Any) -> str | None:
    """None lets Jupyter show the plain text of what cannot be drawn, such as a batch."""
    try:
        return draw(thing).render("html")
    except DeductionError:
        return None


def _sentence(sentence: Sentence) -> Writers:
    layers = layers_of(sentence)
    return {
        "text": lambda: draw_layers(layers),
        "svg": lambda: draw_dependencies(layers),
        "latex": lambda: latex.dependencies_latex(layers),
    }


def _written(thing: Any, as_html: Callable[[Any], str], as_latex: Callable[[Any], str]) -> Writers:
    return {
        "text": lambda: str(thing).rstrip("\n") + "\n",
        "html": lambda: as_html(thing),
        "latex": lambda: as_latex(thing),
    }


def _tree(thing: Any, graph: Callable[[], Graph]) -> Writers:
    return {
        "text": lambda: f"{thing}\n",
        "svg": lambda: draw_tree(graph()),
        "latex": lambda: latex.tree_latex(graph()),
        "dot": lambda: write_dot(graph()),
    }


def _best_tree(trees: Trees, words: str | Sequence[str] | None) -> Writers:
    heads = np.asarray(trees.heads)
    if heads.ndim != 1:
        raise DeductionError("This is a batch. Draw one sentence of it: draw(trees.heads[0], words).")
    if (heads < 0).any():
        raise DeductionError("This sentence has no tree to draw.")
    return _array(heads, words)


def _array(thing: Any, words: str | Sequence[str] | None) -> Writers:
    try:
        array = np.asarray(thing.detach().cpu() if hasattr(thing, "detach") else thing)
    except ValueError:
        array = np.asarray(None)
    if array.ndim == 1 and array.dtype.kind in "iu":
        heads = [int(head) for head in array if head >= 0]
        return _sentence(Sentence.from_forms(_forms(words, len(heads)), heads))
    if array.ndim < 2 or array.dtype.kind not in "fiub":
        raise DeductionError(
            f"There is no picture of {thing!r:.60}. Draw a parse, heads, marginals, a proof, a chart, "
            "a program, a derivation or a verdict."
        )
    marginals = array.astype(np.float64)
    check_marginals(marginals)
    forms = _forms(words, len(marginals) - 1)
    return {"svg": lambda: draw_heat(marginals, forms)}


def _forms(words: str | Sequence[str] | None, size: int) -> list[str]:
    if words is None:
        return [str(number) for number in range(1, size + 1)]
    forms = words.split() if isinstance(words, str) else [str(word) for word in words]
    if len(forms) != size:
        raise DeductionError(f"The picture has {size} words, and {len(forms)} were given.")
    return forms
