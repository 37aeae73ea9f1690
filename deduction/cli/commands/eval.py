"""`deduction eval`."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, is_dataclass
from typing import Annotated, Any

from typer import Argument, Option

from deduction.base.errors import DeductionError
from deduction.cli.skipping import skipping


def command(
    files: Annotated[list[str], Argument(metavar="GOLD SYSTEM", help="With --model, only gold files.")],
    model: Annotated[str | None, Option(metavar="FILE", help="Parse the gold sentences with this.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    no_punctuation: Annotated[bool, Option("--no-punctuation", help="Leave punctuation out.")] = False,
    retag: Annotated[bool, Option("--retag", help="Model: use its own tags, not the gold ones.")] = False,
    decode: Annotated[str | None, Option(help="Model: viterbi or posterior.")] = None,
    schema: Annotated[str | None, Option(help="Model: decode with this equivalent schema.")] = None,
    beam: Annotated[int | None, Option(min=1, help="Chunk and supertag models: the beam's width.")] = None,
    rules: Annotated[str | None, Option(metavar="FILE", help="Chunk model: another grammar.")] = None,
    encoding: Annotated[str | None, Option(help="Of files without a byte-order mark.")] = None,
    skip_invalid: Annotated[bool, Option("--skip-invalid", help="Model: skip malformed sentences.")] = False,
) -> None:
    """Score parses, or a model, against gold trees."""
    with skipping(skip_invalid) as skip:
        options: dict[str, Any] = {"retag": retag or None, "decode": decode, "schema": schema, "beam": beam}
        options |= {"rules": rules}
        options |= {"on_error": skip, "punctuation": False if no_punctuation else None, "encoding": encoding}
        given = {name: value for name, value in options.items() if value is not None}
        scores = _plain(_of_files(files, **given) if model is None else _of_model(files, model, given))
    print(json.dumps(scores, ensure_ascii=False) if as_json else "\n".join(_lines(scores)))


def _of_model(files: list[str], model: str, options: dict[str, Any]) -> object:
    from deduction.models import load_model

    return load_model(model).evaluate(files, **options)


def _of_files(
    files: list[str], punctuation: bool = True, encoding: str | None = None, **others: Any
) -> object:
    from deduction.corpora import read_conllu, score

    if len(files) != 2 or files == ["-", "-"]:
        raise DeductionError("Give a gold file and a parsed one, or gold files and --model.")
    for name in others:
        raise DeductionError(f"--{'skip-invalid' if name == 'on_error' else name} applies only with --model.")
    gold, system = (read_conllu(file, encoding=encoding) for file in files)
    return score(gold, system, punctuation=punctuation)


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    return {name: _plain(own) for name, own in value.items()} if isinstance(value, Mapping) else value


def _lines(scores: dict[str, Any]) -> Iterator[str]:
    """A line for each figure, and then a table for each mapping."""
    figures = {name: value for name, value in scores.items() if not isinstance(value, dict)}
    yield from _aligned([[_title(name), _cell(value)] for name, value in figures.items()])
    for name, table in scores.items():
        if name not in figures and table:
            rows = {key: row if isinstance(row, dict) else {"": row} for key, row in table.items()}
            columns = list(dict.fromkeys(column for row in rows.values() for column in row))
            body = [[key, *(_cell(row.get(column, "")) for column in columns)] for key, row in rows.items()]
            yield ""
            yield from _aligned([[_title(name), *map(_title, columns)], *body])


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()


def _title(name: str) -> str:
    return name.upper() if name in ("uas", "las", "upos") else name.replace("_", " ").capitalize()


def _cell(value: object) -> str:
    return f"{value:.2f}" if isinstance(value, float) else str(value)
