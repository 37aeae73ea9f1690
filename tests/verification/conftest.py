import pytest

from deduction.verification.proving import Prover


@pytest.fixture
def no_search(monkeypatch):
    """For tests of what testing covers, on pairs for which a proof would be found first."""
    monkeypatch.setattr(Prover, "search", lambda *_: None)
