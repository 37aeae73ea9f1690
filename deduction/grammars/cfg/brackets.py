"""Reads trees back. Unlike in a treebank, a label is never taken apart and words may stand beside phrases."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from deduction.base.errors import DeductionError, Place
from deduction.grammars.cfg.phrases import Phrase

# NLTK prints the probability of a tree after it.
_TOKEN = re.compile(r"\(p=[0-9.e+-]+\)\s*$|(\(\s*[^\s()]*|\)|[^\s()]+)")


def read_brackets(lines: Iterable[str], file: str) -> Iterator[tuple[Phrase, Place]]:
    """Each tree, which may take several lines, and where it starts."""
    unclosed: list[tuple[str, list[Phrase | str]]] = []
    place = Place(file)
    for number, line in enumerate(lines, 1):
        for found in _TOKEN.finditer(line):
            if (token := found[1]) is None:
                continue
            if token.startswith("("):
                place = place if unclosed else Place(file, number)
                unclosed.append((token[1:].strip(), []))
            elif not unclosed:
                message = f'expected a tree such as "(S (NP Kim) (VP slept))", not {token[:40]}.'
                raise DeductionError(message, Place(file, number, found.start() + 1))
            elif token != ")":
                unclosed[-1][1].append(token)
            else:
                label, children = unclosed.pop()
                if unclosed:
                    unclosed[-1][1].append(Phrase(label, tuple(children)))
                else:
                    yield Phrase(label, tuple(children)), place
    if unclosed:
        raise DeductionError("the brackets of this tree are not closed.", place)


def as_phrase(tree: Any) -> Phrase:
    """A `Phrase` as it is, or one from an `nltk.Tree` or from brackets."""
    if isinstance(tree, Phrase):
        return tree
    if isinstance(tree, str):
        trees = [phrase for phrase, _ in read_brackets(tree.split("\n"), "<tree>")]
        if len(trees) != 1:
            raise DeductionError(f"expected one tree, and the text has {len(trees)}.")
        return trees[0]
    if not callable(getattr(tree, "label", None)):
        raise DeductionError(f"expected a tree or its brackets, not a {type(tree).__name__}.")
    nodes = [tree]
    for node in nodes:
        nodes += [child for child in node if not isinstance(child, str)]
    built: dict[int, Phrase] = {}
    for node in reversed(nodes):
        built[id(node)] = Phrase(str(node.label()), tuple(built.get(id(child), child) for child in node))
    return built[id(tree)]
