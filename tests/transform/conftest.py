import pytest

from deduction.transform import search


@pytest.fixture
def impatient(monkeypatch):
    """The gains come early in a search. The rest of it only looks for more, which the tests can spare."""
    monkeypatch.setattr(search, "_PATIENCE", 50)
