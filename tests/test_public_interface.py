"""What users rely on. A line may be added to public_interface.txt, and a released one never goes away.

Run this file to print the present interface.
"""

import dataclasses
import inspect
import re
from pathlib import Path

import typer.main

import deduction
import deduction.torch
from deduction.cli import application

HERE = Path(__file__).resolve().parent
COMMANDS = typer.main.get_command(application()).commands


def parameters(name, function):
    """One line each. A positional parameter has its position, and an optional one an equals sign."""
    yield name
    found = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(found, 1):
        place = "" if parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD) else f"{position}: "
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        yield f"{name}({place}{stars}{parameter.name}{'=' * (parameter.default is not parameter.empty)})"


def members(name, kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("deduction")]
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in sorted({*fields, *(member for base in ours for member in vars(base))}):
        if not member.startswith("_"):
            value = inspect.getattr_static(kind, member, None)
            is_method = inspect.isfunction(value) or isinstance(value, classmethod)
            yield from (
                parameters(f"{name}.{member}", getattr(kind, member)) if is_method else [f"{name}.{member}"]
            )


def interface():
    for module in (deduction, deduction.torch):
        for short in sorted(module.__all__):
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield from parameters(name, value) if callable(value) else [name]
            yield from members(name, value) if inspect.isclass(value) else ()
    for name, command in COMMANDS.items():
        yield f"$ deduction {name}"
        for parameter in command.params:
            spellings = [*parameter.opts, *parameter.secondary_opts]
            yield from (f"$ deduction {name} {s if s.startswith('-') else s.upper()}" for s in spellings)


def test_the_public_names_and_options_are_the_pinned_ones():
    pinned, present = set((HERE / "public_interface.txt").read_text("utf-8").splitlines()), set(interface())
    assert sorted(pinned - present) == [], "these are gone"
    assert sorted(present - pinned) == [], "these are new: pin them"


def test_the_references_name_every_public_name_and_command():
    api, commands = (
        (HERE.parent / "docs" / "reference" / page).read_text("utf-8") for page in ("api.md", "commands.md")
    )
    assert [name for name in deduction.__all__ if not re.search(rf"`{name}\b", api)] == []
    assert [name for name in COMMANDS if not re.search(rf"`{name}\b", commands)] == []


def test_type_checkers_see_every_public_name():
    imported = re.findall(r"from deduction\.(\S+) import (\w+) as \2", inspect.getsource(deduction))
    assert {name: home for home, name in imported} == deduction._HOMES


if __name__ == "__main__":
    print(*interface(), sep="\n")
