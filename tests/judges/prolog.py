"""What plain SWI-Prolog answers when it loads a program as it is written."""

import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from deduction.logic.reader import read_term
from deduction.logic.terms import lettered, variables
from deduction.logic.unification import substitute
from deduction.logic.writer import write_term

ERROR = "error"

_DRIVER = r"""
:- style_check(-singleton), style_check(-discontiguous), style_check(-no_effect), style_check(-var_branches).
:- set_stream(user_output, encoding(utf8)), set_prolog_flag(encoding, utf8).
ask(Module, Text) :-
    term_string(Query, Text, [module(Module)]),
    catch(( findall(Query, Module:Query, All),
            forall(member(A, All), (write_term(A, [quoted(true), ignore_ops(true)]), nl)),
            writeln('%done') ),
          Error, (writeln('%error'), format(user_error, '~q~n', [Error]))).
"""


def prolog_answers(jobs):
    """For each (text, queries), a list with a Counter of the answers to each query, or `ERROR`."""
    with tempfile.TemporaryDirectory() as folder:
        lines = [_DRIVER]
        for number, (text, queries) in enumerate(jobs):
            Path(folder, f"p{number}.pl").write_text(text, encoding="utf-8")
            lines.append(f":- load_files(m{number}:p{number}, []).")
            lines += [f":- ask(m{number}, {write_term(query)})." for query in queries]
        Path(folder, "driver.pl").write_text("\n".join(lines), encoding="utf-8")
        command = ["swipl", "-q", "-g", "halt", "driver.pl"]
        result = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=30)
    assert "ERROR" not in result.stderr, result.stderr
    replies, found = [], Counter()
    for line in result.stdout.splitlines():
        if line.startswith("%"):
            replies.append(ERROR if line == "%error" else found)
            found = Counter()
        else:
            term = read_term(line)
            found[
                write_term(substitute(term, {v: lettered(at) for at, v in enumerate(variables(term))}))
            ] += 1
    remaining = iter(replies)
    return [[next(remaining) for _ in queries] for _, queries in jobs]
