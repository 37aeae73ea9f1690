"""The options of the commands that derive one program."""

from pathlib import Path
from typing import Annotated

from typer import Option

Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write the result, and its certificate beside it."),
]
Goals = Annotated[
    list[str] | None,
    Option(metavar="PREDICATE", help="What must keep its value, such as path/2.  [default: goal]"),
]
