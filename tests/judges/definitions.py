"""The cells that a tree uses of a factor, read from the factor's definition in English."""

import re
from functools import cache

from tests.judges.trees import dependents

NUMBERS = {"child": 1, "grandchild": 2, "great-grandchild": 3, "": 1, "second ": 2, "third ": 3}


def cells_by_definition(heads, definition):
    found = []
    for side, roles in parsed(definition):
        for word, head in enumerate(heads, 1):
            if head and side in ("", "left " if word < head else "right "):
                found += cells_at(heads, head, word, roles)
    return found


@cache
def parsed(definition):
    role = re.compile(r"(\w) is (.*?)(?:, or (\w) if there is none)?")
    sentences = re.findall(r"For each (left |right |)dependent of a word: (.*?)\.", definition)
    assert sentences
    return [(side, [role.fullmatch(part).groups() for part in text.split("; ")]) for side, text in sentences]


def cells_at(heads, head, word, roles):
    siblings = dependents(heads, head, word)
    earlier = siblings[siblings.index(word) :: -1]

    def spine(top, phrase):
        """A word, its outermost child in the direction that the phrase names, and so on."""
        step = (1 if word > head else -1) * (-1 if "towards" in phrase else 1)
        children = dependents(heads, top, top + step)
        return [top, *spine(children[-1], phrase)] if children else [top]

    def meant(phrase, that):
        if phrase in ("the head", "the dependent"):
            return [head if phrase == "the head" else word]
        if phrase in ("the dependent or any before it", "any earlier dependent on that side"):
            return earlier["earlier" in phrase :]
        if phrase == "the dependent just before that one":
            return earlier[earlier.index(that) + 1 :][:1]
        if match := re.fullmatch(r"the (second |third |)previous dependent on that side", phrase):
            return earlier[NUMBERS[match[1]] :][:1]
        tops = [that] if phrase.startswith("that") else earlier["previous" in phrase :][:1]
        line = spine(tops[0], phrase) if tops else []
        if phrase.startswith("any word"):
            return line["below" in phrase :]
        return line[NUMBERS[re.search(r"outermost (\S+)", phrase)[1]] :][:1]

    for that in next((meant(phrase, None) for _, phrase, _ in roles if "any " in phrase), [None]):
        words = {letter: [that] if "any " in phrase else meant(phrase, that) for letter, phrase, _ in roles}
        cell = [words[letter] or words.get(instead) for letter, _, instead in roles]
        if all(cell):
            yield tuple(each[0] for each in cell)
