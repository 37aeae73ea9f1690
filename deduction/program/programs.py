"""The public `Program`: clauses that can be evaluated and drawn."""

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from deduction.base.files import PathLike
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.loading import assemble, load_clauses, read_program
from deduction.logic.reader import read_terms
from deduction.program.typesetting import program_html, program_latex
from deduction.render import Displayed, Picture

if TYPE_CHECKING:
    from deduction.agenda import Chart


class Program(ClauseSet, Displayed):
    """An immutable weighted logic program, as `load` and `loads` return it.

    `clauses` are in the order written. `inputs` are the predicates declared `dynamic`; those also in
    `optional` weigh one everywhere unless facts are supplied for them.
    """

    def evaluate(
        self, semiring: Any = "boolean", inputs: Mapping[str, Any] | None = None, **options: Any
    ) -> "Chart":
        """The values of the items in a semiring: see `deduction.program.engines.evaluate`."""
        from deduction.program.engines import evaluate

        return evaluate(self, semiring, inputs, **options)

    def _picture(self) -> Picture:
        return Picture(
            {
                "text": lambda: str(self).rstrip("\n") + "\n",
                "html": lambda: program_html(self),
                "latex": lambda: program_latex(self),
            }
        )


def load(
    source: PathLike | ClauseSet, /, *more: PathLike | ClauseSet, encoding: str | None = None
) -> Program:
    """A program by its name, such as "split_head", or from a file. Several sources are joined in one."""
    return _as_program(load_clauses(source, *more, encoding=encoding))


def loads(text: str, *, name: str = "program") -> Program:
    """A program from Prolog text. `name` stands for the file in errors."""
    return _as_program(assemble([read_program(read_terms(text, name), name)]))


def _as_program(clauses: ClauseSet) -> Program:
    if isinstance(clauses, Program):
        return clauses
    return Program(**{field.name: getattr(clauses, field.name) for field in fields(ClauseSet)})
