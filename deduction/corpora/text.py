"""Input for a parser: CoNLL-U, or plain text with a sentence a line."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, display_name, read_lines
from deduction.corpora.conllu import MAX_SENTENCE_LINES, OnError, parse_conllu
from deduction.corpora.sentences import Sentence
from deduction.corpora.tokenizer import PUNCTUATION, Tokenizer

_ID = r"\s*[0-9]+([-.][0-9]+)?"
_WORD_LINE = re.compile(rf"{_ID} *(\t[^\t]*){{3}}|{_ID}( +\S+){{5}} +([0-9]+|_) +\S+ +(_|[0-9]\S*) +\S+\s*$")
_FIRST_COLUMN = re.compile(rf"{_ID}\s")


def read_sentences(
    path: PathLike,
    *,
    format: str | None = None,
    tokenizer: Tokenizer = PUNCTUATION,
    encoding: str | None = None,
    on_error: OnError | None = None,
) -> Iterator[Sentence]:
    """Stream the sentences of a file; "-" is standard input.

    `format` is "conllu" or "text"; left out, the first lines decide. Text is split into words by
    `tokenizer`, and its blank lines are passed over. `on_error` is as in `read_conllu`.
    """
    if format not in (None, "conllu", "text"):
        raise DeductionError(f"{format!r} is not an input format. Choose conllu or text.")
    file, lines = display_name(path), read_lines(path, encoding)
    if format is None:
        start = _through_first_content(lines)
        format = "conllu" if _is_conllu(start, file) else "text"
        lines = chain(start, lines)
    if format == "conllu":
        yield from parse_conllu(lines, file, on_error)
    else:
        yield from _parse_text(lines, file, tokenizer)


def _through_first_content(lines: Iterator[str]) -> list[str]:
    """The lines up to the first that is neither blank nor like a comment."""
    start = []
    for line in islice(lines, MAX_SENTENCE_LINES):
        start.append(line)
        if line.strip()[:1] not in ("", "#"):
            break
    return start


def _is_conllu(start: list[str], file: str) -> bool:
    """A damaged CoNLL-U file must be reported as one, so its name and its comments count too."""
    if not start or _WORD_LINE.match(start[-1]) or file.lower().endswith((".conllu", ".conll", ".conllx")):
        return True
    has_metadata = any(line.startswith(("# sent_id", "# text")) for line in start)
    return has_metadata and bool(_FIRST_COLUMN.match(start[-1]))


def _parse_text(lines: Iterable[str], file: str, tokenizer: Tokenizer) -> Iterator[Sentence]:
    sentences = ((number, tokenizer.sentence(line)) for number, line in enumerate(lines, 1))
    for number, sentence in sentences:
        if sentence.words:
            comments = (f"# sent_id = {number}", *sentence.comments)
            yield replace(sentence, comments=comments, place=Place(file, number))
