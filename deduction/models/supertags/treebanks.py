"""The trees that rules are extracted from: dependency trees, or Penn brackets as in the paper."""

import os
from collections.abc import Iterator
from itertools import chain, islice

from deduction.base.files import PathLike, display_name, read_lines
from deduction.corpora import Sentence
from deduction.corpora.conllu import OnError, parse_conllu
from deduction.corpora.penn import parse_brackets
from deduction.models.base import Source, listed, read_trees
from deduction.models.chunks import analyses_of

_HEADER_LINES = 1000
_COMMENTS = ("#", "*x*", ";;", "%")


def read_treebank(source: Source, encoding: str | None, on_error: OnError | None) -> Iterator[Sentence]:
    """Each file is told by its content. Brackets get the heads and relations of the chunk parser."""
    for item in listed(source):
        if isinstance(item, str | os.PathLike):
            yield from _read_file(item, encoding, on_error)
        else:
            yield from read_trees([item], on_error=on_error)


def _read_file(path: PathLike, encoding: str | None, on_error: OnError | None) -> Iterator[Sentence]:
    lines, start = read_lines(path, encoding), []
    for line in islice(lines, _HEADER_LINES):
        start.append(line)
        if line.strip() and not line.lstrip().startswith(_COMMENTS):
            break
    if start and start[-1].lstrip().startswith("(") and not _is_row(start[-1]):
        return analyses_of(parse_brackets(chain(start, lines), display_name(path), on_error))
    if os.fspath(path) != "-" and os.path.isfile(path):
        return read_trees(path, encoding=encoding, on_error=on_error)
    # A pipe cannot be read again from its start.
    return read_trees(parse_conllu(chain(start, lines), display_name(path), on_error), on_error=on_error)


def _is_row(line: str) -> bool:
    """Whether this is the word "(" with its tag and its head, in a format whose rows have no numbers."""
    columns = line.split("\t")
    return len(columns) > 2 and columns[0] == "(" and columns[2].strip().isdecimal()
