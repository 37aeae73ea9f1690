"""Penn Treebank brackets, with function tags, empty nodes and co-indexing."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.files import PathLike, display_name, read_lines
from deduction.corpora.conllu import OnError

MAX_DEPTH = 200
MAX_WORDS = 10_000

EMPTY_TAG = "-NONE-"
ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}

# A word may have a typographic space inside it, as some in CRAFT do.
_TOKEN = re.compile(r"\(\s*+([^\s()]++)\s++([^\s()]++(?:[^\S \t]++[^\s()]++)*+)\s*+\)|[()]|[^\s()]+")
_LABEL = re.compile(r"([^-=|]+)(?:\|[^-=]*)?((?:[-=][^-=]+)*)")
_TRACE = re.compile(r"(.+?)(?:-([0-9]{1,9}))?")
_WRAPPERS = ("", "ROOT", "TOP")
_COMMENTS = ("*x*", "#", ";;", "%")


@dataclass(eq=False, slots=True)
class Node:
    """A phrase, or else a tag over a `word`.

    NP-SBJ-1 has the `label` NP, the `functions` SBJ and the `index` 1. The empty node *T*-1 has the label
    -NONE-, the word *T* and the index 1.
    """

    label: str
    children: list["Node"] = field(default_factory=list)
    word: str = ""
    functions: tuple[str, ...] = ()
    index: int | None = None
    place: Place | None = None

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, from left to right, each before its children."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children)

    def words(self) -> list["Node"]:
        """The leaves that are not empty."""
        return [node for node in self.walk() if node.word and node.label != EMPTY_TAG]


def read_brackets(
    path: PathLike, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Node]:
    """Stream the trees of a file, in any layout. A malformed one is an error, or goes to `on_error`."""
    return parse_brackets(read_lines(path, encoding), display_name(path), on_error)


def parse_brackets(lines: Iterable[str], file: str, on_error: OnError | None = None) -> Iterator[Node]:
    """As `read_brackets`. After an error, reading goes on at the next line that starts with a bracket."""
    fresh = enumerate(lines, 1)
    again: deque[tuple[int, str]] = deque()
    reader, skipping = _Reader(file), False
    while True:
        line = again.popleft() if again else next(fresh, None)
        if line and skipping and not line[1].startswith("("):
            continue
        skipping = False
        try:
            if line is None:
                reader.finish()
                return
            yield from reader.read(*line)
        except DeductionError as error:
            if on_error is None:
                raise
            on_error(error)
            again.extendleft(reversed(reader.lines[1:]))
            reader, skipping = _Reader(file), True


class _Reader:
    """Keeps the brackets that are open, and the lines since none was."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: list[tuple[int, str]] = []
        self._open: list[Node] = []
        self._trees: list[Node] = []
        self._words = 0

    def read(self, number: int, line: str) -> list[Node]:
        """The trees that are complete at the end of this line."""
        if not self._open and line.lstrip().startswith(_COMMENTS):
            return []
        self.lines.append((number, line))
        for token in _TOKEN.finditer(line):
            at = number, token.start() + 1
            if token[1]:
                self._begin(at)
                self._open[-1].label, self._open[-1].word = token[1], token[2]
                self._end(at)
            elif token[0] == "(":
                self._begin(at)
            elif token[0] == ")":
                self._end(at)
            else:
                self._text(token[0], at)
        if self._open:
            return []
        trees, self._trees, self.lines = self._trees, [], []
        return trees

    def finish(self) -> None:
        if self._open:
            raise self._unclosed()

    def _begin(self, at: tuple[int, int]) -> None:
        if not self._open:
            self._open.append(Node("", place=Place(self.file, *at)))
            self._words = 0
            return
        parent = self._open[-1]
        if parent.word:
            raise self._error(f'")" is missing after the word {parent.word:.40}. Add it.', at)
        # Only the outermost brackets go without a label, so the next tree has begun.
        if parent.label in _WRAPPERS and any(
            node.label not in _WRAPPERS or node.children for node in self._open[:-1]
        ):
            raise self._unclosed()
        if len(self._open) >= MAX_DEPTH:
            message = f"a tree may be at most {MAX_DEPTH} brackets deep. Check that this one is closed."
            raise LimitError(message, self._open[0].place)
        self._open.append(Node(""))

    def _text(self, text: str, at: tuple[int, int]) -> None:
        if not self._open:
            raise self._error(
                f"{text!r:.40} is outside any tree. Give Penn brackets, as in (NP (NN word)).", at
            )
        node = self._open[-1]
        if node.children or node.word:
            raise self._error(f"the word {text:.40} has no tag of its own. Write it as (TAG {text:.40}).", at)
        if node.label:
            node.word = text
        else:
            node.label = text

    def _end(self, at: tuple[int, int]) -> None:
        if not self._open:
            raise self._error('this ")" closes nothing. Remove it, or add the "(" that is missing.', at)
        node = self._open[-1]
        if node.word:
            _read_leaf(node)
            self._words += 1
            if self._words > MAX_WORDS:
                message = f"a tree may have at most {MAX_WORDS:,} words. Check that this one is closed."
                raise LimitError(message, self._open[0].place)
        elif node.children:
            _read_label(node)
        else:
            raise self._error("these brackets hold no word. Write (TAG word), or remove them.", at)
        self._open.pop()
        if self._open:
            self._open[-1].children.append(node)
        else:
            self._trees.append(_unwrapped(node))

    def _error(self, message: str, at: tuple[int, int]) -> DeductionError:
        return DeductionError(message, Place(self.file, *at))

    def _unclosed(self) -> DeductionError:
        message = 'this tree is not closed. Add the ")" that is missing, or a label that is left out.'
        return DeductionError(message, self._open[0].place)


def _read_leaf(node: Node) -> None:
    if node.label != EMPTY_TAG:
        node.word = ESCAPES.get(node.word, node.word).replace("\\/", "/").replace("\\*", "*")
    elif trace := _TRACE.fullmatch(node.word):
        node.word, node.index = trace[1], int(trace[2]) if trace[2] else None


def _read_label(node: Node) -> None:
    if not node.label.isalpha() and (label := _LABEL.fullmatch(node.label)):
        # An index after "=" pairs the parts of a gapped clause, and is no antecedent.
        parts = re.findall(r"-([^-=]+)", label[2])
        node.label, node.functions = label[1], tuple(part for part in parts if not part.isdecimal())
        node.index = next((int(part) for part in parts if part.isdecimal() and len(part) < 10), None)


def _unwrapped(tree: Node) -> Node:
    place = tree.place
    while tree.label in _WRAPPERS and len(tree.children) == 1:
        tree = tree.children[0]
    tree.place = place
    if not tree.words():
        raise DeductionError("this tree has only empty nodes. Add its words, or remove it.", place)
    return tree
