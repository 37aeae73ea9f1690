"""From an input file to a stream of output."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from deduction.corpora import Sentence, read_sentences
from deduction.errors import DeductionError
from deduction.files import PathLike
from deduction.grammars import load_grammar
from deduction.pipeline.formats import formats_of
from deduction.pipeline.job import Job, Outcome


def parse_file(
    path: PathLike,
    *,
    model: Any = None,
    grammar: Any = None,
    format: str | None = None,
    count: bool = False,
    top: float | None = None,
    input_format: Any = None,
    encoding: str | None = None,
    on_error: Callable[[DeductionError], None] | None = None,
    **options: Any,
) -> Iterator[Outcome]:
    """Parse CoNLL-U, or text with a sentence a line, as `deduction parse` does.

    `model` or `grammar` is a path, or what `load_model` or `load_grammar` returned. The result is lazy:
    each outcome has the next `text` of the output, and a `problem` if its sentence has no parse. `top` asks
    for the best analyses of each sentence (`math.inf` for all) and `count` for their number. With
    `on_error`, a malformed sentence is reported to it and skipped. `options` go to the parser.
    """
    parser = _parser(model, grammar, encoding)
    job = Job(parser, format or formats_of(parser)[0], count, top, options)
    sentences = read_sentences(
        path, format=input_format, tokenizer=job.tokenizer, encoding=encoding, on_error=on_error
    )
    return (outcome for batch in _batches(sentences, job.batch_size) for outcome in job.run(batch))


def _parser(model: Any, grammar: Any, encoding: str | None) -> Any:
    if (model is None) == (grammar is None):
        raise DeductionError("Give either a model or a grammar to parse with.")
    if isinstance(model, str | os.PathLike):
        from deduction.models import load_model

        return load_model(model)
    if isinstance(grammar, str | os.PathLike):
        return load_grammar(grammar, encoding=encoding)
    return grammar if model is None else model


def _batches(sentences: Iterable[Sentence], size: int) -> Iterator[list[Sentence]]:
    remaining = iter(sentences)
    while batch := list(islice(remaining, size)):
        yield batch
