import pytest


@pytest.fixture
def backend(monkeypatch):
    """Choose the back end. A job that is to be compiled fails if it is left to Python."""
    from deduction.agenda.search.backends import Backends

    in_python = Backends.in_python

    def choose(name, *, strictly=True):
        monkeypatch.setenv("DEDUCTION_BACKEND", name)
        refused = name == "compiled" and strictly
        monkeypatch.setattr(Backends, "in_python", None if refused else in_python)

    return choose


@pytest.fixture
def on_both(backend):
    """What a function gives in Python, and what it gives compiled."""

    def run(work, *, strictly=True):
        results = []
        for name in ("python", "compiled"):
            backend(name, strictly=strictly)
            results.append(work())
        return results

    return run
