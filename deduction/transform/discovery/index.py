"""What a discovery found, and its files: a program and a certificate for each schema, and an index."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from textwrap import fill
from typing import Any

from deduction.analysis import Cost
from deduction.analysis.report import leading_terms
from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, write_text
from deduction.program import Program
from deduction.transform.derivation import Derivation
from deduction.transform.discovery.factors import Factor
from deduction.transform.history import meanings

INDEX = "index.md"


@dataclass(frozen=True)
class Schema:
    """A derived schema.

    It is `symmetric` if it is its own mirror image. `same_as` names the shipped schema that builds every
    tree in the same way, if there is one.
    """

    name: str
    derivation: Derivation
    factors: tuple[Factor, ...]
    symmetric: bool
    same_as: str | None

    @property
    def program(self) -> Program:
        return replace(self.derivation.program, name=self.name)

    @property
    def cost(self) -> Cost:
        return self.derivation.cost

    @property
    def exact(self) -> bool:
        """Whether every factor has a definition that says just where it applies."""
        return all(factor.exact for factor in self.factors)

    @property
    def scores(self) -> str:
        """Its factors in words."""
        return ". ".join(f"`{factor}`: {factor.summary}" for factor in self.factors) or "no new relation"

    def save(self, path: PathLike) -> Path:
        """Write the program, and its certificate beside it. Returns the path of that."""
        parts = [fill(f"{factor}: {factor.summary}. {factor.definition}", 106) for factor in self.factors]
        parts += ["\n".join(meanings(self.derivation.steps))]
        parts += [f"Up to renaming, this is {self.same_as}."] if self.same_as else []
        return self.derivation.save(path, comment="\n\n".join(filter(None, parts)))

    def __repr__(self) -> str:
        return f"<Schema {self.name}: {', '.join(map(str, self.factors)) or 'no new factor'}>"


@dataclass(frozen=True)
class Discovery:
    """The schemata found: those whose factors are all exact come first, and of those the symmetric.

    `reason` is "exhausted" if these are all that the bounds allow, and "time" if the time ran out.
    """

    source: Program
    schemata: tuple[Schema, ...]
    degree: int
    size: int
    words: int
    reason: str

    def listed(self, *, inexact: bool = False) -> list[Schema]:
        """The exact schemata; with `inexact`, also those with a factor that is only partly described."""
        return [each for each in self.schemata if inexact or each.exact]

    def table(self, *, inexact: bool = False) -> str:
        """A line of Markdown for each schema that is `listed`."""
        lines = ["| Schema | Time | Clauses | Scores |", "|---|---|---|---|"]
        for each in self.listed(inexact=inexact):
            name = f"{each.name}.pl" + (f" = {each.same_as}" if each.same_as else "")
            lines.append(
                f"| {name} | `{leading_terms(each.cost)[0]}` | {len(each.program.clauses)} | {each.scores} |"
            )
        return "\n".join(lines)

    def record(self, *, inexact: bool = False) -> dict[str, Any]:
        """The same as JSON values."""
        schemata = [
            {
                "name": each.name,
                "symmetric": each.symmetric,
                "same_as": each.same_as,
                "time_degree": each.cost.time_degree,
                "space_degree": each.cost.space_degree,
                "factors": list(map(asdict, each.factors)),
            }
            for each in self.listed(inexact=inexact)
        ]
        return {"reason": self.reason, "schemata": schemata, "left_out": len(self.schemata) - len(schemata)}

    def save(self, folder: PathLike, *, inexact: bool = False) -> Path:
        """Write the files of every schema, and an index of those that are `listed`. Returns its path."""
        folder = prepared(folder)
        for schema in self.schemata:
            schema.save(folder / f"{schema.name}.pl")
        left_out = len(self.schemata) - len(self.listed(inexact=inexact))
        introduction = (
            f"Each has a time degree of at most {self.degree} and at most {self.size} new predicates. "
            + "The time ran out, so there may be more. " * (self.reason == "time")
            + f"The last {left_out:,} files are not listed: they have a factor with no exact description. "
            * bool(left_out)
            + f"The descriptions were read from every tree over {self.words} words. "
            "A word's spine is the word, its outermost child on one side, and so on down that side. "
            "The comment at the top of each file says which argument of a factor is which word."
        )
        title = f"# Schemata derived from {self.source.name}"
        write_text(folder / INDEX, f"{title}\n\n{fill(introduction, 110)}\n\n{self.table(inexact=inexact)}\n")
        return folder / INDEX

    def __repr__(self) -> str:
        return f"<Discovery from {self.source.name}: {len(self.schemata)} schemata, {self.reason}>"


def prepared(folder: PathLike) -> Path:
    """The folder, which is made if it is missing."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DeductionError(f"cannot make this folder: {error.strerror}.", Place(str(folder))) from None
    return Path(folder)
