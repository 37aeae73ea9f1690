"""From an input file to a stream of output."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, closing
from importlib.util import find_spec
from typing import Any

from deduction.base.errors import DeductionError, LimitError, missing_extra
from deduction.base.files import PathLike
from deduction.corpora import Sentence, read_sentences
from deduction.grammars import load_grammar
from deduction.pipeline.formats import Outcome, as_document, formats_of
from deduction.pipeline.job import Job
from deduction.pipeline.remote import Order, Workers, in_order

MAX_JOBS = 256
_SMALLEST_SHIPMENT = 8
"""Sentences. Sending one to another process costs about as much as parsing it with a small grammar."""


def parse_file(
    path: PathLike,
    *,
    model: Any = None,
    grammar: Any = None,
    format: str | None = None,
    count: bool = False,
    top: float | None = None,
    input_format: Any = None,
    split_sentences: bool = False,
    encoding: str | None = None,
    on_error: Callable[[DeductionError], None] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Any,
) -> Generator[Outcome, None, None]:
    """Parse a treebank or text, as `deduction parse` does.

    Text has a sentence a line or, with `split_sentences`, paragraphs between blank lines.

    `model` or `grammar` is a path, or what `load_model` or `load_grammar` returned. The result is lazy:
    each outcome has the next `text` of the output, and a `problem` if its sentence has no parse. `top` asks
    for the best analyses of each sentence (`math.inf` for all) and `count` for their number. With
    `on_error`, a malformed sentence is reported to it and skipped. `jobs` local processes, or the workers
    of the Dask `scheduler` at an address, give the same output as one. `options` go to the parser.
    """
    _check_workers(jobs, scheduler)
    parser = _parser(model, grammar, encoding)
    job = Job(parser, format or formats_of(parser)[0], count, top, options, split_sentences)
    sentences = read_sentences(
        path,
        format=input_format,
        tokenizer=job.tokenizer,
        split_sentences=split_sentences,
        encoding=encoding,
        on_error=on_error,
    )
    if jobs == 1 and scheduler is None:
        outcomes = (o for batch in _batches(sentences, job.batch_size) for o in job.run(batch))
    else:
        outcomes = _elsewhere(job, _workers(Order.of(job), jobs, scheduler), job.watched(sentences))
    return outcomes if count else _document(outcomes, job.format)


def _document(outcomes: Generator[Outcome, None, None], format: str) -> Generator[Outcome, None, None]:
    """Closing the document releases the workers."""
    with closing(outcomes):
        yield from as_document(outcomes, format)


def _check_workers(jobs: int, scheduler: str | None) -> None:
    if not isinstance(jobs, int) or jobs < 1:
        raise DeductionError(f"jobs is a number of processes, 1 or more, not {jobs!r}.")
    if jobs > MAX_JOBS:
        raise LimitError(f"At most {MAX_JOBS} local processes may parse, not {jobs:,}.")
    if scheduler is not None:
        if jobs > 1:
            raise DeductionError("Give jobs for local processes or a scheduler for a cluster, not both.")
        if not scheduler or not isinstance(scheduler, str):
            raise DeductionError(f"A scheduler is an address such as tcp://host:8786, not {scheduler!r}.")
        if find_spec("distributed") is None:
            raise missing_extra("cluster", "Parsing on a Dask cluster")


def _parser(model: Any, grammar: Any, encoding: str | None) -> Any:
    if (model is None) == (grammar is None):
        raise DeductionError("Give either a model or a grammar to parse with.")
    if isinstance(model, str | os.PathLike):
        from deduction.models import load_model

        return load_model(model)
    if isinstance(grammar, str | os.PathLike):
        return load_grammar(grammar, encoding=encoding)
    parser = grammar if model is None else model
    if not hasattr(parser, "formats"):
        raise DeductionError(f"A model or a grammar is a path, or one that is loaded, not {parser!r:.60}.")
    return parser


def _workers(order: Order, jobs: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        from deduction.pipeline.cluster import cluster_workers

        return cluster_workers(order, scheduler)
    from deduction.pipeline.processes import local_workers

    return local_workers(order, jobs)


def _elsewhere(
    job: Job, workers: AbstractContextManager[Workers], sentences: Iterable[Sentence]
) -> Generator[Outcome, None, None]:
    with workers as started:
        yield from in_order(job, started, _batches(sentences, max(job.batch_size, _SMALLEST_SHIPMENT)))


def _batches(sentences: Iterable[Sentence], size: int) -> Iterator[list[Sentence]]:
    """All that precedes a malformed sentence is parsed, so the size never shows in the output."""
    batch: list[Sentence] = []
    try:
        for sentence in sentences:
            batch.append(sentence)
            if len(batch) == size:
                yield batch
                batch = []
    except DeductionError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
