"""Our reader against SWI-Prolog's, and the shipped files in plain swipl."""

import subprocess

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from deduction import load
from deduction.base.files import read_text
from deduction.base.resources import shipped
from deduction.logic.loading import shipped_programs
from deduction.logic.reader import read_terms
from deduction.logic.terms import Var, variables
from deduction.logic.unification import substitute
from deduction.logic.writer import write_term
from deduction.swi import read_with_swi
from deduction.swi.wire import encode
from tests.judges.terms import terms

ROOT = shipped("prolog").parent
FILES = [
    path for folder in ("prolog", "schemata", "examples") for path in sorted(shipped(folder).rglob("*.pl"))
]
LIBRARY = shipped("prolog") / "swi" / "deduction.pl"


def numbered(term):
    return substitute(term, {variable: Var(f"_{n}") for n, variable in enumerate(variables(term))})


def swipl(*arguments):
    command = ["swipl", "-f", "none", "-t", "halt", *map(str, arguments)]
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, cwd=ROOT, timeout=120
    )


@settings(max_examples=40)
@example(["\U000d8000"])
@given(st.lists(terms, min_size=3, max_size=3))
def test_both_readers_agree_on_generated_terms(generated):
    wrapped = [("t", term) for term in generated]
    text = "".join(f"{write_term(term)}.\n" for term in wrapped)
    ours = [numbered(read.term) for read in read_terms(text, "generated")]
    assert read_with_swi(text) == ours == list(map(numbered, wrapped))
    assert read_with_swi("".join(f"{encode(term)}.\n" for term in wrapped)) == ours


def test_both_readers_agree_on_every_shipped_file():
    assert len(FILES) > 20
    for path in FILES:
        text = read_text(path)
        assert read_with_swi(text) == [numbered(read.term) for read in read_terms(text, path.name)], path


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(ROOT)))
def test_a_shipped_file_loads_in_plain_swipl_without_a_warning(path):
    result = swipl("-g", "true", path)
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


def test_the_library_reads_and_evaluates_files_without_python(tmp_path):
    (tmp_path / "lists.pl").write_text(
        "s --> s, ([a] ; [b], {true}). s --> []. "
        "goal :- permutation([a, b, b], L), phrase(s, L), length(L, N), integer(N)."
    )
    arcs = "findall(arc(H, D), (between(0, 5, H), between(1, 5, D)), Arcs)"
    goal = (
        f"{arcs}, value('{shipped_programs()['adjacent_head']}', [size(5)|Arcs], count, goal, Trees), "
        f"value('{tmp_path / 'lists.pl'}', count, goal, Orders), print(Trees-Orders)"
    )
    assert swipl("-g", goal, LIBRARY).stdout == "143-6"
    assert load(tmp_path / "lists.pl").evaluate("count")["goal"] == 6


def test_the_library_checks_a_certificate_against_the_two_files_without_python():
    def check(target):
        files = (
            f"'schemata/adjacent_head.certificate.pl', 'prolog/split_head_quartic.pl', 'schemata/{target}.pl'"
        )
        return swipl("-g", f"check_certificate({files})", LIBRARY)

    assert check("adjacent_head").returncode == 0
    assert "is not the target of the certificate" in check("dependent_head").stderr
