"""Semantic literals with their arguments, and their notation: `try(x = he, date(x, she))`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from deduction.base.errors import DeductionError, LimitError, Place, suggestion

MAX_NODES = 60
"""The words of a sentence to parse, and the nodes, empty ones included, of one to generate."""

_PLAIN = r"[^\s(),=:'][^\s(),=:]*"
_TOKEN = re.compile(rf"'(?:[^']|'')*'|{_PLAIN}|\S")


@dataclass(frozen=True)
class Meaning:
    """A bag of literals. A `closed` one has the `arguments` given, and any other may have more."""

    literals: tuple[str, ...]
    arguments: frozenset[tuple[int, str, int]] = frozenset()
    closed: frozenset[int] = frozenset()


def write_meaning(meaning: Meaning, labels: Sequence[str]) -> str:
    """The notation of a meaning, in an order that does not depend on that of its literals."""

    def own(node: int) -> list[tuple[str, int]]:
        return [(label, end) for start, label, end in meaning.arguments if start == node]

    nodes = range(len(meaning.literals))
    mothers = Counter(end for _, _, end in meaning.arguments)
    rank = _ranks(meaning)
    written: set[int] = set()
    names: dict[int, str] = {}
    free = (name for number in range(1, 2 * len(nodes) + 2) if (name := f"x{number}") not in meaning.literals)

    def write(node: int, top: bool = False) -> str:
        if node in written:
            return names[node]
        written.add(node)
        text = _quoted(meaning.literals[node])
        if mothers[node] + top > 1:
            names[node] = next(free)
            text = f"{names[node]} = {text}"
        edges = sorted(own(node), key=lambda edge: (labels.index(edge[0]), rank[edge[1]]))
        named = [label for label, _ in edges] != list(labels[: len(edges)])
        parts = [f"{_quoted(label)}: " * named + write(end) for label, end in edges]
        if not parts and top and meaning.literals.count(meaning.literals[node]) > 1:
            return f"{text}()"
        return f"{text}({', '.join(parts)})" if parts else text

    order = sorted(nodes, key=lambda node: (mothers[node] > 0, rank[node]))
    return ", ".join(write(node, top=True) for node in order if node not in written)


def _ranks(meaning: Meaning) -> list[int]:
    """Literals in alphabetical order; equal ones by their neighbours, ever further away."""
    nodes = range(len(meaning.literals))
    rank = [sorted(meaning.literals).index(literal) for literal in meaning.literals]
    for _ in nodes:
        keys = [
            (
                rank[node],
                sorted((label, rank[end]) for start, label, end in meaning.arguments if start == node),
                sorted((label, rank[start]) for start, label, end in meaning.arguments if end == node),
            )
            for node in nodes
        ]
        refined = [sorted(keys).index(key) for key in keys]
        if refined == rank:
            break
        rank = refined
    return rank


def _quoted(name: str) -> str:
    return name if re.fullmatch(_PLAIN, name) and name != "_" else "'" + name.replace("'", "''") + "'"


@dataclass
class _Mention:
    """A literal as written, or a reference to one."""

    text: str
    variable: str | None = None
    arguments: list[tuple[str, "_Mention"]] | None = None


@dataclass
class _Reader:
    text: str
    labels: Sequence[str]
    mentions: list[_Mention] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.tokens = [(match[0], match.start()) for match in _TOKEN.finditer(self.text)]
        self.tokens.append(("", len(self.text)))
        self.tokens.reverse()

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[max(len(self.tokens) - 1 - ahead, 0)][0]

    def accept(self, token: str) -> bool:
        return self.peek() == token and bool(self.tokens.pop())

    def error(self, message: str) -> DeductionError:
        return DeductionError(message, Place("<literals>", 1, self.tokens[-1][1] + 1))

    def name(self) -> str:
        token = self.peek()
        if token in ("", *"(),=:'"):
            raise self.error(f"expected a literal, but found {token or 'the end'}.")
        self.tokens.pop()
        return token[1:-1].replace("''", "'") if token[0] == "'" else token

    def mention(self) -> _Mention:
        if len(self.mentions) >= 4 * MAX_NODES:
            raise LimitError(f"a meaning may have at most {MAX_NODES} literals.")
        mention = _Mention(self.name())
        self.mentions.append(mention)
        if self.accept("="):
            mention.variable, mention.text = mention.text, self.name()
        if self.accept("("):
            mention.arguments, position = [], 0
            while not self.accept(")"):
                if position and not self.accept(","):
                    raise self.error(f'expected "," or ")", but found {self.peek() or "the end"}.')
                if not self.accept("_"):
                    mention.arguments.append((self.label(position), self.mention()))
                position += 1
        return mention

    def label(self, position: int) -> str:
        if not self.labels:
            raise self.error('arguments need a semantic dimension. Name one in the grammar: "semantics(pa)."')
        if self.peek(1) != ":":
            if position >= len(self.labels):
                raise self.error(f"there are only the arguments {', '.join(self.labels)}.")
            return self.labels[position]
        label = self.name()
        if label not in self.labels:
            raise self.error(f"{label} is not a label of arguments.{suggestion(label, self.labels)}")
        self.accept(":")
        return label


def read_meaning(text: str, labels: Sequence[str]) -> Meaning:
    """Literals, with spaces or commas between them. Unnamed arguments take the `labels` in order."""
    reader, top = _Reader(text, labels), []
    while reader.peek():
        top.append(reader.mention())
        reader.accept(",")
    # An argument that is only a name refers to the literal given that name, or listed once on its own.
    alone = [mention for mention in top if mention.variable is None and mention.arguments is None]
    listed = Counter(mention.text for mention in alone)
    referents = {mention.text: mention for mention in alone if listed[mention.text] == 1}
    variables = [mention for mention in reader.mentions if mention.variable is not None]
    for name, times in Counter(mention.variable for mention in variables).items():
        if times > 1:
            raise DeductionError(f"{name} names more than one literal.")
    referents |= {str(mention.variable): mention for mention in variables}

    def resolve(mention: _Mention) -> _Mention:
        bare = mention.variable is None and mention.arguments is None
        return referents.get(mention.text, mention) if bare else mention

    nodes = [mention for mention in reader.mentions if resolve(mention) is mention]
    number = {id(mention): index for index, mention in enumerate(nodes)}
    return Meaning(
        tuple(mention.text for mention in nodes),
        frozenset(
            (index, label, number[id(resolve(argument))])
            for index, mention in enumerate(nodes)
            for label, argument in mention.arguments or ()
        ),
        frozenset(index for index, mention in enumerate(nodes) if mention.arguments is not None),
    )
