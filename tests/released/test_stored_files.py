"""Each folder here holds files that a release wrote, from examples/ alone. Every later release opens them."""

import pickle
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import torch

import deduction
from deduction.torch import TreeCRF

FIRST = Path(__file__).parent / "56e61f6"


@pytest.mark.parametrize("method", ["features", "supertags", "chunks"])
def test_a_model_gives_the_trees_that_it_gave(method):
    expected = list(deduction.read_conllu(FIRST / f"{method}.conllu"))
    parses = deduction.load_model(FIRST / f"{method}.model").parse([t.comment("text") for t in expected])
    assert [tree.words for tree in parses] == [tree.words for tree in expected]


def test_a_certificate_replays_to_its_program():
    assert deduction.Derivation.replay(FIRST / "cky.certificate.pl").cost.time_degree == 5
    assert deduction.verify("examples/optimize/cky.pl", FIRST / "cky.pl").verdict == "proved"


def test_a_pickled_program_evaluates_with_its_operators_and_optional_inputs():
    program = pickle.loads((FIRST / "program.pickle").read_bytes())
    assert type(program) is deduction.Program and program.name == "routes"
    assert program == deduction.loads(str(program))
    chart = program.evaluate("real", {"edge": [("a", "b"), ("b", "c")]})
    assert chart["goal"] == 0.5 and len(chart.answers("sam likes X")) == 1


def test_a_pickled_parser_keeps_its_schema_and_options():
    parser = pickle.loads((FIRST / "parser.pickle").read_bytes())
    assert type(parser) is deduction.Parser and parser.program == deduction.load("adjacent_head")
    assert parser.parse(np.zeros((3, 3))).count == 3


def test_a_layer_in_a_checkpoint_gives_gradients():
    layer = torch.load(FIRST / "checkpoint.pt", weights_only=False)["crf"]
    arc = torch.zeros(3, 3, requires_grad=True)
    layer.log_partition(arc).backward()
    assert type(layer) is TreeCRF and arc.grad[0].tolist() == pytest.approx([0, 0.5, 0.5])


def test_import_paths_and_program_names_of_the_release_still_lead_somewhere():
    assert import_module("deduction.errors").DeductionError is deduction.DeductionError
    assert (import_module("deduction.resources").shipped("prolog") / "swi" / "deduction.pl").is_file()
    assert issubclass(import_module("deduction.transform.kernel").StepError, deduction.DeductionError)
    for name in ("gdg", "pseudo_projective", "supertags", "chunk_cyk", "chunk_grammar"):
        assert deduction.load(name).clauses
