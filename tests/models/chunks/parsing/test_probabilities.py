import numpy as np
import pytest

from deduction.models.chunks.parsing.descriptions import Description
from deduction.models.chunks.parsing.pairs import Pairs
from deduction.models.chunks.parsing.probabilities import OUTCOMES, Probabilities

NOUN = Description("noun", "NN", "food", "apple")


def verb(lemma, wordnet):
    return Description("finite", "VBD", wordnet, lemma)


def pairs(rows):
    """For each (head, distance), that head with NOUN so many chunks after it."""
    chunks = [chunk for head, distance in rows for chunk in (head, *[NOUN] * distance)]
    ends = np.cumsum([distance + 1 for _, distance in rows]) - 1
    return Pairs(chunks, ends - [distance for _, distance in rows], ends)


def learn(counts, without):
    rows = [(head, distance, name) for (head, distance, name), count in counts.items() for _ in range(count)]
    outcomes = np.array([OUTCOMES.index(name) for _, _, name in rows])
    return Probabilities.learn(pairs([row[:2] for row in rows]), outcomes, without)


def chance(model, head, distance, name):
    return model.of(pairs([(head, distance)]))[0, OUTCOMES.index(name)]


EAT, SLEEP = verb("eat", "consumption"), verb("sleep", "body")
COUNTS = {
    (EAT, 1, "obj"): 8000,
    (EAT, 2, "obj"): 1000,
    (EAT, 2, "adj"): 1000,
    (EAT, 2, "none"): 3000,
    (SLEEP, 1, "adj"): 2000,
    (SLEEP, 2, "adj"): 1000,
    (SLEEP, 1, "none"): 4000,
}


@pytest.mark.parametrize("distance", [1, 2])
def test_with_many_observations_the_model_is_equation_5(distance):
    def count(head=None, at=None, name=None):
        wanted = (head, at, name)
        return sum(
            n for row, n in COUNTS.items() if all(a in (None, b) for a, b in zip(wanted, row, strict=True))
        )

    products = {
        name: count(EAT, name=name) / count(EAT) * count(at=distance, name=name) / count(name=name)
        for name in ("obj", "adj", "none")
    }
    model = learn(COUNTS, ["surroundings"])
    for name, product in products.items():
        assert chance(model, EAT, distance, name) == pytest.approx(
            product / sum(products.values()), abs=0.002
        )


def test_an_unseen_verb_backs_off_to_its_class_and_then_to_its_tag():
    model = learn(COUNTS, ["surroundings"])
    devour, doze, strange = verb("devour", "consumption"), verb("doze", "body"), verb("blick", "unknown")
    assert chance(model, devour, 1, "obj") > 0.7
    assert chance(model, doze, 1, "obj") < 0.1
    assert chance(model, strange, 1, "obj") == pytest.approx(8000 / 14000, abs=0.01)
    assert chance(model.without(["wordnet"]), devour, 1, "obj") == pytest.approx(8000 / 14000, abs=0.01)
