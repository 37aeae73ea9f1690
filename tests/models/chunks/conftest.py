import pytest

from deduction import train
from tests.conftest import ROOT


@pytest.fixture(scope="session")
def toy_brackets():
    return ROOT / "examples" / "treebank.mrg"


@pytest.fixture(scope="session")
def chunk_model(toy_brackets):
    return train(toy_brackets, method="chunks")
