"""A job in other processes: what they receive, and how their results come back in order."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from deduction.base.errors import DeductionError
from deduction.corpora import Sentence
from deduction.grammars import Grammar
from deduction.grammars.loading import read_grammar
from deduction.pipeline.formats import Outcome
from deduction.pipeline.job import Job
from deduction.program import load

_LARGEST_REPLY = 32_000_000
"""Characters. A batch with more output, which may have no end, is streamed by the caller instead."""

Reply = tuple[list[Outcome], DeductionError | None] | None
"""The outcomes of a batch up to its first error, and that error; None if they are too many."""


@dataclass(frozen=True)
class Order:
    """A job as data. A worker reads the model or grammar itself, and so compiles for its own CPU."""

    source: bytes | tuple[str, str]
    format: str
    count: bool
    top: float | None
    options: Mapping[str, Any]
    running_text: bool

    @classmethod
    def of(cls, job: Job) -> "Order":
        source = job.parser.source if isinstance(job.parser, Grammar) else job.parser.to_bytes()
        if source is None:
            raise DeductionError("Other processes need a grammar that load_grammar has read from a file.")
        options = {name: _portable(name, value) for name, value in job.options.items()}
        return cls(source, job.format, job.count, job.top, options, job.running_text)

    def job(self) -> Job:
        from deduction.models import load_model

        parser = load_model(self.source) if isinstance(self.source, bytes) else read_grammar(*self.source)
        if not isinstance(parser, Grammar):
            parser.conventions.quiet = True
        return Job(parser, self.format, self.count, self.top, self.options, self.running_text)


def _portable(option: str, value: Any) -> Any:
    """A program in place of the name of its file, which a worker may not see."""
    is_file = option == "schema" or (option == "algorithm" and str(value).endswith(".pl"))
    return load(value) if is_file else value


class Desk:
    """A worker's copy of one job. Its threads take turns, as a grammar keeps state between sentences."""

    def __init__(self, order: Order) -> None:
        self._order, self._lock = order, threading.Lock()
        self._job: Job | None = None

    def work(self, sentences: Sequence[Sentence]) -> Reply:
        outcomes, size = list[Outcome](), 0
        with self._lock:
            try:
                self._job = self._job or self._order.job()
                for outcome in self._job.run(sentences):
                    outcomes.append(outcome)
                    if (size := size + len(outcome.text)) > _LARGEST_REPLY:
                        return None
            except DeductionError as error:
                return outcomes, error
        return outcomes, None


class Workers(Protocol):
    """Processes that each have a `Desk`."""

    @property
    def size(self) -> int:
        """How many there are now."""

    def submit(self, sentences: Sequence[Sentence]) -> Any:
        """Start on a batch."""

    def result(self, ticket: Any, sentences: Sequence[Sentence]) -> Reply:
        """Wait for what `submit` started. The batch is parsed again if its worker has died."""


def in_order(job: Job, workers: Workers, batches: Iterable[Sequence[Sentence]]) -> Iterator[Outcome]:
    """What `job` gives for the batches, errors included. Only a few batches a worker are held at a time."""
    pending: deque[tuple[Any, Sequence[Sentence]]] = deque()

    def oldest() -> Iterator[Outcome]:
        ticket, batch = pending.popleft()
        outcomes, error = workers.result(ticket, batch) or (job.run(batch), None)
        yield from outcomes
        if error:
            raise error

    remaining, unreadable = iter(batches), None
    while True:
        try:
            batch = next(remaining, None)
        except DeductionError as error:
            batch, unreadable = None, error
        if batch is None:
            break
        pending.append((workers.submit(batch), batch))
        while len(pending) > 3 * workers.size:
            yield from oldest()
    while pending:
        yield from oldest()
    if unreadable:
        raise unreadable


def died(sentences: Sequence[Sentence]) -> DeductionError:
    return DeductionError(
        f"workers keep dying on the {len(sentences):,} sentences from here, most likely for lack of memory. "
        "Use fewer workers, or give them more.",
        sentences[0].place,
    )
