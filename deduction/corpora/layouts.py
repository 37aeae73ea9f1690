"""The column formats beside CoNLL-U: CoNLL-U Plus, CoNLL-2009 and Malt-TAB."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from deduction.base.errors import DeductionError
from deduction.corpora.sentences import EMPTY, Sentence

STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")

_HEADING = re.compile(r"#\s*global\.columns\s*=(.*)")
_HEAD = re.compile(r"[0-9]+|_|-1")
_TAG = re.compile(r"[^\sa-z]+|[A-Z]\S*[-_(|]\S*")
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_PREDICTED = {"LEMMA": "PLEMMA", "XPOS": "PPOS", "FEATS": "PFEAT", "HEAD": "PHEAD", "DEPREL": "PDEPREL"}
"""CoNLL-2009 has a second, automatic value of these, which is read where the first is empty."""


@dataclass(frozen=True)
class Layout:
    """The names of a format's columns. Those in `STANDARD` mean what they do in CoNLL-U."""

    name: str
    columns: tuple[str, ...]

    def is_comment(self, line: str) -> bool:
        """Where FORM comes first, a word can start with "#" too."""
        if not line.startswith("#"):
            return False
        return self.columns[0] == "ID" or not ("\t" in line.rstrip() or re.match(r"# +# +[0-9]", line))

    def row(self, line: str) -> list[str]:
        """The columns of a line that an editor or a spreadsheet may have saved."""
        cells, wanted = cells_of(line), len(self.columns)
        while len(cells) > wanted and not cells[-1]:
            cells.pop()
        if self == CONLL_U and len(cells) == 8 and _HEAD.fullmatch(cells[6]):
            cells += [EMPTY, EMPTY]
        # CoNLL-2009 goes on with a column for each predicate of the sentence.
        if len(cells) < wanted or (len(cells) > wanted and self != CONLL_2009):
            raise DeductionError(
                f"a {self.name} line has {wanted} columns, and this has {len(cells)}. "
                'Separate them by tabs, and write "_" in an empty one. For other columns, name them in '
                'a first line such as "# global.columns = ID FORM UPOS HEAD DEPREL".'
            )
        return [cell or EMPTY for cell in cells]

    def standard(self, row: Sequence[str], number: int) -> list[str]:
        """The ten columns of CoNLL-U for a row. `number` is its ID, if it has no column for that."""
        cells = {"ID": str(number), **dict(zip(self.columns, row, strict=False))}
        if self == CONLL_2009:
            for name, second in _PREDICTED.items():
                given = (cells[own] for own in (name, second))
                cells[name] = next((cell for cell in given if cell not in (EMPTY, "-1")), EMPTY)
        return [cells.get(name, EMPTY) for name in STANDARD]


CONLL_U = Layout("CoNLL-U", STANDARD)
CONLL_2009 = Layout(
    "CoNLL-2009",
    ("ID", "FORM", "LEMMA", "PLEMMA", "XPOS", "PPOS", "FEATS", "PFEAT", "HEAD", "PHEAD", "DEPREL", "PDEPREL"),
)
PLUS, MALT = "CoNLL-U Plus", "Malt-TAB"


def cells_of(line: str) -> list[str]:
    """What lies between tabs or, without any, between spaces. FORM and LEMMA may be nothing but spaces."""
    if "\t" not in line:
        return line.split()
    cells = [cell.strip(" ") or (cell if at in (1, 2) else "") for at, cell in enumerate(line.split("\t"))]
    if '"' not in line:
        return cells
    # A spreadsheet quotes every cell, or the words " and , alone. Any other quotes are part of a word.
    all_quoted = all(_QUOTED.fullmatch(cell) for cell in cells if cell)
    return [unquoted(cell) if all_quoted or cell in ('""""', '","') else cell for cell in cells]


def unquoted(cell: str) -> str:
    """A cell without the quotes that a spreadsheet has put around it."""
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def declared_layout(line: str) -> Layout | None:
    """The layout that a `# global.columns` comment names, or a spreadsheet's row of headings."""
    if heading := _HEADING.match(line):
        names = tuple(heading[1].split())
        if "FORM" not in names or len(set(names)) < len(names):
            raise DeductionError("the columns of CoNLL-U Plus need distinct names, and one must be FORM.")
    elif line.upper().startswith("ID\tFORM\t"):
        names = tuple(line.upper().split())
    else:
        return None
    return CONLL_U if names == STANDARD else Layout(PLUS, names)


