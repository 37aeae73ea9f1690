"""Inference rules for amsmath, and trees for tikz-dependency and forest."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deduction.render.arcs import Arc, Layers, levels, visible
from deduction.render.graphs import Graph

# tikz-dependency gives \& a meaning of its own.
_SPECIAL = {
    "\\": r"\textbackslash{}",
    "&": r"\symbol{38}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\symbol{34}}",
    **{letter: "\\" + letter for letter in "{}$#%_"},
    **{letter: f"{{{letter}}}" for letter in "-`'[]"},
}


def escape(text: str) -> str:
    return "".join(_SPECIAL.get(letter, letter) for letter in visible(text).replace("\ufffd", "?"))


def dependencies_latex(layers: Layers) -> str:
    """The first dimension above the words and the second below; further pairs in further pictures."""
    words = r" \& ".join(f"{{{escape(form)}}}" for form in layers.forms)
    names, lines = list(layers.graphs), [r"% \usepackage{tikz-dependency}"]
    for pair in (names[start : start + 2] for start in range(0, len(names), 2)):
        if pair[0]:
            lines.append(
                "% "
                + ", ".join(f"{escape(n)} {side}" for n, side in zip(pair, ("above", "below"), strict=False))
            )
        lines += [r"\begin{dependency}", rf"  \begin{{deptext}}[column sep=1em] {words} \\ \end{{deptext}}"]
        for name, side in zip(pair, ("", ", edge below"), strict=False):
            lines += _edges(layers.graphs[name], side)
        lines += [r"\end{dependency}", ""]
    return "\n".join(lines) + "\n"


def _edges(arcs: Sequence[Arc], side: str) -> list[str]:
    height = levels(arcs)
    top, lines = max(height.values(), default=0) + 1, []
    for arc in arcs:
        if arc.head:
            options = f"edge height={3 * height[arc]}ex{side}{'' if arc.label else ', hide label'}"
            lines.append(rf"  \depedge[{options}]{{{arc.head}}}{{{arc.dependent}}}{{{escape(arc.label)}}}")
        else:
            options = f"edge height={3 * top}ex{side}"
            lines.append(rf"  \deproot[{options}]{{{arc.dependent}}}{{{escape(arc.label or 'root')}}}")
    return lines


def tree_latex(graph: Graph) -> str:
    lines, pending = [r"% \usepackage{forest}", r"\begin{forest}"], [(0, 1, 1)]
    while pending:
        number, depth, closing = pending.pop()
        daughters = graph.daughters[number]
        opening = f"[{{{escape(graph.nodes[number].label)}}}"
        lines.append("  " * min(depth, 20) + opening + ("" if daughters else "]" * closing))
        pending += [(d, depth + 1, closing + 1 if d == daughters[-1] else 1) for d in reversed(daughters)]
    return "\n".join([*lines, r"\end{forest}", ""]) + "\n"


class InferenceRule(NamedTuple):
    """Each part is LaTeX for math mode."""

    premises: Sequence[str]
    conclusion: str
    conditions: Sequence[str]


def rules_latex(rules: Iterable[InferenceRule]) -> str:
    """A display for amsmath, with the conditions of each rule beside its line."""
    lines = []
    for premises, conclusion, conditions in rules:
        above, beside = r" \qquad ".join(premises), r",\ ".join(conditions)
        lines.append(rf"  \frac{{{above}}}{{{conclusion}}}" + (rf" \quad {beside}" if beside else ""))
    body = " \\\\[1.5ex]\n".join(lines) or "  {}"
    return f"\\begin{{gather*}}\n{body}\n\\end{{gather*}}\n"
