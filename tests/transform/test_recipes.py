from itertools import product

import pytest

from deduction import derive, load
from deduction.base.resources import shipped
from deduction.transform.recipes import RECIPES
from tests.judges.grounding import provenance


@pytest.mark.parametrize("name", RECIPES)
def test_the_command_regenerates_the_shipped_files(name, cli, tmp_path):
    result = cli("derive", name, "-o", tmp_path / f"{name}.pl")
    assert result.returncode == 0
    assert all(step.description in result.stdout for step in derive(name).steps)
    for file in (f"{name}.pl", f"{name}.certificate.pl"):
        assert (tmp_path / file).read_text() == (shipped("schemata") / file).read_text()


def test_an_unknown_recipe_suggests_the_nearest(cli):
    result = cli("derive", "split_hed")
    assert result.returncode == 2
    assert "Did you mean split_head?" in result.stderr


def factors_of(heads, name):
    """The second-order factors of a tree, straight from their definitions."""
    for d, h in heads.items():
        if h and name == "sibling":
            closer = [s for s in heads if heads[s] == h and min(h, d) < s < max(h, d)]
            yield (name, h, min(closer, key=lambda s: abs(s - d), default=h), d)
        elif h:
            facing = [c for c in heads if heads[c] == d and (c < d) == (h < d)]
            yield (name, h, d, max(facing, key=lambda c: abs(c - d), default=d))


@pytest.mark.parametrize(("schema", "factor"), [("adjacent_head", "sibling"), ("dependent_head", "zigzag")])
def test_each_tree_has_one_proof_with_exactly_its_factors(schema, factor):
    positions = range(5)
    facts = [("size", 4), *product(["arc"], positions, positions), *product([factor], *[positions] * 3)]
    proofs = provenance(load(schema), facts, positions, longest=99)["goal"]
    assert list(proofs.values()) == [1] * 30
    by_text = {repr(fact): fact for fact in facts}
    for proof in proofs:
        used = [by_text[text] for text in proof]
        heads = {fact[2]: fact[1] for fact in used if fact[0] == "arc"}
        assert sorted(fact for fact in used if fact[0] == factor) == sorted(factors_of(heads, factor))
