"""Input for a parser: a treebank, text with a sentence a line, or running text."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby, tee

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.files import PathLike, display_name, read_lines
from deduction.base.typography import plain
from deduction.corpora.conllu import OnError, parse_conllu
from deduction.corpora.sentences import Sentence
from deduction.corpora.sniffing import first_lines, is_treebank
from deduction.corpora.splitter import CLOSERS, ENDING, STOPS, Splitter
from deduction.corpora.tokenizer import PUNCTUATION, Tokenizer

MAX_RUNNING_WORDS = 100_000

# Chinese and Japanese have no space after a full stop.
_CHUNK = re.compile(rf"(?:[^\s。！？]+(?:[。！？]+[”’{re.escape(CLOSERS)}]*)?|[。！？]+)\s*")
_INNER_STOP = re.compile(rf"[{STOPS}]\S{{0,3}}\s+\S|[。！？]\w")
_LINES_JUDGED = 200
_SHORTEST_WRAPPED = 25
_SUSPICIOUS = 1 / 4
"""The share of lines. Some true sentences look like two, or like half of one."""

_Line = tuple[int, str]


def read_sentences(
    path: PathLike,
    *,
    format: str | None = None,
    tokenizer: Tokenizer = PUNCTUATION,
    split_sentences: bool = False,
    encoding: str | None = None,
    on_error: OnError | None = None,
) -> Iterator[Sentence]:
    """Stream the sentences of a file; "-" is standard input.

    `format` is "conllu", which stands for all that `read_conllu` reads, or "text"; left out, the first lines
    decide. Text has a sentence a line or, with `split_sentences`, paragraphs between blank lines. `tokenizer`
    finds its sentences and words. `on_error` is as in `read_conllu`.
    """
    if format not in (None, "conllu", "text"):
        raise DeductionError(f"{format!r} is not an input format. Choose conllu or text.")
    file, lines = display_name(path), read_lines(path, encoding)
    if format is None:
        start = first_lines(lines)
        format = "conllu" if is_treebank(start, file) else "text"
        lines = chain(start, lines)
    if format == "conllu":
        if split_sentences:
            message = "a treebank has its sentences marked. Leave out --split-sentences, which is for text."
            raise DeductionError(message, Place(file))
        yield from parse_conllu(lines, file, on_error)
        return
    numbered = enumerate(lines, 1)
    texts = _running(numbered, tokenizer.splitter, file) if split_sentences else _watched(numbered, file)
    count = 0
    for number, text in texts:
        if (sentence := tokenizer.sentence(text)).words:
            count += 1
            comments = (f"# sent_id = {count if split_sentences else number}", *sentence.comments)
            yield replace(sentence, comments=comments, place=Place(file, number))


def _running(lines: Iterable[_Line], splitter: Splitter, file: str) -> Iterator[_Line]:
    """Each sentence, with the line on which it starts."""
    for has_text, paragraph in groupby(lines, lambda line: bool(line[1].strip())):
        if not has_text:
            continue
        chunks, copies = tee((number, chunk) for number, line in paragraph for chunk in _chunks(line))
        pending: list[_Line] = []
        for chunk, ends in zip(chunks, splitter.ends(text.rstrip() for _, text in copies), strict=True):
            pending.append(chunk)
            if ends:
                yield pending[0][0], "".join(text for _, text in pending)
                pending = []
            elif len(pending) > MAX_RUNNING_WORDS:
                raise LimitError(
                    f"no sentence ends within {MAX_RUNNING_WORDS:,} words. Give a sentence a line instead.",
                    Place(file, pending[0][0]),
                )


def _chunks(line: str) -> list[str]:
    """The runs of text, each with the space after it."""
    return _CHUNK.findall(f"{line} ")


def _watched(lines: Iterable[_Line], file: str) -> Iterator[_Line]:
    """The lines. If the first ones look like running text, a warning says so."""
    first: list[_Line] = []
    remaining = iter(lines)
    for line in remaining:
        first.append(line)
        yield line
        if len(first) == _LINES_JUDGED:
            break
    if sign := _sign_of_running_text(first):
        logging.getLogger("deduction").warning(
            f"{Place(file, sign[0])}: {sign[1]}, but each line is parsed as one sentence. "
            "For running text, give --split-sentences."
        )
    yield from remaining


def _sign_of_running_text(lines: list[_Line]) -> _Line | None:
    """The first line that is no single sentence, and why, if many are like that."""
    texts = [(number, plain(line).strip()) for number, line in lines]
    is_punctuated = any(ENDING.search(text[-8:]) for _, text in texts)
    signs = []
    for (number, text), (_, following) in zip(texts, [*texts[1:], (0, "")], strict=False):
        if _INNER_STOP.search(text) and sum(Splitter().ends(map(str.rstrip, _chunks(text)))) > 1:
            signs.append((number, "this line seems to hold several sentences"))
        elif len(text) >= _SHORTEST_WRAPPED and not ENDING.search(text[-8:]) and following[:1].islower():
            signs += [(number, "this sentence seems to go on in the next line")] if is_punctuated else []
    return signs[0] if len(signs) > _SUSPICIOUS * sum(bool(text) for _, text in texts) else None
