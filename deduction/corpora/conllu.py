"""CoNLL-U and its neighbours. Reading and then writing a valid CoNLL-U file gives the same bytes."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, dropwhile, islice, takewhile
from typing import NamedTuple

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.files import PathLike, display_name, open_output, read_lines
from deduction.corpora.layouts import (
    CONLL_U,
    MALT,
    Headings,
    Layout,
    TabularSentence,
    declared_layout,
    guessed_layout,
    in_layout_of,
    unquoted,
)
from deduction.corpora.sentences import EMPTY, Sentence, Word

OnError = Callable[[DeductionError], None]

MAX_SENTENCE_LINES = 100_000

_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")


def read_conllu(
    path: PathLike, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Sentence]:
    """Stream the sentences of a treebank; "-" is standard input.

    The format is CoNLL-U, CoNLL-U Plus, CoNLL-X, CoNLL-2009 or Malt-TAB, as the first lines show. A sentence
    of CoNLL-U Plus or CoNLL-2009 keeps all its columns, and is written in that format again.

    A faulty sentence raises an error that names its line. With `on_error`, the error is passed to
    that function instead, and the sentence is skipped.
    """
    return parse_conllu(read_lines(path, encoding), display_name(path), on_error)


def write_conllu(sentences: Iterable[Sentence], path: PathLike) -> None:
    """Write sentences to a file, which is replaced only if all goes well; "-" is standard output."""
    headings = Headings()
    with open_output(path) as stream:
        for sentence in sentences:
            stream.write(headings.thinned(in_layout_of(sentence, sentence).to_conllu()))


def parse_conllu(lines: Iterable[str], file: str, on_error: OnError | None = None) -> Iterator[Sentence]:
    """The sentences in lines of a treebank, given without their line ends."""
    for block in _blocks(lines, file):
        try:
            sentence = _sentence(block, file)
        except DeductionError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            yield sentence


def first_rows(lines: Iterable[str]) -> list[str]:
    """Of the first sentence, the lines that are surely no comments."""
    rest = dropwhile(lambda line: line.strip()[:1] in ("", "#"), lines)
    return [line for line in takewhile(str.strip, rest) if not line.lstrip().startswith("#")]


class _Block(NamedTuple):
    """The numbered lines of a sentence. It is `headed` if a line before it has named its columns."""

    lines: list[tuple[int, str]]
    layout: Layout
    headed: bool


def _blocks(lines: Iterable[str], file: str) -> Iterator[_Block]:
    """Comments that stand alone join the next sentence."""
    remaining = map(_as_before_a_spreadsheet, lines)
    layout, start = _opening(remaining)
    block: list[tuple[int, str]] = []
    has_words = headed = False
    for number, line in enumerate(chain(start, remaining), 1):
        if line and not line.isspace():
            line = line.lstrip()
            if not has_words and (declared := _declared(line, Place(file, number))):
                layout, headed = declared, True
                if layout != CONLL_U or line[0] != "#":
                    continue
            block.append((number, line))
            has_words = has_words or not layout.is_comment(line)
            if len(block) > MAX_SENTENCE_LINES:
                raise LimitError(
                    f"a sentence may have at most {MAX_SENTENCE_LINES:,} lines. End each with a blank line.",
                    Place(file, block[0][0]),
                )
        elif has_words:
            yield _Block(block, layout, headed)
            block, has_words, headed = [], False, False
    if has_words:
        yield _Block(block, layout, headed)


def _as_before_a_spreadsheet(line: str) -> str:
    """A spreadsheet fills a comment or a blank line with empty cells, and may quote any of them."""
    if line.startswith(("# ", '"# ', '""\t')):
        first, *others = map(unquoted, line.split("\t"))
        return line if any(others) else first
    return line


def _opening(lines: Iterator[str]) -> tuple[Layout, list[str]]:
    """The layout that the first sentence seems to have, and the lines that were read to see it."""
    start, has_words = [], False
    for line in islice(lines, MAX_SENTENCE_LINES):
        start.append(line)
        if has_words and not line.strip():
            break
        has_words = has_words or line.strip()[:1] not in ("", "#")
    return guessed_layout(first_rows(start)) if has_words else CONLL_U, start


def _declared(line: str, place: Place) -> Layout | None:
    try:
        return declared_layout(line)
    except DeductionError as error:
        raise DeductionError(error.message, place) from None


def _sentence(block: _Block, file: str) -> Sentence:
    words: list[Word] = []
    numbers: list[int] = []
    comments: list[str] = []
    extras: list[tuple[int, str]] = []
    rows: list[tuple[str, ...]] = []
    layout = block.layout
    for number, line in block.lines:
        if line[0] == "#" and layout.is_comment(line):
            if words or extras:
                extras.append((len(words), line))
            else:
                comments.append(line)
            continue
        try:
            columns = line.split("\t")
            if layout is not CONLL_U:
                rows.append(tuple(layout.row(line)))
                columns = layout.standard(rows[-1], len(words) + 1)
            elif len(columns) != 10 or "" in columns or " " in line or '"' in line:
                columns = layout.row(line)
            if columns[0] == str(len(words) + 1):
                words.append(_word(columns))
                numbers.append(number)
            elif _NOT_A_WORD.fullmatch(columns[0]):
                extras.append((len(words), "\t".join(columns)))
            else:
                way_out = "Put a blank line between sentences" if columns[0] == "1" else "Number words from 1"
                raise DeductionError(
                    f"expected word {len(words) + 1}, not ID {columns[0][:20]!r}. {way_out}."
                )
        except DeductionError as error:
            raise DeductionError(error.message, Place(file, number)) from None
    place = Place(file, block.lines[0][0])
    if not words:
        raise DeductionError("this sentence has no words. Add them, or remove it.", place)
    if fault := tree_fault([word.head for word in words]):
        raise DeductionError(fault[1], Place(file, numbers[fault[0] - 1]))
    fields = tuple(words), tuple(comments), tuple(extras), place
    if layout is CONLL_U or layout.name == MALT:
        return Sentence(*fields)
    return TabularSentence(*fields, layout, tuple(rows), block.headed)


def _word(columns: list[str]) -> Word:
    _, form, lemma, upos, xpos, feats, head, deprel, deps, misc = columns
    if head != EMPTY and not (head.isdecimal() and len(head) < 10):
        raise DeductionError(f'HEAD is {head[:20]!r}. Write the number of a word, 0 for the root, or "_".')
    if deps.isdecimal():
        # CoNLL-X keeps a second, projective head and its relation where CoNLL-U has DEPS and MISC.
        deps = misc = EMPTY
    return Word(form, lemma, upos, xpos, feats, None if head == EMPTY else int(head), deprel, deps, misc)


def tree_fault(heads: Sequence[int | None]) -> tuple[int, str] | None:
    """A word whose head is outside the sentence or on a cycle, with the message that says so."""
    for word, head in enumerate(heads, 1):
        if head is not None and not 0 <= head <= len(heads):
            return word, f"HEAD {head} is outside this sentence of {len(heads)} words. Correct the head."
    reached_from = [0] * (len(heads) + 1)
    for start in range(1, len(heads) + 1):
        word = start
        while word and not reached_from[word]:
            reached_from[word] = start
            word = heads[word - 1] or 0
        if reached_from[word] == start:
            return word, f"word {word} is its own ancestor: the heads form a cycle. Correct one of them."
    return None