def guessed_layout(lines: Sequence[str]) -> Layout:
    """The layout that some lines of the first sentence seem to have; CoNLL-U if no other."""
    rows = [cells_of(line.strip()) for line in lines]
    first = rows[0]
    if len(first) >= len(CONLL_2009.columns) and first[0] == "1":
        if all(map(_HEAD.fullmatch, first[8:10])) and not first[6].isdecimal():
            return CONLL_2009
    elif 2 <= len(first) <= 4 and [row[0] for row in rows[:2]] != ["1", "2"] and " " not in first[1]:
        tagged = all(len(row) == len(first) and _TAG.fullmatch(row[1]) for row in rows)
        has_head = len(first) > 2 and first[2].isdecimal()
        if "\t" in lines[0]:
            is_malt = has_head or (tagged and len(first) == 2 and not first[1].isdecimal())
        else:
            # Words between spaces could be prose, so more must fit.
            is_malt = tagged and has_head and len(rows) > 1 and all(row[2].isdecimal() for row in rows)
            is_malt = is_malt and any(row[1].isupper() for row in rows)
        if is_malt:
            return Layout(MALT, ("FORM", "XPOS", "HEAD", "DEPREL")[: len(first)])
    return CONLL_U


@dataclass(frozen=True, slots=True)
class TabularSentence(Sentence):
    """A sentence of CoNLL-U Plus or CoNLL-2009, which is written back with the columns that it came with."""

    layout: Layout = CONLL_U
    rows: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    """Each line but the comments, as it was read."""
    headed: bool = False
    """Whether the line that names the columns is written before it."""

    def with_tree(self, heads: Iterable[int], labels: Iterable[str] | None = None) -> Sentence:
        return replace(self, words=Sentence.with_tree(self, heads, labels).words)

    def to_conllu(self) -> str:
        """The lines as they were read, with what has changed since. A tree gets columns if it has none."""
        wanted = {"HEAD", "DEPREL"} if any(head is not None for head in self.heads) else set()
        wanted |= {"MISC"} if self.layout.name == PLUS and any(w.misc != EMPTY for w in self) else set()
        added = [name for name in STANDARD if name in wanted and name not in self.layout.columns]
        lines = []
        if self.headed and self.layout.name == PLUS:
            lines.append(f"# global.columns = {' '.join([*self.layout.columns, *added])}")
        rows = enumerate(self.rows, 1)
        for line in Sentence.to_conllu(self).split("\n"):
            if line and not line.startswith("#"):
                number, row = next(rows, (0, ()))
                if not row:
                    raise DeductionError(f"a sentence of {self.layout.name} cannot gain words.", self.place)
                line = "\t".join(self._updated(row, number, line.split("\t"), added))
            lines.append(line)
        return "\n".join(lines)

    def _updated(self, row: Sequence[str], number: int, now: list[str], added: list[str]) -> list[str]:
        new = dict(zip(STANDARD, now, strict=True))
        old = dict(zip(STANDARD, self.layout.standard(row, number), strict=True))
        changed = {name for name in STANDARD if new[name] != old[name]}
        if old["XPOS"] != EMPTY and "XPOS" not in changed and "UPOS" not in self.layout.columns:
            changed.discard("FEATS")  # The word came with the only tag that its format has.
        cells = list(row)
        for at, name in enumerate(self.layout.columns):
            if name in changed:
                cells[at] = new[name]
        return cells + [new[name] for name in added]


def in_layout_of(source: Sentence, analysis: Sentence) -> Sentence:
    """An analysis with the columns of the sentence that it is of, and with the line that names them."""
    if isinstance(source, TabularSentence) and len(source) == len(analysis):
        return replace(source, words=analysis.words, comments=analysis.comments, headed=True)
    return analysis


class Headings:
    """Keeps, of the lines that name the columns of each sentence, those that say something new."""

    def __init__(self) -> None:
        self._last = ""

    def thinned(self, text: str) -> str:
        """The next text of a file, without such lines where they repeat the last."""
        if not text.startswith("# global.columns"):
            return text
        heading, _, rest = text.partition("\n")
        kept = "" if heading == self._last else f"{heading}\n"
        self._last = heading
        return kept + rest.replace(f"\n\n{heading}\n", "\n\n")
