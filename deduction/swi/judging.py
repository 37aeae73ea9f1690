"""SWI-Prolog's own opinion of a text or a certificate. Python only decodes the file."""

import re

from deduction.base.errors import DeductionError, LimitError, MissingDependencyError, Place
from deduction.base.files import PathLike, display_name, read_text
from deduction.logic.terms import String, Term, arguments
from deduction.swi.process import WORKER


def check_certificate(path: PathLike) -> None:
    """Replay a certificate with the checker in Prolog. An invalid one is an error with the reason."""
    text = read_text(path)
    try:
        list(WORKER.ask([("check", String(text))]))
    except (LimitError, MissingDependencyError):
        raise
    except DeductionError as error:
        found = re.match(r"line (\d+): ", error.message)
        place = Place(display_name(path), int(found[1]) if found else 0)
        raise DeductionError(error.message[found.end() if found else 0 :], place) from None


def read_with_swi(text: str) -> list[Term]:
    """The terms that `read_term/2` finds in a text, with the variables of each numbered from _0."""
    return [arguments(term)[0] for term in WORKER.ask([("read", String(text))])]


def version() -> str:
    """The version of the SWI-Prolog that answers."""
    (data,) = WORKER.ask(["version"])
    return ".".join(map(str, arguments(data)[:3]))
