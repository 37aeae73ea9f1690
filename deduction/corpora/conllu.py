"""The CoNLL-U reader and writer. Reading and then writing a valid file gives the same bytes."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.files import PathLike, display_name, open_output, read_lines
from deduction.corpora.sentences import EMPTY, Sentence, Word

OnError = Callable[[DeductionError], None]

MAX_SENTENCE_LINES = 100_000

_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")


def read_conllu(
    path: PathLike, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Sentence]:
    """Stream the sentences of a CoNLL-U or CoNLL-X file; "-" is standard input.

    A faulty sentence raises an error that names its line. With `on_error`, the error is passed to
    that function instead, and the sentence is skipped.
    """
    return parse_conllu(read_lines(path, encoding), display_name(path), on_error)


def write_conllu(sentences: Iterable[Sentence], path: PathLike) -> None:
    """Write sentences to a file, which is replaced only if all goes well; "-" is standard output."""
    with open_output(path) as stream:
        for sentence in sentences:
            stream.write(sentence.to_conllu())


def parse_conllu(lines: Iterable[str], file: str, on_error: OnError | None = None) -> Iterator[Sentence]:
    """The sentences in lines of CoNLL-U, given without their line ends."""
    for block in _blocks(lines, file):
        try:
            sentence = _sentence(block, file)
        except DeductionError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            yield sentence


def _blocks(lines: Iterable[str], file: str) -> Iterator[list[tuple[int, str]]]:
    """The numbered lines of each sentence. Comments that stand alone join the next sentence."""
    block: list[tuple[int, str]] = []
    has_words = False
    for number, line in enumerate(lines, 1):
        if line and not line.isspace():
            line = line.lstrip()
            block.append((number, line))
            has_words = has_words or line[0] != "#"
            if len(block) > MAX_SENTENCE_LINES:
                raise LimitError(
                    f"a sentence may have at most {MAX_SENTENCE_LINES:,} lines. End each with a blank line.",
                    Place(file, block[0][0]),
                )
        elif has_words:
            yield block
            block, has_words = [], False
    if has_words:
        yield block


def _sentence(block: list[tuple[int, str]], file: str) -> Sentence:
    words: list[Word] = []
    numbers: list[int] = []
    comments: list[str] = []
    extras: list[tuple[int, str]] = []
    for number, line in block:
        if line[0] == "#":
            if words or extras:
                extras.append((len(words), line))
            else:
                comments.append(line)
            continue
        try:
            columns = line.split("\t")
            if len(columns) != 10 or "" in columns or " " in line:
                columns = _tidy_columns(line)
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
    place = Place(file, block[0][0])
    if not words:
        raise DeductionError("this sentence has no words. Add them, or remove it.", place)
    if fault := tree_fault([word.head for word in words]):
        raise DeductionError(fault[1], Place(file, numbers[fault[0] - 1]))
    return Sentence(tuple(words), tuple(comments), tuple(extras), place)


def _tidy_columns(line: str) -> list[str]:
    """The ten columns of a line that an editor, a spreadsheet or a CoNLL-X tool may have written."""
    columns = [column.strip(" ") for column in line.split("\t")] if "\t" in line else line.split()
    while len(columns) > 10 and not columns[-1]:
        columns.pop()
    if len(columns) == 8 and (columns[6].isdecimal() or columns[6] == EMPTY):
        columns += [EMPTY, EMPTY]
    if len(columns) != 10:
        raise DeductionError(
            f"a CoNLL-U line has 10 columns, and this has {len(columns)}. "
            'Separate them by tabs, and write "_" in an empty one.'
        )
    return [column or EMPTY for column in columns]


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
