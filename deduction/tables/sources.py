"""From the tables that a user names or passes to the facts of a program's predicates."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.base.files import PathLike, format_suffix
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.columns import Columns, terms_in
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, subterms
from deduction.tables.delimited import read_delimited, read_souffle
from deduction.tables.frames import Frame, is_frame, read_parquet
from deduction.tables.graphs import graph_facts, is_graph, is_sparse_matrix, matrix_facts
from deduction.tables.selection import Selection, remark

_SUFFIXES = (".facts", ".parquet", ".tsv", ".csv")
"""If a folder has two files for one predicate, the first of these is read."""
_SOURCE = re.compile(r"(?:([^:=/]+?)\s*::\s*)?([^\s=()/\\]+)(?:/([0-9]{1,4})|\((.*?)\))?\s*=(.+)", re.DOTALL)


def is_table(source: str) -> bool:
    """Whether an argument of `--facts` names tables, and not a file of Prolog."""
    if os.path.exists(source) and not os.path.isdir(source):
        return format_suffix(source) in (*_SUFFIXES, ".tab", ".txt", ".xlsx")
    return source != "-" and format_suffix(source) != ".pl"


def as_input(value: Any, predicate: Predicate) -> Any:
    """`Columns` for a data frame, a sparse matrix, a graph or the `Path` of a table; else the value."""
    if isinstance(value, os.PathLike):
        return _read(value, predicate, None, None, ())
    if is_frame(value):
        return Frame(value, Place(f"the input {predicate.name}")).facts(predicate)
    if is_sparse_matrix(value):
        return matrix_facts(value, predicate)
    return graph_facts(value, predicate) if is_graph(value) else value


def read_facts(
    program: ClauseSet, sources: Iterable[str], encoding: str | None = None
) -> dict[Predicate, Columns]:
    """The facts in some tables, for the predicates that a program declares or mentions.

    A source is `NAME=FILE`, `WEIGHT::NAME(COLUMN, COLUMN:text)=FILE`, a file named after its predicate,
    or a folder of such files. Those that are named one by one add up, and replace what a folder has.
    """
    uses = _Uses(program)
    named: list[tuple[Predicate, PathLike, Selection | None]] = []
    folders = []
    for source in sources:
        if os.path.isdir(source):
            folders.append(source)
        elif not os.path.exists(source) and (found := _SOURCE.fullmatch(source)):
            selection = _selection(found[4], found[1], source)
            arity = len(selection.arguments) if selection else found[3] and int(found[3])
            named.append(
                (uses.named(found[2], arity, source), os.path.expanduser(found[5].strip()), selection)
            )
        elif not os.path.exists(source):
            raise DeductionError("there is no such file or folder. Give a table as NAME=FILE.", Place(source))
        else:
            named.append((uses.named(_stem(source), None, source), source, None))
    given = {predicate for predicate, _, _ in named}
    for folder in folders:
        named += [
            (predicate, path, None) for predicate, path in _in_folder(folder, uses) if predicate not in given
        ]
    parts: dict[Predicate, list[Columns]] = {}
    for predicate, path, selection in named:
        parts.setdefault(predicate, []).append(
            _read(path, predicate, selection, encoding, uses.names(predicate))
        )
    return {predicate: _joined(own) for predicate, own in parts.items()}


class _Uses:
    """The predicates that a program could read from tables, whether it declares them or not."""

    def __init__(self, program: ClauseSet) -> None:
        self.program = program
        self._atoms: dict[Predicate, list[Term]] = {predicate: [] for predicate in program.inputs}
        for clause in program.clauses:
            # A goal may stand inside another, as under negation.
            inner = (part for part in subterms(*clause.body) if isinstance(part, tuple))
            for atom in (clause.head, *clause.body, *inner):
                self._atoms.setdefault(predicate_of(atom), []).append(atom)

    def matching(self, name: str) -> list[Predicate]:
        """By the name itself or, as for AddressOf.facts and address_of/2, by its letters and digits."""
        found = [predicate for predicate in self._atoms if predicate.name == name]
        found = found or [predicate for predicate in self._atoms if _key(predicate.name) == _key(name) != ""]
        return [predicate for predicate in found if predicate in self.program.inputs] or found

    def named(self, name: str, arity: int | str | None, source: str) -> Predicate:
        found = [predicate for predicate in self.matching(name) if arity in (None, predicate.arity)]
        if len(found) == 1:
            return found[0]
        if found:
            message = f"{name} could be {' or '.join(map(str, found))}. Name one, as in {found[0]}=FILE."
        else:
            wanted = name if arity is None else f"{name}/{arity}"
            hint = suggestion(wanted, map(str, self._atoms))
            message = f"{self.program.name} has no predicate {wanted}.{hint} Give a table as NAME=FILE."
        raise DeductionError(message, Place(source))

    def names(self, predicate: Predicate) -> set[str]:
        """What the program calls the predicate and its arguments, and so perhaps a header."""
        variables = (
            part for atom in self._atoms[predicate] for part in arguments(atom) if isinstance(part, Var)
        )
        return {predicate.name.lower(), *(variable.name.lower() for variable in variables)}


def _in_folder(folder: str, uses: _Uses) -> Iterator[tuple[Predicate, Path]]:
    try:
        files = [path for path in sorted(Path(folder).iterdir()) if format_suffix(path) in _SUFFIXES]
    except OSError as error:
        raise DeductionError(f"cannot be read: {error.strerror or error}.", Place(folder)) from None
    read: dict[Predicate, Path] = {}
    program, unused = uses.program, []
    for path in sorted(files, key=lambda path: _SUFFIXES.index(format_suffix(path))):
        predicate = uses.named(_stem(path), None, str(path)) if uses.matching(_stem(path)) else None
        # Soufflé writes its results as NAME.csv, often beside its facts.
        is_result = predicate not in program.inputs and any(
            c.body for c in program.clauses if c.predicate == predicate
        )
        if predicate is None or predicate in read or (is_result and format_suffix(path) != ".facts"):
            unused.append(path.name)
        else:
            read[predicate] = path
    if not read:
        raise DeductionError(
            f"no file here is named after an input of {program.name}, as NAME.facts, NAME.csv, NAME.tsv or "
            "NAME.parquet.",
            Place(folder),
        )
    if unused:
        more = f" and {len(unused) - 5:,} more" if len(unused) > 5 else ""
        remark(Place(folder), f"not read, as no input needs them: {', '.join(unused[:5])}{more}.")
    return iter(read.items())


def _read(
    path: PathLike,
    predicate: Predicate,
    selection: Selection | None,
    encoding: str | None,
    names: Iterable[str],
) -> Columns:
    suffix = format_suffix(path)
    if suffix == ".parquet":
        return read_parquet(path).facts(predicate, selection)
    if suffix != ".facts":
        return read_delimited(path, encoding, predicate, selection, set(names)).facts(predicate, selection)
    if predicate.arity == 0:  # Soufflé writes such a fact as "()".
        return Columns((), [None] * len(read_souffle(path, encoding, predicate, 1).cells[0]))
    return read_souffle(path, encoding, predicate, None if selection else predicate.arity).facts(
        predicate, selection
    )


def _selection(columns: str | None, weight: str | None, source: str) -> Selection | None:
    if columns is None and weight is None:
        return None
    listed = [column.strip() for column in (columns or "").split(",")]
    names = tuple(column.removesuffix(":text").strip() for column in listed)
    if "" in names:
        raise DeductionError(
            "select a column for each argument, as in cost::edge(from, to)=FILE.", Place(source)
        )
    text = frozenset(name for name, column in zip(names, listed, strict=True) if name != column)
    return Selection(names, weight and weight.strip(), text)


def _joined(parts: Sequence[Columns]) -> Columns:
    if len(parts) == 1:
        return parts[0]
    columns = zip(*(part.columns for part in parts), strict=True)
    return Columns(
        tuple([term for column in pieces for term in terms_in(column)] for pieces in columns),
        [weight for part in parts for weight in part.listed_weights()],
    )


def _stem(path: PathLike) -> str:
    return Path(path).name.partition(".")[0]


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
