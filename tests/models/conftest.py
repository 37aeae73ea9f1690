import pytest

from deduction import read_conllu, train
from tests.conftest import ROOT


@pytest.fixture(scope="session")
def toy_trees():
    return list(read_conllu(ROOT / "examples" / "treebank.conllu"))


@pytest.fixture(scope="session")
def toy_model(toy_trees):
    return train(toy_trees)
