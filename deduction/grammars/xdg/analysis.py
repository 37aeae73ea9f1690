"""An analysis: one graph for each dimension, over the same words."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from deduction.corpora import Sentence
from deduction.grammars.trees import json_fields
from deduction.grammars.xdg.lexicon import DELETED, ROOT, Dimension
from deduction.grammars.xdg.meanings import Meaning, write_meaning
from deduction.grammars.xdg.solving.solver import Solution

Edge = tuple[int, int, str]
"""Head, dependent and label. Words count from 1, and 0 is the extra root."""


@dataclass(frozen=True, slots=True)
class Analysis(Sentence):
    """A sentence with the first dimension in HEAD, the semantic one in DEPS and the others in MISC."""

    dimensions: Mapping[str, tuple[Edge, ...]] = field(default_factory=dict, hash=False)
    literals: tuple[str, ...] = ()
    """The literal of each word, a final full stop aside. The words of a group share theirs."""
    groups: tuple[tuple[str, tuple[int, ...]], ...] = ()
    """Each use of a group: its name and its words."""
    meaning: str = ""
    """The literals with their arguments, as `generate` takes them."""

    def to_json(self) -> str:
        fields = json_fields(self) | {
            "literals": self.literals,
            "groups": [{"name": name, "words": words} for name, words in self.groups],
            "dimensions": {
                name: [{"head": head, "dependent": word, "label": label} for head, word, label in edges]
                for name, edges in self.dimensions.items()
            },
            "meaning": self.meaning,
        }
        return json.dumps(fields, ensure_ascii=False) + "\n"


def meaning_of(solution: Solution, semantics: str | None) -> Meaning:
    """One literal for each use of a group, and the semantic edges between different uses."""
    anchors = sorted(set(solution.anchors))
    use = [-1, *(anchors.index(anchor) for anchor in solution.anchors)]
    arguments = frozenset(
        (use[head], label, use[dependent])
        for dimension, head, dependent, label in solution.edges
        if dimension == semantics and head and use[head] != use[dependent]
    )
    literals = tuple(solution.readings[anchor - 1].literal for anchor in anchors)
    return Meaning(literals, arguments, frozenset(range(len(anchors))))


def analysis_of(
    solution: Solution, sentence: Sentence, dimensions: Mapping[str, Dimension], semantics: str | None
) -> Analysis:
    """A word of `sentence` past those of the solution is a full stop, which stands for the extra root."""
    edges = sorted(solution.edges, key=lambda edge: (edge[2], edge[1], edge[3]))
    graphs = {name: tuple(edge[1:] for edge in edges if edge[0] == name) for name in dimensions}
    syntax, words = next(iter(graphs)), list(sentence.words)
    uses: dict[int, list[int]] = {}
    for number, (reading, anchor) in enumerate(zip(solution.readings, solution.anchors, strict=True), 1):
        head, _, label = next(edge for edge in graphs[syntax] if edge[1] == number)
        word = words[number - 1]._replace(head=head, deprel=label)
        for name, graph in graphs.items():
            if name == semantics:
                word = word._replace(deps=_mothers(graph, number, "|"))
            elif name != syntax or "tree" not in dimensions[name].principles:
                word = word.with_misc(name, _mothers(graph, number, ","))
        word = word.with_misc("Literal", _escaped(reading.literal))
        words[number - 1] = word.with_misc("Group", reading.group and f"{_escaped(reading.group)}:{anchor}")
        if reading.group:
            uses.setdefault(anchor, []).append(number)
    if len(words) > len(solution.readings):
        top = next((word for _, word, label in graphs[syntax] if label == ROOT), 0)
        words[-1] = words[-1]._replace(head=top, deprel="punct", deps=f"0:{DELETED}" if semantics else "_")
    meaning = write_meaning(
        meaning_of(solution, semantics), dimensions[semantics].labels if semantics else ()
    )
    return Analysis(
        tuple(words),
        (sentence.with_comment("meaning", meaning) if semantics else sentence).comments,
        sentence.extras,
        sentence.place,
        graphs,
        tuple(reading.literal for reading in solution.readings),
        tuple((str(solution.readings[anchor - 1].group), tuple(use)) for anchor, use in uses.items()),
        meaning,
    )


def _mothers(graph: Sequence[Edge], word: int, separator: str) -> str:
    return separator.join(f"{head}:{label}" for head, dependent, label in graph if dependent == word)


def _escaped(text: str) -> str:
    """As Universal Dependencies writes text inside MISC."""
    return text.replace("\\", "\\\\").replace("|", "\\p").replace(" ", "\\s")
