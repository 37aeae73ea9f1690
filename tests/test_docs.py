"""Runs the examples of every page. docs/internals/contributing.md says which blocks run, and how."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def runs(block):
    return block[1] in ("python", "pycon", "console")


def run_console(text):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, expected = re.split(r"(?<!\\)\n", example, maxsplit=1)
        status = re.search(r"# exit (\d)", command)
        result = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            env=environment,
            timeout=300,
        )
        assert result.returncode == (int(status[1]) if status else 0), f"{command}\n{result.stderr}"
        if expected.strip():
            matches = doctest.OutputChecker().check_output(expected, result.stdout, FLAGS)
            assert matches, f"{command}\n{result.stdout}"


def run_session(text, namespace, page):
    session = doctest.DocTestParser().get_doctest(text, namespace, page.name, str(page), 0)
    report = []
    doctest.DocTestRunner(optionflags=FLAGS, verbose=False).run(session, out=report.append, clear_globs=False)
    assert not report, "".join(report)
    namespace.update(session.globs)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(map(runs, BLOCK.finditer(page.read_text("utf-8"))))],
    ids=lambda page: page.name,
)
def test_the_examples_of_a_page_give_what_it_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(text, "utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "pycon":
            run_session(text, namespace, page)
        elif language == "console":
            run_console(text)


def test_links_between_pages_lead_to_files():
    broken = [
        f"{page.name}: {target}"
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", BLOCK.sub("", page.read_text("utf-8")))
        if not (page.parent / target).exists()
    ]
    assert broken == []
