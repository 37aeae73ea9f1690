"""The choice of an engine for a program and the shapes of its inputs."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from deduction.base.errors import DeductionError, suggestion
from deduction.native import Compiled, NotDenseError, Signature
from deduction.program import Program

if TYPE_CHECKING:
    from deduction.distributions.interpreted import Interpreted

ENGINES = ("auto", "native", "agenda")


def check_engine(engine: str) -> str:
    """The name of an engine, if there is one of that name."""
    if engine not in ENGINES:
        raise DeductionError(
            f"there is no engine {engine!r}.{suggestion(str(engine), ENGINES)} "
            f"Choose from {', '.join(ENGINES)}."
        )
    return engine


def start(
    program: Program,
    signature: Signature,
    engine: str,
    threads: int | None,
    noun: str,
    sizes: Mapping[str, tuple[int, ...]] | None = None,
) -> "Compiled | Interpreted":
    """Generated code where that is possible and allowed, and otherwise the agenda.

    With `sizes`, the program is first optimised for inputs that have so many values of each argument.
    Errors call an example by `noun`.
    """
    fastest = program
    if sizes is not None:
        from deduction.transform import optimize

        fastest = optimize(program, sizes=sizes).program
    if engine != "agenda":
        if fastest is not program:
            with suppress(NotDenseError):
                return Compiled(fastest, signature, threads=threads, noun=noun)
        try:
            return Compiled(program, signature, threads=threads, noun=noun)
        except NotDenseError:
            if engine == "native":
                raise
    from deduction.distributions.interpreted import Interpreted

    return Interpreted(fastest, signature, noun)
